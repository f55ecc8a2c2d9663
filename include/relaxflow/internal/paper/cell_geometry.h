#pragma once

#include <relaxflow/internal/layout/face_geometry.h>

namespace relaxflow::internal
{
  /// One pair of opposite sides of a cell of any shape. The span is the vector from the
  /// neighbour on the lower side to that on the upper one, and a field's rise is its change
  /// along the span.
  template <int dim>
  struct SidePair
  {
    /// Area over volume; negative where the record's normal points into the cell.
    Vector<Pack, 2> flux_weights;

    /// The Green-Gauss weights of the sides' values, made exact for linear fields.
    Vector<PackedPoint<dim>, 2> gradient_weights;

    PackedPoint<dim> span;
    PackedPoint<dim> dual;    ///< The gradient is the sum of dual * rise over the pairs.
    PackedPoint<dim> kink;    ///< From the cell's center to the span's line, in spans.
    Pack             stretch; ///< The span's length over the cell's width.
    Pack             inverse_width;

    /// The mean of the two normals. The part of v along it is the one that the faces know.
    PackedPoint<dim> normal;

    /// The flux of a linear field v through both sides, over the volume, is
    /// opening . v + sum_k moments[k] . rise_k. gain is 1 / (moments[own] . normal).
    PackedPoint<dim>              opening;
    Vector<PackedPoint<dim>, dim> moments;
    Pack                          gain;
  };

  /// The geometry of a Layout's faces and cells in batches, as the paper's schemes need it.
  template <int dim, bool is_cartesian>
  struct BatchGeometry : FaceGeometries<dim, is_cartesian>
  {
    explicit BatchGeometry(const Layout &layout);

    /// A box needs only the inverses of its widths.
    using CellGeometry = Vector<std::conditional_t<is_cartesian, Pack, SidePair<dim>>, dim>;

    LargeVector<CellGeometry> cells;

    /// Of boxes only, apart from #cells since a GRP step does not read them.
    std::vector<PackedPoint<dim>> inverse_spans;
  };
} // namespace relaxflow::internal
