#pragma once

#include <relaxflow/internal/equations/law.h>

namespace relaxflow::internal
{
  /// u_t + sum_d (u^2 / 2)_(x_d) = mu Laplace(u).
  template <int dim>
  class Burgers : public ConservedVariables
  {
  public:
    static constexpr int  dimension        = dim;
    static constexpr int  n_components     = 1;
    static constexpr int  vector_component = -1;
    static constexpr bool has_convex_flux  = true;

    template <typename Number>
    using Value = Vector<Number, 1>;

    explicit Burgers(const double viscosity)
      : mu(viscosity)
    {
    }

    [[nodiscard]] Equation::Description
    description() const
    {
      return {dim, {"u"}, {"u"}, {}, std::nullopt, std::nullopt, mu};
    }

    template <typename Number>
    static Vector<Value<Number>, dim>
    flux(const Value<Number> &u)
    {
      return make_vector<dim>([&](int) { return (0.5 * u[0]) * u; });
    }

    template <typename Number>
    [[nodiscard]] Vector<Value<Number>, dim>
    viscous_flux(const Value<Number> &, const Vector<Value<Number>, dim> &gradient) const
    {
      return mu * gradient;
    }

    static Value<Pack>
    convection(const Value<Pack> &u, const Vector<Value<Pack>, dim> &gradient)
    {
      return u[0] * sum_of<dim>([&](const int d) { return gradient[d]; });
    }

    template <typename Normal>
    static Value<Pack>
    upwind_damping(const Value<Pack> &left,
                   const Value<Pack> &right,
                   const Normal      &normal,
                   const Pack & /*roughness*/)
    {
      const Pack slope = dot(normal, make_vector<dim>([](int) { return Pack(1.); }));
      return (abs(slope) * max(abs(left[0]), abs(right[0]))) * (right - left);
    }

    template <typename Number>
    static Number
    wave_speed(const Value<Number> &u)
    {
      return std::sqrt(double{dim}) * abs(u[0]);
    }

    template <typename Number>
    static Number
    flow_speed(const Value<Number> &u)
    {
      return wave_speed(u);
    }

    template <typename Number>
    [[nodiscard]] Number
    diffusivity(const Value<Number> &) const
    {
      return Number(mu);
    }

    template <typename Number, typename Normal>
    [[nodiscard]] ScalarWaves<Number>
    waves(const Value<Number> &,
          const Value<Number> &,
          const Normal &,
          const Stiffness<Number> &stiffness) const
    {
      return {Number(mu), stiffness};
    }

    template <typename Number>
    static Value<Number>
    open_state(const Value<Number>       &inside,
               const Value<Number>       &outside,
               const Vector<Number, dim> &normal)
    {
      const Number slope = sum_of<dim>([&](const int d) { return normal[d]; });
      return select(slope * (inside[0] + outside[0]) < Number(0.), outside, inside);
    }

    static double
    entropy(const Value<double> &u)
    {
      return 0.5 * u[0] * u[0];
    }

    [[nodiscard]] double
    entropy_dissipation(const Value<double> &, const Vector<Value<double>, dim> &gradient) const
    {
      return mu * sum_of<dim>([&](const int d) { return dot(gradient[d], gradient[d]); });
    }

  private:
    double mu;
  };
} // namespace relaxflow::internal
