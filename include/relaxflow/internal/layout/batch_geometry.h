#pragma once

#include <relaxflow/internal/layout/layout.h>

namespace relaxflow::internal
{
  template <int dim>
  using PackedPoint = Vector<Pack, dim>;

  /// A face of any shape. Index 0 is the cell on the left of the normal, 1 that on its right.
  template <int dim>
  struct FaceGeometry
  {
    PackedPoint<dim>            normal;
    Vector<PackedPoint<dim>, 2> offsets; ///< From each cell's center to the face's.
    Vector<Pack, 2>             surface_ratios;
  };

  /// A face between two boxes, whose offsets lie along its axis.
  struct CartesianFaceGeometry
  {
    Vector<Pack, 2> offsets;
    Vector<Pack, 2> surface_ratios;
  };

  /// The coarse cell is on the left. Records hold fluxes along the axes of a Cartesian grid,
  /// so there the orientation is -1 for a normal that points against its axis.
  template <int dim>
  struct HangingGeometry
  {
    static constexpr int n_subfaces = 1 << (dim - 1);

    Vector<FaceGeometry<dim>, n_subfaces> subfaces;
    Vector<Pack, n_subfaces>              shares; ///< Of the side's area.
    Pack                                  orientation;
  };

  template <int dim>
  struct BoundaryGeometry
  {
    PackedPoint<dim> normal;
    PackedPoint<dim> offset;
    Pack             surface_ratio;
    Pack             orientation;
  };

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

  /// The geometry of a Layout in batches, in the order of its lists.
  template <int dim, bool is_cartesian>
  struct BatchGeometry
  {
    explicit BatchGeometry(const Layout &layout);

    /// A box needs only the inverses of its widths.
    using CellGeometry = Vector<std::conditional_t<is_cartesian, Pack, SidePair<dim>>, dim>;

    LargeVector<std::conditional_t<is_cartesian, CartesianFaceGeometry, FaceGeometry<dim>>> faces;
    std::vector<HangingGeometry<dim>>                                                       hanging;
    std::vector<BoundaryGeometry<dim>> boundary;
    LargeVector<CellGeometry>          cells;

    /// Of boxes only, apart from #cells since a GRP step does not read them.
    std::vector<PackedPoint<dim>> inverse_spans;
  };
} // namespace relaxflow::internal
