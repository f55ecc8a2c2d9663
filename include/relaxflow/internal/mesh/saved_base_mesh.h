#pragma once

#include <relaxflow/internal/mesh/mesh.h>

namespace relaxflow::internal
{
  /// Collective. The base mesh for a checkpoint that has this Mesh::fingerprint(). Version 0.1.0
  /// refined all walls but round ones as polygons, so that is tried too. If neither fits, the
  /// result is the mesh of the @p settings.
  std::unique_ptr<Mesh>
  make_saved_base_mesh(const std::string               &fingerprint,
                       MeshSettings                     settings,
                       const std::vector<BoundaryPart> &parts,
                       const Communicator              &communicator);
} // namespace relaxflow::internal
