#pragma once

#include <relaxflow/internal/input/formula.h>

#include <muParser.h>

namespace relaxflow
{
  namespace internal
  {
    /// The parsers' unary minus, which can be told by its address.
    double
    negative(double value);
  } // namespace internal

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

    std::vector<double>    arguments; ///< The parsers point into it.
    std::vector<Component> components;
    std::set<std::string>  variables_used;

  private:
    Component
    parse(const internal::Formula &formula, const std::vector<std::string> &variables);
  };
} // namespace relaxflow
