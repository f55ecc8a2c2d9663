#include "ideal_gas.h"

#include <relaxflow/system.h>

namespace
{
  using namespace relaxflow;

  const SystemRegistration<tests::IdealGas, 2, 3> registration("ideal gas", "Navier-Stokes again.");
} // namespace
