#pragma once

#include <relaxflow/internal/mesh/coarse_mesh.h>
#include <relaxflow/internal/mesh/mesh.h>

namespace relaxflow::internal
{
  /// Joins the sides that `Mesh/Periodic` and `Mesh/Periodic pairs` ask for, in a triangulation
  /// that is not yet refined. Vertices that miss their images by a small share of a cell are
  /// moved onto them. Throws an InputError if the sides do not match.
  template <int dim>
  void
  join_periodic_sides(dealii::Triangulation<dim, dim> &triangulation,
                      const BoundaryNames             &names,
                      const MeshSettings              &settings);
} // namespace relaxflow::internal
