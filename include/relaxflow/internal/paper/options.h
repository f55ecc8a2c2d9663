#pragma once

#include <relaxflow/internal/base/simd.h>

#include <optional>

namespace relaxflow::internal
{
  /// Where the slopes of the next step come from.
  enum class Slopes
  {
    zero,    ///< DG0.
    central, ///< The neighbours' means.
    grp      ///< The faces' values at the end of the step.
  };

  /// The share that the neighbours' means have in a GRP slope.
  ///
  /// Slopes from the faces alone close the jumps between cells, and the less a wave moves in a
  /// step, the less is left to damp it. That lets sound grow in the wide cells of a graded mesh,
  /// and in any cell where the viscosity is small.
  struct SlopeBlend
  {
    [[nodiscard]] Pack
    share(const Pack &inverse_width) const
    {
      return 0.35 * (1. - spared_width * inverse_width);
    }

    /// Cells of this width keep the paper's slopes. Zero if none do.
    double spared_width;
  };

  /// What tells the paper's three schemes apart in their kernels.
  struct PaperOptions
  {
    Slopes                    slopes;
    std::optional<SlopeBlend> blend;
  };
} // namespace relaxflow::internal
