#include <relaxflow/internal/mesh/revolution.h>

#include <cmath>

namespace relaxflow::internal
{
  void
  revolve(Grid &grid)
  {
    // The opposite sides of a ring differ in area, which the kernels for boxes do not allow for.

    grid.is_cartesian = false;

    for (Cell &cell : grid.cells)
      cell.volume *= circumference(grid, cell.center);
    for (auto *faces : {&grid.faces, &grid.subfaces})
      for (Face &face : *faces)
        face.area *= circumference(grid, center_of(grid, face));
    for (BoundaryFace &face : grid.boundary_faces)
      {
        if (std::abs(face.center[1]) < 1e-6 * grid.cells[face.cell].center[1])
          face.center[1] = 0;
        face.area *= circumference(grid, face.center);
      }
  }
} // namespace relaxflow::internal
