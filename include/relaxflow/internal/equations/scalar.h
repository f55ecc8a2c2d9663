#pragma once

#include <relaxflow/internal/equations/lanes.h>
#include <relaxflow/internal/equations/law.h>
#include <relaxflow/internal/input/batch_expression.h>

namespace relaxflow::internal
{
  /// What a case says of `Equation = scalar`.
  struct ScalarSettings
  {
    double     viscosity;
    Expression flux;
    Expression diffusion;
  };

  /// u_t + div f(u) = div(mu phi(u) grad u), with f and phi from expressions.
  template <int dim>
  class Scalar : public ConservedVariables
  {
  public:
    static constexpr int dimension        = dim;
    static constexpr int n_components     = 1;
    static constexpr int vector_component = -1;

    template <typename Number>
    using Value = Vector<Number, 1>;

    explicit Scalar(const ScalarSettings &settings)
      : mu(settings.viscosity)
      , f(make_vector<dim>([&](const int d) { return BatchExpression(settings.flux, d); }))
      , phi(settings.diffusion)
    {
    }

    [[nodiscard]] Equation::Description
    description() const
    {
      return {dim, {"u"}, {"u"}, {}, std::nullopt, std::nullopt, mu};
    }

    template <typename Number>
    [[nodiscard, gnu::noinline]] Vector<Value<Number>, dim>
    flux(const Value<Number> &u) const
    {
      return make_vector<dim>(
        [&](const int d) { return Value<Number>{{as<Number>(f[d](as<Pack>(u[0])))}}; });
    }

    template <typename Number>
    [[nodiscard]] Vector<Value<Number>, dim>
    viscous_flux(const Value<Number> &u, const Vector<Value<Number>, dim> &gradient) const
    {
      return diffusivity(u) * gradient;
    }

    /// f'(u), by a difference away from zero, below which f need not be defined.
    [[nodiscard, gnu::noinline]] Vector<Pack, dim>
    velocity(const Pack &u) const
    {
      const Pack other   = u + (1e-5 * u + select(u < Pack(0.), Pack(-1e-9), Pack(1e-9)));
      const Pack inverse = 1. / (other - u);
      return make_vector<dim>([&](const int d) { return inverse * (f[d](other) - f[d](u)); });
    }

    [[nodiscard]] Value<Pack>
    convection(const Value<Pack> &u, const Vector<Value<Pack>, dim> &gradient) const
    {
      return dot(velocity(u[0]), gradient);
    }

    /// Where f bends both ways, the fastest wave of a jump may lie between its sides.
    template <typename Normal>
    [[nodiscard]] Value<Pack>
    upwind_damping(const Value<Pack> &left,
                   const Value<Pack> &right,
                   const Normal      &normal,
                   const Pack        &roughness) const
    {
      const auto speed_at = [&](const double share) {
        return abs(dot(normal, velocity(left[0] + share * (right[0] - left[0]))));
      };
      Pack speed = max(speed_at(0), speed_at(1));
      if (!all(roughness == Pack(0.)))
        for (const double share : {0.25, 0.5, 0.75})
          speed = select(roughness > Pack(0.), max(speed, speed_at(share)), speed);
      return speed * (right - left);
    }

    template <typename Number>
    [[nodiscard]] Number
    wave_speed(const Value<Number> &u) const
    {
      const auto derivative = velocity(as<Pack>(u[0]));
      return as<Number>(sqrt(dot(derivative, derivative)));
    }

    template <typename Number>
    [[nodiscard]] Number
    flow_speed(const Value<Number> &u) const
    {
      return wave_speed(u);
    }

    /// mu phi(u) as the case gives it.
    [[nodiscard, gnu::noinline]] Pack
    given_diffusivity(const Pack &u) const
    {
      return mu * phi(u);
    }

    /// Where the diffusion degenerates, u may pass by round-off to where phi is negative or
    /// undefined. The case's own states are checked before the run.
    template <typename Number>
    [[nodiscard]] Number
    diffusivity(const Value<Number> &u) const
    {
      const Pack given = given_diffusivity(as<Pack>(u[0]));
      return as<Number>(select(given > Pack(0.), given, Pack(0.)));
    }

    /// Roe's diffusivity is the mean of phi between the states, here by Gauss's two points.
    template <typename Normal>
    [[nodiscard]] ScalarWaves<Pack>
    waves(const Value<Pack> &left,
          const Value<Pack> &right,
          const Normal &,
          const Stiffness<Pack> &stiffness) const
    {
      const auto middle = 0.5 * (left + right);
      const auto offset = (0.5 / std::sqrt(3.)) * (right - left);
      return {0.5 * (diffusivity(middle - offset) + diffusivity(middle + offset)), stiffness};
    }

    /// The side that a jump between the two states moves away from.
    [[nodiscard]] Value<Pack>
    open_state(const Value<Pack>       &inside,
               const Value<Pack>       &outside,
               const Vector<Pack, dim> &normal) const
    {
      const Pack jump_of_flux = dot(normal, flux(outside) - flux(inside))[0];
      return select(jump_of_flux * (outside[0] - inside[0]) < Pack(0.), outside, inside);
    }

    static double
    entropy(const Value<double> &u)
    {
      return 0.5 * u[0] * u[0];
    }

    [[nodiscard]] double
    entropy_dissipation(const Value<double> &u, const Vector<Value<double>, dim> &gradient) const
    {
      return diffusivity(u) *
             sum_of<dim>([&](const int d) { return dot(gradient[d], gradient[d]); });
    }

  private:
    double                       mu;
    Vector<BatchExpression, dim> f;
    BatchExpression              phi;
  };
} // namespace relaxflow::internal
