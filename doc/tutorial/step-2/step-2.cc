#include <relaxflow/system.h>

namespace
{
  using namespace relaxflow;

  // The conserved variables are the depth h and the discharge h u, which has dim components.
  template <int dim>
  class ShallowWater
  {
  public:
    static constexpr int n_components     = 1 + dim;
    static constexpr int vector_component = 1;

    template <typename Number>
    using State = std::array<Number, n_components>;

    static std::vector<std::string>
    names()
    {
      const std::array all = {"h", "hu", "hv"};
      return {all.begin(), all.begin() + n_components};
    }

    // Reading an entry also declares it, with its default and its line in the manual.
    ShallowWater(const Section &physics, const double viscosity)
      : g(physics.real({"Gravity", "9.81", "The acceleration of gravity."}, positive))
      , nu(viscosity)
    {
    }

    // Along axis d, f = (h u_d, h u u_d + g h^2 / 2 e_d).
    template <typename Number>
    State<Number>
    flux(const State<Number> &w, const int d) const
    {
      const Number  u_d = w[1 + d] / w[0];
      State<Number> f;
      for (int i = 0; i < n_components; ++i)
        f[i] = u_d * w[i];
      f[1 + d] += 0.5 * g * w[0] * w[0];
      return f;
    }

    // G = (0, nu h du/dx_d), written with the gradient of w: h du = d(h u) - u dh.
    template <typename Number>
    State<Number>
    viscous_flux(const State<Number>                  &w,
                 const std::array<State<Number>, dim> &gradient,
                 const int                             d) const
    {
      State<Number> stress{};
      for (int i = 1; i < n_components; ++i)
        stress[i] = nu * (gradient[d][i] - w[i] * (1. / w[0]) * gradient[d][0]);
      return stress;
    }

    // The entropy of shallow water is its energy, potential and kinetic.
    template <typename Number>
    Number
    entropy(const State<Number> &w) const
    {
      Number energy = 0.5 * g * w[0] * w[0];
      for (int i = 1; i < n_components; ++i)
        energy += 0.5 * w[i] * w[i] / w[0];
      return energy;
    }

    // With this, the scheme's safeguard keeps the depth above zero.
    template <typename Number>
    std::array<Number, 1>
    positive_quantities(const State<Number> &w) const
    {
      return {w[0]};
    }

  private:
    double g;
    double nu;
  };

  const SystemRegistration<ShallowWater, 1, 2> registration("shallow water", "A viscous layer.");
} // namespace
