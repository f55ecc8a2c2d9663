#pragma once

#include <relaxflow/boundary_condition.h>
#include <relaxflow/internal/base/communicator.h>
#include <relaxflow/internal/scheme/source.h>

namespace relaxflow::internal
{
  /// Collective. How deep each of Grid::cells lies in the sponge: from 0 at its inner edge and
  /// outside it, to 1 on the boundary. Throws an InputError if the sponge has no boundary.
  std::vector<double>
  sponge_depths(const Sponge                             &sponge,
                const Grid                               &grid,
                std::span<const BoundaryCondition *const> conditions,
                const Communicator                       &communicator);
} // namespace relaxflow::internal
