#include <relaxflow/internal/equations/linearization.h>
#include <relaxflow/internal/equations/scalar.h>
#include <relaxflow/internal/equations/viscosity.h>
#include <relaxflow/internal/sweep/law_equation.h>

namespace relaxflow::internal
{
  namespace
  {
    template <int dim>
    class ScalarEquation final : public LawEquation<Scalar<dim>>, public Linearizable
    {
    public:
      explicit ScalarEquation(const ScalarSettings &settings)
        : LawEquation<Scalar<dim>>(Scalar<dim>(settings))
      {
      }

      [[nodiscard]] Linearization
      linearize(const Equation::In q) const override
      {
        const auto   velocity    = as<double>(this->law.velocity(Pack(q[0])));
        const double diffusivity = as<double>(this->law.given_diffusivity(Pack(q[0])));

        Linearization result{{1.}, {}, {}};
        for (int d = 0; d < dim; ++d)
          {
            result.flux_jacobians.push_back({velocity[d]});
            for (int e = 0; e < dim; ++e)
              result.viscous_matrices.push_back({d == e ? diffusivity : 0.});
          }
        return result;
      }
    };

    std::shared_ptr<Equation>
    read_scalar_equation(const Section &physics)
    {
      const ScalarSettings settings{
        read_viscosity(physics),
        physics.expression({"Flux", "0", "f(u), with a component for each direction."},
                           physics.dimension(), {"u"}),
        physics.expression(
          {"Diffusion", "1", "phi(u), which may vanish. The diffusivity is Viscosity times phi."},
          1, {"u"})};

      if (physics.dimension() == 1)
        return std::make_shared<ScalarEquation<1>>(settings);
      if (physics.dimension() == 2)
        return std::make_shared<ScalarEquation<2>>(settings);
      return std::make_shared<ScalarEquation<3>>(settings);
    }

    const EquationRegistration
      registration("scalar", "u_t + div f(u) = div(mu phi(u) grad u).", read_scalar_equation);
  } // namespace
} // namespace relaxflow::internal
