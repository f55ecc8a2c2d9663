#pragma once

#include <relaxflow/internal/base/vector.h>

#include <Sacado_Fad_SFad.hpp>

// What Sacado and users' formulas need of a Pack. Both find it by argument-dependent lookup.
namespace xsimd
{
  inline batch<double>
  if_then_else(const batch_bool<double> condition, const batch<double> &a, const batch<double> &b)
  {
    return select(condition, a, b);
  }

  inline batch<double>
  pow(const batch<double> &base, const double exponent)
  {
    return pow(base, batch<double>(exponent));
  }

  inline batch<double>
  max(const batch<double> &a, const double b)
  {
    return max(a, batch<double>(b));
  }

  inline batch<double>
  max(const double a, const batch<double> &b)
  {
    return max(b, a);
  }

  inline batch<double>
  min(const batch<double> &a, const double b)
  {
    return min(a, batch<double>(b));
  }

  inline batch<double>
  min(const double a, const batch<double> &b)
  {
    return min(b, a);
  }
} // namespace xsimd

/// Makes Sacado decide lane by lane.
template <>
struct Sacado::IsSimdType<relaxflow::internal::Pack> : std::true_type
{
};

namespace relaxflow::internal
{
  /// A number with its derivatives along @p n directions.
  template <typename Number, int n>
  using Dual = Sacado::Fad::SFad<Number, n>;

  /// The entries of @p point as the independent variables.
  template <typename Number, std::size_t n>
  std::array<Dual<Number, n>, n>
  independent(const std::array<Number, n> &point)
  {
    return make_vector<n>([&](const int i) { return Dual<Number, n>(n, i, point[i]); }).entries;
  }

  /// The derivative of @p function at @p point along @p direction.
  template <int n, typename Function>
  Vector<Pack, n>
  directional_derivative(const Function        &function,
                         const Vector<Pack, n> &point,
                         const Vector<Pack, n> &direction)
  {
    const auto values = function(make_vector<n>([&](const int i) {
                                   Dual<Pack, 1> variable(1, 0, point[i]);
                                   variable.fastAccessDx(0) = direction[i];
                                   return variable;
                                 }).entries);
    return make_vector<n>([&](const int i) -> Pack { return values[i].fastAccessDx(0); });
  }
} // namespace relaxflow::internal
