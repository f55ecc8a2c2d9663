#pragma once

#include <relaxflow/internal/mesh/forest.h>

namespace relaxflow::internal
{
  /// A point in parentheses. Checkpoints hold this form, so it must not change.
  std::string
  coordinates(const Point &point, unsigned int dimension);

  /// Collective. See Mesh::fingerprint(). @p bounds are the least and the greatest coordinates.
  std::string
  fingerprint_of(const Leaves               &leaves,
                 const std::array<Point, 2> &bounds,
                 const Communicator         &communicator);
} // namespace relaxflow::internal
