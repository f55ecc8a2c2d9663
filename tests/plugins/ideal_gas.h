#pragma once

#include <relaxflow/parameters.h>

#include <array>

namespace relaxflow::tests
{
  /// The Navier-Stokes equations with gamma = 1.4, Pr = 0.72 and R = 1, as a user's system.
  template <int dim>
  class IdealGas
  {
  public:
    static constexpr int n_components     = dim + 2;
    static constexpr int vector_component = 1;

    template <typename Number>
    using State = std::array<Number, n_components>;

    IdealGas(const Section & /*physics*/, const double viscosity)
      : mu(viscosity)
    {
    }

    static std::vector<std::string>
    names()
    {
      return with_velocity("rho_", "rho_E");
    }

    static std::vector<std::string>
    primitive_names()
    {
      return with_velocity("", "p");
    }

    template <typename Number>
    State<Number>
    primitive(const State<Number> &w) const
    {
      State<Number> q = w;
      for (int i = 1; i <= dim; ++i)
        {
          q[i] = w[i] * (1. / w[0]);
          q[last] -= 0.5 * q[i] * w[i];
        }
      q[last] *= gamma - 1;
      return q;
    }

    template <typename Number>
    State<Number>
    conserved(const State<Number> &q) const
    {
      State<Number> w = q;
      w[last] *= 1 / (gamma - 1);
      for (int i = 1; i <= dim; ++i)
        {
          w[i] = q[0] * q[i];
          w[last] += 0.5 * q[i] * w[i];
        }
      return w;
    }

    template <typename Number>
    std::array<Number, 2>
    positive_quantities(const State<Number> &w) const
    {
      return {w[0], primitive(w)[last]};
    }

    template <typename Number>
    State<Number>
    flux(const State<Number> &w, const int d) const
    {
      const State<Number> q = primitive(w);
      State<Number>       f;
      for (int i = 0; i < n_components; ++i)
        f[i] = q[1 + d] * w[i];
      f[1 + d] += q[last];
      f[last] += q[1 + d] * q[last];
      return f;
    }

    template <typename Number>
    State<Number>
    viscous_flux(const State<Number>                  &w,
                 const std::array<State<Number>, dim> &gradient,
                 const int                             d) const
    {
      const State<Number> q      = primitive(w);
      const Number        volume = 1. / w[0];

      // The derivative along axis e of a component of w over rho.
      const auto specific = [&](const int i, const int e) -> Number {
        return volume * (gradient[e][i] - (volume * w[i]) * gradient[e][0]);
      };

      State<Number> g{};
      for (int i = 0; i < dim; ++i)
        {
          g[1 + i] += mu * (specific(1 + i, d) + specific(1 + d, i));
          g[1 + d] -= (2. / 3 * mu) * specific(1 + i, i);
        }
      const double conduction = mu * (gamma / prandtl_number);
      g[last]                 = conduction * specific(last, d);
      for (int i = 1; i <= dim; ++i)
        g[last] += q[i] * (g[i] - conduction * specific(i, d));
      return g;
    }

    template <typename Number>
    Number
    entropy(const State<Number> &w) const
    {
      return -w[0] * log(primitive(w)[last] / pow(w[0], gamma)) / (gamma - 1);
    }

  private:
    static constexpr int    last           = dim + 1;
    static constexpr double gamma          = 1.4;
    static constexpr double prandtl_number = 0.72;

    static std::vector<std::string>
    with_velocity(const std::string &prefix, const std::string &last_name)
    {
      std::vector<std::string> result{"rho"};
      for (int d = 0; d < dim; ++d)
        result.push_back(prefix + "uvw"[d]);
      result.push_back(last_name);
      return result;
    }

    double mu;
  };
} // namespace relaxflow::tests
