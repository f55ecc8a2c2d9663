#include <relaxflow/internal/equations/navier_stokes.h>
#include <relaxflow/internal/sweep/law_equation.h>

template class relaxflow::internal::LawEquation<relaxflow::internal::NavierStokes<3>>;
