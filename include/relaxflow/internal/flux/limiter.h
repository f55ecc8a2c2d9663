#pragma once

#include <relaxflow/internal/base/vector.h>

namespace relaxflow::internal
{
  /// minmod(factor * lower, slope, factor * upper), for a factor that is not negative.
  template <typename Number>
  Number
  minmod(const Number &slope, const Number &lower, const Number &upper, const Number &factor)
  {
    const Number zero(0.);
    return max(factor * min(max(lower, upper), zero),
               min(slope, factor * max(min(lower, upper), zero)));
  }

  template <typename Number, int n>
  Vector<Number, n>
  minmod(const Vector<Number, n> &slope,
         const Vector<Number, n> &lower,
         const Vector<Number, n> &upper,
         const Number            &factor)
  {
    return make_vector<n>(
      [&](const int i) { return minmod(slope[i], lower[i], upper[i], factor); });
  }
} // namespace relaxflow::internal
