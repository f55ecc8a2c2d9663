#pragma once

#include <relaxflow/internal/input/formula.h>
#include <relaxflow/internal/input/functions.h>

namespace relaxflow
{
  class Expression::Implementation
  {
  public:
    /// A component is a number unless it has a parser.
    struct Component
    {
      double                      value = 0;
      std::unique_ptr<mu::Parser> parser;
    };

    Implementation(const std::vector<internal::Formula> &formulas,
                   const std::vector<std::string>       &variables);

    Implementation(internal::SuppliedFunction function, unsigned int n_components);

    /// One component of the #supplied function, at x, y, z and t as far as they are given.
    double
    call(std::span<const double> variables, unsigned int component);

    internal::SuppliedFunction supplied;        ///< In the place of the components, if it is set.
    std::vector<double>        supplied_values; ///< At the last #arguments.

    std::vector<double>    arguments; ///< The parsers point into it.
    std::vector<Component> components;
    std::set<std::string>  variables_used;

  private:
    Component
    parse(const internal::Formula &formula, const std::vector<std::string> &variables);
  };
} // namespace relaxflow
