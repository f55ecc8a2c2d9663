#pragma once

#include <relaxflow/internal/base/simd.h>
#include <relaxflow/internal/input/formula.h>

#include <muParser.h>

namespace relaxflow
{
  namespace internal
  {
    /// The parsers' unary minus, which can be told by its address.
    double
    negative(double value);

    /// `max` or `min`, of doubles or of batches. It is NaN if any argument is, so that a fault
    /// in one of them does not go unseen.
    template <bool is_largest, typename Number>
    Number
    extreme(const Number *x, const int n_arguments)
    {
      using std::isnan;
      Number result = x[0];
      for (int i = 1; i < n_arguments; ++i)
        result = select((is_largest ? x[i] > result : x[i] < result) || isnan(x[i]), x[i], result);
      return result;
    }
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
