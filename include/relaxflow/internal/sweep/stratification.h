#pragma once

#include <relaxflow/internal/base/vector.h>

namespace relaxflow::internal
{
  /// How the density and the pressure would rise about a batch of cells if the gas were at rest
  /// under its acceleration, at each cell's own temperature. split grp reconstructs only the
  /// departure from that, so that an atmosphere rests. All are relative to the cell's value.
  struct Stratification
  {
    Vector<Pack, 6> to_sides;
    Vector<Pack, 6> to_neighbors; ///< At a boundary, the same as to the side.
    Vector<Pack, 3> gradient;     ///< The divergence of #to_sides.
  };
} // namespace relaxflow::internal
