#include <relaxflow/internal/equations/burgers.h>
#include <relaxflow/internal/equations/viscosity.h>
#include <relaxflow/internal/sweep/law_equation.h>

namespace relaxflow::internal
{
  namespace
  {
    const EquationRegistration
      registration("burgers",
                   "The viscous Burgers equation, with the flux u^2/2 along each axis.",
                   [](const Section &physics) {
                     return make_equation<Burgers>(physics.dimension(), read_viscosity(physics));
                   });
  }
} // namespace relaxflow::internal
