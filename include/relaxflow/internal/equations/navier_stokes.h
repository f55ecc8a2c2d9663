#pragma once

#include <relaxflow/internal/equations/gas_waves.h>
#include <relaxflow/internal/equations/viscosity.h>

namespace relaxflow::internal
{
  /// The compressible Navier-Stokes equations of an ideal gas, under Stokes's hypothesis.
  /// w = (rho, rho u, rho E) and q = (rho, u, p).
  template <int dim>
  class NavierStokes
  {
  public:
    static constexpr int  dimension        = dim;
    static constexpr int  n_components     = dim + 2;
    static constexpr int  vector_component = 1;
    static constexpr int  last             = dim + 1;
    static constexpr bool is_gas           = true;

    template <typename Number>
    using Values = Vector<Number, dim + 2>;

    NavierStokes(const Gas &gas, const ViscosityLaw &viscosity_law)
      : gas(gas)
      , viscosity_law(viscosity_law)
      , energy_per_pressure(1 / (gas.gamma - 1))
      , inverse_gas_constant(1 / gas.gas_constant)
      , heat_per_viscosity(gas.gamma / gas.prandtl_number)
    {
    }

    [[nodiscard]] Equation::Description
    description() const
    {
      Equation::Description result{dim, {"rho"}, {"rho"}, {"T"}, 1, gas, viscosity_law.reference};
      for (int d = 0; d < dim; ++d)
        {
          result.primitive.emplace_back(1, "uvw"[d]);
          result.conserved.push_back("rho_" + result.primitive.back());
        }
      result.conserved.emplace_back("rho_E");
      result.primitive.emplace_back("p");
      return result;
    }

    [[nodiscard]] const Gas &
    constants() const
    {
      return gas;
    }

    template <typename Number>
    static Vector<Number, dim>
    velocity(const Values<Number> &q)
    {
      return slice<1, dim>(q);
    }

    template <typename Number>
    [[nodiscard]] Number
    temperature(const Values<Number> &q) const
    {
      return inverse_gas_constant * (q[last] * (1. / q[0]));
    }

    template <typename Number>
    [[nodiscard]] Number
    viscosity(const Values<Number> &q) const
    {
      return viscosity_law(temperature(q));
    }

    template <typename Number>
    [[nodiscard]] Number
    sound_speed(const Values<Number> &q) const
    {
      return sqrt(gas.gamma * (q[last] * (1. / q[0])));
    }

    /// The rounding is spelled out, since a resumed run must find the same q for its w.
    template <typename Number>
    [[nodiscard]] Values<Number>
    primitive(const Values<Number> &w) const
    {
      const auto u             = (1. / w[0]) * slice<1, dim>(w);
      Number     twice_kinetic = w[1] * u[0];
      for (int d = 1; d < dim; ++d)
        twice_kinetic = multiply_add(w[1 + d], u[d], twice_kinetic);
      return join(w[0], u, (gas.gamma - 1) * multiply_add(Number(-0.5), twice_kinetic, w[last]));
    }

    template <typename Number>
    [[nodiscard]] Values<Number>
    conserved(const Values<Number> &q) const
    {
      const auto momentum = q[0] * velocity(q);
      return join(q[0], momentum, energy_per_pressure * q[last] + 0.5 * dot(momentum, velocity(q)));
    }

    template <typename Number>
    [[nodiscard]] Values<Number>
    conserved_increment(const Values<Number> &q, const Values<Number> &dq) const
    {
      const auto u      = velocity(q);
      const auto rho_du = q[0] * velocity(dq);
      const auto u_drho = dq[0] * u;
      return join(dq[0], rho_du + u_drho,
                  energy_per_pressure * dq[last] + dot(u, rho_du + 0.5 * u_drho));
    }

    template <typename Number>
    [[nodiscard]] Values<Number>
    primitive_increment(const Values<Number> &q, const Values<Number> &dw) const
    {
      const auto u      = velocity(q);
      const auto u_drho = dw[0] * u;
      const auto rho_du = slice<1, dim>(dw) - u_drho;
      return join(dw[0], (1. / q[0]) * rho_du,
                  (gas.gamma - 1) * (dw[last] - dot(u, rho_du + 0.5 * u_drho)));
    }

    template <typename Number>
    static auto
    is_admissible(const Values<Number> &q)
    {
      return q[0] > Number(0.) && q[last] > Number(0.);
    }

    template <typename Number>
    static auto
    is_admissible_conserved(const Values<Number> &w)
    {
      const auto momentum = slice<1, dim>(w);
      return w[0] > Number(0.) && (w[0] + w[0]) * w[last] > dot(momentum, momentum);
    }

    template <typename Number>
    [[nodiscard]] Vector<Values<Number>, dim>
    flux(const Values<Number> &q) const
    {
      const auto w = conserved(q);
      return make_vector<dim>([&](const int d) {
        auto momentum_flux = w[1 + d] * velocity(q);
        momentum_flux[d] += q[last];
        return join(w[1 + d], momentum_flux, q[1 + d] * (w[last] + q[last]));
      });
    }

    template <typename Number>
    [[nodiscard]] Vector<Values<Number>, dim>
    viscous_flux(const Values<Number> &q, const Vector<Values<Number>, dim> &gradient) const
    {
      const Number inverse_density = 1. / q[0];
      return stress_and_heat(q, gradient, make_vector<dim>([&](const int d) {
                               return (inverse_gas_constant * inverse_density) *
                                      (gradient[d][last] -
                                       (q[last] * inverse_density) * gradient[d][0]);
                             }));
    }

    /// G, from the gradients of the velocity and the temperature. Only the velocity's part of
    /// @p gradient is read.
    template <typename Number, typename Gradient>
    [[nodiscard]] Vector<Values<Number>, dim>
    stress_and_heat(const Values<Number>      &q,
                    const Gradient            &gradient,
                    const Vector<Number, dim> &temperature_gradient) const
    {
      const Number mu = viscosity(q);
      const Number dilatation =
        (2. / 3) * sum_of<dim>([&](const int d) { return gradient[d][1 + d]; });
      const Number conductivity =
        (heat_per_viscosity * energy_per_pressure * gas.gas_constant) * mu;
      return make_vector<dim>([&](const int d) {
        auto strain =
          make_vector<dim>([&](const int k) { return gradient[d][1 + k] + gradient[k][1 + d]; });
        strain[d] -= dilatation;
        const auto stress = mu * strain;
        return join(Number(0.), stress,
                    conductivity * temperature_gradient[d] + dot(stress, velocity(q)));
      });
    }

    [[nodiscard]] Values<Pack>
    convection(const Values<Pack> &q, const Vector<Values<Pack>, dim> &gradient) const
    {
      const Pack dilatation = sum_of<dim>([&](const int d) { return gradient[d][1 + d]; });
      const auto pressure_gradient =
        make_vector<dim>([&](const int d) { return gradient[d][last]; });
      return dot(velocity(q), gradient) + join(q[0] * dilatation, (1. / q[0]) * pressure_gradient,
                                               gas.gamma * q[last] * dilatation);
    }

    template <typename Number>
    static Number
    flow_speed(const Values<Number> &q)
    {
      return sqrt(dot(velocity(q), velocity(q)));
    }

    template <typename Number>
    [[nodiscard]] Number
    wave_speed(const Values<Number> &q) const
    {
      return flow_speed(q) + sound_speed(q);
    }

    template <typename Number>
    [[nodiscard]] Number
    diffusivity(const Values<Number> &q) const
    {
      return max(4. / 3, heat_per_viscosity) * viscosity(q) * (1. / q[0]);
    }

    /// K at the arithmetic means of rho, u and E, which makes it a Roe matrix.
    template <typename Number, typename Normal>
    [[nodiscard]] GasWaves<dim, Number, Normal>
    waves(const Values<Number>    &left,
          const Values<Number>    &right,
          const Normal            &normal,
          const Stiffness<Number> &stiffness) const
    {
      // One division gives both 1 / (rho_l rho_r) and 1 / (rho_l + rho_r).
      const Number product = left[0] * right[0];
      const Number total   = left[0] + right[0];
      const Number inverse = 1. / (product * total);

      const Number mean_rt =
        (0.5 * total * inverse) * (left[last] * right[0] + right[last] * left[0]);
      const Number energy =
        energy_per_pressure * mean_rt +
        0.25 * (dot(velocity(left), velocity(left)) + dot(velocity(right), velocity(right)));
      const Number shear =
        viscosity_law(inverse_gas_constant * mean_rt) * (2. * product * inverse) * stiffness.rate;
      return {0.5 * (velocity(left) + velocity(right)),
              energy,
              normal,
              stiffness.speed,
              shear,
              heat_per_viscosity};
    }

    /// -rho s, with s = ln(p / rho^gamma) / (gamma - 1), the specific entropy over R.
    [[nodiscard]] double
    entropy(const Values<double> &q) const
    {
      return -q[0] * energy_per_pressure * (log(q[last]) - gas.gamma * log(q[0]));
    }

    /// (tau : grad u / T + kappa |grad T|^2 / T^2) / R.
    [[nodiscard]] double
    entropy_dissipation(const Values<double> &q, const Vector<Values<double>, dim> &gradient) const
    {
      const auto g = viscous_flux(q, gradient);
      return q[0] / q[last] * sum_of<dim>([&](const int d) {
               const auto   stress = slice<1, dim>(g[d]);
               const double heat   = g[d][last] - dot(stress, velocity(q));
               return dot(stress, velocity(gradient[d])) +
                      heat * (gradient[d][last] / q[last] - gradient[d][0] / q[0]);
             });
    }

  private:
    Gas          gas;
    ViscosityLaw viscosity_law;
    double       energy_per_pressure;
    double       inverse_gas_constant;
    double       heat_per_viscosity; ///< kappa / (c_v mu)
  };
} // namespace relaxflow::internal
