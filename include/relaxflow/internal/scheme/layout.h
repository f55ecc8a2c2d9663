#pragma once

#include <relaxflow/internal/scheme/stencil.h>

namespace relaxflow::internal
{
  class GhostExchange;

  /// How one mesh is laid out for the kernels: all that depends on neither the equation nor
  /// the state.
  struct Layout
  {
    /// Collective.
    Layout(const Grid                               &grid,
           const GhostExchange                      &ghosts,
           std::span<const BoundaryCondition *const> conditions);

    const Grid                               &grid;
    std::span<const BoundaryCondition *const> conditions;

    CellSides sides;
    Schedule  schedule;
    Stencil   stencil;

    /// Surface over volume of each of Grid::cells.
    std::vector<double> surface_ratios;

    /// Of the owned batches; zero in spare lanes.
    std::vector<Pack> volumes;
  };
} // namespace relaxflow::internal
