#pragma once

#include <relaxflow/internal/goal/quantity.h>
#include <relaxflow/internal/mesh/mesh.h>
#include <relaxflow/internal/scheme/scheme.h>

namespace relaxflow::internal
{
  /// How a goal would change if every cell were halved, and which cells that is due to.
  /// doc/goals.md derives it.
  struct GoalEstimate
  {
    double value;
    double size;   ///< The sum of the sizes of the value's terms.
    double change; ///< To the halved mesh.
    double spread; ///< The sum of the sizes of the contributions.

    std::vector<double> adjoint;       ///< For each owned cell and conserved variable.
    std::vector<double> contributions; ///< Of each owned cell to the change.

    /// Why the change cannot be trusted; blank if it can.
    std::string doubt;
  };

  struct EstimateContext
  {
    Scheme             &scheme;
    Mesh               &mesh;
    const GoalQuantity &quantity;
    double tolerance; ///< A change far below this share of the value need not be exact.
    double horizon;

    std::function<void(const std::string &)> say;
    std::function<bool()>                    is_asked_to_stop;
  };

  /// Collective. The flow must be steady. The mesh is halved for a while; afterwards it and the
  /// flow are as before, also if this throws CycleAbandoned.
  GoalEstimate
  estimate_error(const EstimateContext &context);
} // namespace relaxflow::internal
