#pragma once

#include <relaxflow/internal/output/wall_path.h>

namespace relaxflow::internal
{
  /// Where the flow along a wall turns.
  struct Reversal
  {
    enum class Kind
    {
      separation,
      reattachment,
      stagnation ///< Where the oncoming stream divides, or joins again behind a body.
    };

    Point point;
    Kind  kind;
  };

  /// The flow over each face of a wall in 2-D.
  struct WallFlow
  {
    std::vector<double> shear; ///< Along the tangent of the face's Stretch::Step.
    std::vector<double> pressure_coefficient;

    double noise;  ///< A shear up to this has no sign.
    Point  stream; ///< The direction of the flow far from the wall.
  };

  /// Collective; the result is on the first process. The zeros of the shear, in order along
  /// the wall.
  std::vector<Reversal>
  find_reversals(std::span<const BoundaryFace> faces,
                 const std::vector<Stretch>   &stretches,
                 const WallFlow               &flow,
                 const Communicator           &communicator);
} // namespace relaxflow::internal
