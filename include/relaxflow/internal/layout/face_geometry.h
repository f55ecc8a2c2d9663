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

  /// The geometry of a Layout's faces in batches, in the order of its lists.
  template <int dim, bool is_cartesian>
  struct FaceGeometries
  {
    explicit FaceGeometries(const Layout &layout);

    LargeVector<std::conditional_t<is_cartesian, CartesianFaceGeometry, FaceGeometry<dim>>> faces;
    std::vector<HangingGeometry<dim>>                                                       hanging;
    std::vector<BoundaryGeometry<dim>> boundary;
  };
} // namespace relaxflow::internal
