#pragma once

#include <relaxflow/internal/base/simd.h>

#include <muParser.h>

namespace relaxflow::internal
{
  /// Adds the functions of C and of deal.II's FunctionParser to muparser's own.
  void
  define_functions(mu::Parser &parser);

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
} // namespace relaxflow::internal
