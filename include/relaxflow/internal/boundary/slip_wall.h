#pragma once

#include <relaxflow/boundary_condition.h>

namespace relaxflow::internal
{
  /// Whether the condition is a `slip wall`. To the scheme that is a mirror, but it has the
  /// outputs of a wall.
  bool
  is_slip_wall(const BoundaryCondition &condition);
} // namespace relaxflow::internal
