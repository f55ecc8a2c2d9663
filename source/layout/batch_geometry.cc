#include <relaxflow/internal/layout/batch_geometry.h>

#include <Eigen/Core>
#include <Eigen/LU>

namespace relaxflow::internal
{
  namespace
  {
    using Kind = CellSides::Side::Kind;

    template <int dim>
    using Column = Eigen::Matrix<double, dim, 1>;

    template <int dim>
    using Matrix = Eigen::Matrix<double, dim, dim>;

    template <int dim>
    Column<dim>
    column(const Point &point)
    {
      return Eigen::Map<const Column<dim>>(point.data());
    }

    template <int dim, typename Coordinates>
    void
    set_lane(PackedPoint<dim> &point, const int l, const Coordinates &coordinates)
    {
      for (int d = 0; d < dim; ++d)
        lane(point[d], l) = coordinates[d];
    }

    template <int dim>
    Column<dim>
    offset_of(const Grid &grid, const BoundaryFace &face)
    {
      return column<dim>(face.center) - column<dim>(grid.cells[face.cell].center);
    }

    double
    orientation_of(const Grid &grid, const unsigned int side)
    {
      return grid.is_cartesian && side % 2 == 0 ? -1 : 1;
    }

    template <int dim>
    void
    set_face(FaceGeometry<dim> &geometry,
             const int          l,
             const Layout      &layout,
             const Face        &face,
             const int          left)
    {
      set_lane(geometry.normal, l, (left == 0 ? 1. : -1.) * column<dim>(face.normal));
      for (const int end : {0, 1})
        {
          set_lane(geometry.offsets[end], l, face.offsets[end ^ left]);
          lane(geometry.surface_ratios[end], l) = layout.surface_ratios[face.cells[end ^ left]];
        }
    }

    void
    set_face(
      CartesianFaceGeometry &geometry, const int l, const Layout &layout, const Face &face, int)
    {
      for (const int end : {0, 1})
        {
          lane(geometry.offsets[end], l)        = face.offsets[end][face.sides[0] / 2];
          lane(geometry.surface_ratios[end], l) = layout.surface_ratios[face.cells[end]];
        }
    }

    /// From a cell's center to the point at which Stencil::difference() is exact.
    template <int dim>
    Column<dim>
    to_neighbor(const Layout &layout, const CellSides::Side &side)
    {
      if (side.kind == Kind::boundary)
        {
          const BoundaryFace &face      = layout.grid.boundary_faces[side.index];
          const bool          has_image = is_mirror(layout.grid, *layout.conditions[face.boundary]);
          return (has_image ? 2. : 0.) * offset_of<dim>(layout.grid, face);
        }

      const auto faces =
        side.kind == Kind::face ? layout.sides.faces(side) : layout.sides.siblings(side.index);
      Column<dim> sum = Column<dim>::Zero();
      for (const Face &face : faces)
        sum += face.area *
               (column<dim>(face.offsets[side.end]) - column<dim>(face.offsets[1 - side.end]));
      return sum / total_area(faces);
    }

    /// One side of a cell, summed over its faces. Area vectors point out of the cell.
    template <int dim>
    struct SideShape
    {
      SideShape(const Layout &layout, const CellSides::Side &side)
        : neighbor(to_neighbor<dim>(layout, side))
      {
        if (side.kind == Kind::boundary)
          {
            const BoundaryFace &face = layout.grid.boundary_faces[side.index];
            add(face.area, column<dim>(face.normal), offset_of<dim>(layout.grid, face));
          }
        for (const Face &face : layout.sides.faces(side))
          add(face.area, (side.end == 0 ? 1. : -1.) * column<dim>(face.normal),
              column<dim>(face.offsets[side.end]));
        offset /= area;

        const int left = side.kind == Kind::face ? layout.schedule.left_ends[side.index] : 0;
        signed_area    = side.end == left ? area : -area;
      }

      void
      add(const double face_area, const Column<dim> &normal, const Column<dim> &face_offset)
      {
        area += face_area;
        area_vector += face_area * normal;
        offset += face_area * face_offset;
        moment += face_area * normal * face_offset.transpose();
      }

      Column<dim> neighbor;
      double      area        = 0;
      double      signed_area = 0;
      Column<dim> area_vector = Column<dim>::Zero();
      Column<dim> offset      = Column<dim>::Zero();
      Matrix<dim> moment      = Matrix<dim>::Zero();
    };

    template <int dim>
    void
    set_cell(Vector<SidePair<dim>, dim> &pairs,
             const int                   l,
             const Layout               &layout,
             const std::uint32_t         cell)
    {
      const auto shapes = make_vector<2 * dim>(
        [&](const int number) { return SideShape<dim>(layout, layout.sides.side(cell, number)); });
      const double volume = layout.grid.cells[cell].volume;

      Matrix<dim> green_gauss = Matrix<dim>::Zero();
      for (const SideShape<dim> &shape : shapes.entries)
        green_gauss += shape.area_vector * shape.offset.transpose();
      const Matrix<dim> to_gradient = green_gauss.inverse();

      Matrix<dim> widths;
      Matrix<dim> spans;
      for (int d = 0; d < dim; ++d)
        {
          widths.col(d) = shapes[2 * d + 1].offset - shapes[2 * d].offset;
          spans.col(d)  = shapes[2 * d + 1].neighbor - shapes[2 * d].neighbor;
          if (spans.col(d).isZero(0))
            spans.col(d) = widths.col(d); // The mesh is one cell thick.
        }
      const Matrix<dim> duals = spans.inverse();

      for (int d = 0; d < dim; ++d)
        {
          SidePair<dim>        &pair  = pairs[d];
          const SideShape<dim> &lower = shapes[2 * d];
          const SideShape<dim> &upper = shapes[2 * d + 1];
          for (const int end : {0, 1})
            {
              lane(pair.flux_weights[end], l) = shapes[2 * d + end].signed_area / volume;
              set_lane(pair.gradient_weights[end], l,
                       (to_gradient * shapes[2 * d + end].area_vector).eval());
            }

          Column<dim> kink = duals * upper.neighbor;
          kink[d]          = 0;
          set_lane(pair.span, l, spans.col(d));
          set_lane(pair.dual, l, duals.row(d));
          set_lane(pair.kink, l, kink);
          lane(pair.inverse_width, l) = 1 / widths.col(d).norm();
          lane(pair.stretch, l)       = spans.col(d).norm() / widths.col(d).norm();

          const Column<dim> normal  = (upper.area_vector - lower.area_vector).normalized();
          const Matrix<dim> moments = (lower.moment + upper.moment) * duals.transpose() / volume;
          set_lane(pair.normal, l, normal);
          set_lane(pair.opening, l, (lower.area_vector + upper.area_vector) / volume);
          for (int k = 0; k < dim; ++k)
            set_lane(pair.moments[k], l, moments.col(k));
          lane(pair.gain, l) = 1 / moments.col(d).dot(normal);
        }
    }

    template <int dim>
    void
    set_box(PackedPoint<dim>   &inverse_widths,
            PackedPoint<dim>   &inverse_spans,
            const int           l,
            const Layout       &layout,
            const std::uint32_t cell)
    {
      for (int d = 0; d < dim; ++d)
        {
          const auto  &lower = layout.sides.side(cell, 2 * d);
          const auto  &upper = layout.sides.side(cell, 2 * d + 1);
          const double area  = lower.kind == Kind::boundary
                                 ? layout.grid.boundary_faces[lower.index].area
                                 : total_area(layout.sides.faces(lower));
          const double span =
            to_neighbor<dim>(layout, upper)[d] - to_neighbor<dim>(layout, lower)[d];
          lane(inverse_widths[d], l) = area / layout.grid.cells[cell].volume;
          lane(inverse_spans[d], l)  = span > 0 ? 1 / span : 0;
        }
    }

    template <int dim>
    void
    set_hanging(HangingGeometry<dim>       &geometry,
                const int                   l,
                const Layout               &layout,
                const std::span<const Face> subfaces)
    {
      for (int k = 0; k < geometry.n_subfaces; ++k)
        {
          set_face(geometry.subfaces[k], l, layout, subfaces[k], 0);
          lane(geometry.shares[k], l) = subfaces[k].area / total_area(subfaces);
        }
      lane(geometry.orientation, l) = orientation_of(layout.grid, subfaces[0].sides[0]);
    }

    template <int dim>
    void
    set_boundary(BoundaryGeometry<dim> &geometry,
                 const int              l,
                 const Layout          &layout,
                 const BoundaryFace    &face)
    {
      set_lane(geometry.normal, l, face.normal);
      set_lane(geometry.offset, l, offset_of<dim>(layout.grid, face));
      lane(geometry.surface_ratio, l) = layout.surface_ratios[face.cell];
      lane(geometry.orientation, l)   = orientation_of(layout.grid, face.side);
    }

    template <typename Action>
    void
    for_each_lane(const std::size_t n_batches, const Action &action)
    {
      for (std::uint32_t batch = 0; batch < n_batches; ++batch)
        for (int l = 0; l < n_lanes; ++l)
          action(batch, l);
    }
  } // namespace

  template <int dim, bool is_cartesian>
  BatchGeometry<dim, is_cartesian>::BatchGeometry(const Layout &layout)
    : faces(layout.schedule.faces.size())
    , hanging(layout.schedule.hanging.size())
    , boundary(layout.schedule.boundary.size())
    , cells(layout.sides.n_owned_batches)
    , inverse_spans(is_cartesian ? cells.size() : 0)
  {
    const Grid     &grid     = layout.grid;
    const Schedule &schedule = layout.schedule;

    for_each_lane(faces.size(), [&](const std::uint32_t b, const int l) {
      const std::uint32_t f = schedule.face_indices[b][l];
      set_face(faces[b], l, layout, grid.faces[f], schedule.left_ends[f]);
    });
    for_each_lane(hanging.size(), [&](const std::uint32_t b, const int l) {
      set_hanging(hanging[b], l, layout,
                  layout.sides.siblings(schedule.hanging[b].first_subfaces[l]));
    });
    for_each_lane(boundary.size(), [&](const std::uint32_t b, const int l) {
      set_boundary(boundary[b], l, layout, grid.boundary_faces[schedule.boundary[b].faces[l]]);
    });
    for_each_lane(cells.size(), [&](const std::uint32_t b, const int l) {
      if constexpr (is_cartesian)
        set_box(cells[b], inverse_spans[b], l, layout, layout.sides.cell(b, l));
      else
        set_cell(cells[b], l, layout, layout.sides.cell(b, l));
    });
  }

  template struct BatchGeometry<1, true>;
  template struct BatchGeometry<2, true>;
  template struct BatchGeometry<3, true>;
  template struct BatchGeometry<2, false>;
  template struct BatchGeometry<3, false>;
} // namespace relaxflow::internal
