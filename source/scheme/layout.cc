#include <relaxflow/internal/mesh/ghost_exchange.h>
#include <relaxflow/internal/scheme/layout.h>

namespace relaxflow::internal
{
  Layout::Layout(const Grid                                     &grid,
                 const GhostExchange                            &ghosts,
                 const std::span<const BoundaryCondition *const> conditions)
    : grid(grid)
    , conditions(conditions)
    , sides(grid)
    , schedule(sides)
    , stencil(sides, conditions)
    , surface_ratios(grid.cells.size())
    , volumes(sides.n_owned_batches, Pack(0.))
  {
    for (const auto *faces : {&grid.faces, &grid.subfaces})
      for (const Face &face : *faces)
        for (const std::uint32_t cell : face.cells)
          surface_ratios[cell] += face.area;
    for (const BoundaryFace &face : grid.boundary_faces)
      surface_ratios[face.cell] += face.area;

    for (std::uint32_t cell = 0; cell < grid.n_owned_cells; ++cell)
      {
        surface_ratios[cell] /= grid.cells[cell].volume;
        lane(volumes[cell / n_lanes], cell % n_lanes) = grid.cells[cell].volume;
      }

    std::vector<double> sent;
    for (const std::uint32_t cell : ghosts.sent_cells())
      sent.push_back(surface_ratios[cell]);
    ghosts.exchange(1, sent, std::span(surface_ratios).subspan(grid.n_owned_cells));
  }
} // namespace relaxflow::internal
