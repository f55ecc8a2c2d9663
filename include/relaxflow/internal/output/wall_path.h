#pragma once

#include <relaxflow/grid.h>
#include <relaxflow/internal/base/communicator.h>

namespace relaxflow::internal
{
  /// Faces of this process that follow each other along a wall in 2-D.
  struct Stretch
  {
    struct Step
    {
      std::size_t face;     ///< Index into the faces that were given.
      double      distance; ///< Of its center along the wall.
      Point       tangent;  ///< Towards larger distances.
    };

    std::size_t       position; ///< Among the stretches of all processes.
    std::size_t       piece;    ///< Counts the connected pieces of the wall.
    bool              is_body;  ///< Whether the piece is a loop with the fluid outside.
    std::vector<Step> steps;
  };

  /// Collective. Puts the faces of a wall in order, which does not depend on the partition.
  /// An open piece runs towards larger x, or else y. A closed one starts at its leftmost
  /// vertex, with the fluid on its left. Each side of a plate of no thickness is a piece of its
  /// own. Only the ends of stretches are communicated.
  std::vector<Stretch>
  follow_wall(std::span<const BoundaryFace> faces, const Communicator &communicator);
} // namespace relaxflow::internal
