#include <relaxflow/internal/layout/side_shape.h>
#include <relaxflow/internal/paper/cell_geometry.h>

namespace relaxflow::internal
{
  namespace
  {
    using Kind = CellSides::Side::Kind;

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

      SquareMatrix<dim> green_gauss = SquareMatrix<dim>::Zero();
      for (const SideShape<dim> &shape : shapes.entries)
        green_gauss += shape.area_vector * shape.offset.transpose();
      const SquareMatrix<dim> to_gradient = green_gauss.inverse();

      SquareMatrix<dim> widths;
      SquareMatrix<dim> spans;
      for (int d = 0; d < dim; ++d)
        {
          widths.col(d) = shapes[2 * d + 1].offset - shapes[2 * d].offset;
          spans.col(d)  = shapes[2 * d + 1].neighbor - shapes[2 * d].neighbor;
          if (spans.col(d).isZero(0))
            spans.col(d) = widths.col(d); // The mesh is one cell thick.
        }
      const SquareMatrix<dim> duals = spans.inverse();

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

          const Column<dim>       normal = (upper.area_vector - lower.area_vector).normalized();
          const SquareMatrix<dim> moments =
            (lower.moment + upper.moment) * duals.transpose() / volume;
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

  } // namespace

  template <int dim, bool is_cartesian>
  BatchGeometry<dim, is_cartesian>::BatchGeometry(const Layout &layout)
    : FaceGeometries<dim, is_cartesian>(layout)
    , cells(layout.sides.n_owned_batches)
    , inverse_spans(is_cartesian ? cells.size() : 0)
  {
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
