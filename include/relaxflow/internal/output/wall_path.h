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
    std::vector<Step> steps;
  };

  /// Collective. Puts the faces of a wall in order, which does not depend on the partition.
  /// An open piece runs towards larger x, or else y. A closed one starts at its leftmost
  /// vertex, with the fluid on its left. Only the ends of stretches are communicated.
  std::vector<Stretch>
  follow_wall(std::span<const BoundaryFace> faces, const Communicator &communicator);

  /// Where the flow along a wall turns.
  struct Reversal
  {
    Point point;
    bool  is_separation; ///< Whether the flow converges there.
  };

  /// Collective; the result is on the first process. The zeros of the @p shear on each of
  /// @p faces, in order along the wall. Magnitudes up to @p noise have no sign.
  std::vector<Reversal>
  find_reversals(std::span<const BoundaryFace> faces,
                 const std::vector<Stretch>   &stretches,
                 std::span<const double>       shear,
                 double                        noise,
                 const Communicator           &communicator);
} // namespace relaxflow::internal
