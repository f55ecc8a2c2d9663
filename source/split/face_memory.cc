#include <relaxflow/internal/mesh/geometry.h>
#include <relaxflow/internal/mesh/ghost_exchange.h>
#include <relaxflow/internal/mesh/revolution.h>
#include <relaxflow/internal/split/face_memory.h>

namespace relaxflow::internal
{
  namespace
  {
    /// A side of an owned cell as one flat face.
    struct FlatSide
    {
      FlatSide() = default;

      FlatSide(const CellSides &sides, const std::uint32_t cell, const unsigned int number)
      {
        const auto &side = sides.side(cell, number);
        if (side.kind == CellSides::Side::Kind::boundary)
          {
            const BoundaryFace &face = sides.grid.boundary_faces[side.index];
            add(flat_area(sides.grid, face), face.normal,
                face.center - sides.grid.cells[cell].center);
          }
        for (const Face &face : sides.faces(side))
          add(flat_area(sides.grid, face), (side.end == 0 ? 1. : -1.) * face.normal,
              face.offsets[side.end]);
        normal = 1 / area * normal;
        offset = 1 / area * offset;
      }

      void
      add(const double face_area, const Point &face_normal, const Point &face_offset)
      {
        area += face_area;
        normal = normal + face_area * face_normal;
        offset = offset + face_area * face_offset;
      }

      double area = 0;
      Point  normal{};
      Point  offset{};
    };

    /// Gives a cell the linear vector field whose outward parts are about @p outflows. On a box
    /// they are exactly so.
    void
    fit_vector(const CellSides              &sides,
               const std::uint32_t           cell,
               const std::span<const double> outflows,
               Field                        &field)
    {
      const unsigned int      dim = sides.grid.dimension;
      const unsigned int      n   = field.n_components();
      std::array<FlatSide, 6> flat;
      for (unsigned int s = 0; s < sides.n_sides; ++s)
        flat[s] = FlatSide(sides, cell, s);

      std::ranges::fill(field.flux_gradient(cell), 0.);
      for (unsigned int i = 0; i < n; ++i)
        {
          Point mean{};
          for (unsigned int s = 0; s < sides.n_sides; ++s)
            mean = mean + flat[s].area * outflows[s * n + i] /
                            flat_volume(sides.grid, sides.grid.cells[cell]) * flat[s].offset;
          for (unsigned int d = 0; d < dim; ++d)
            field.flux(cell)[d * n + i] = mean[d];

          for (unsigned int s = 0; s < sides.n_sides; ++s)
            {
              const auto &[area, normal, offset] = flat[s];
              const double rest =
                (outflows[s * n + i] - dot(mean, normal)) / (2 * dot(offset, offset));
              for (unsigned int k = 0; k < dim; ++k)
                for (unsigned int d = 0; d < dim; ++d)
                  field.flux_gradient(cell)[(k * dim + d) * n + i] += rest * offset[k] * normal[d];
            }
        }
    }

    /// The reverse of fit_vector().
    void
    evaluate_vector(const CellSides        &sides,
                    const std::uint32_t     cell,
                    const Field            &field,
                    const std::span<double> outflows)
    {
      const unsigned int dim = sides.grid.dimension;
      const unsigned int n   = field.n_components();
      for (unsigned int s = 0; s < sides.n_sides; ++s)
        {
          const FlatSide side(sides, cell, s);
          for (unsigned int i = 0; i < n; ++i)
            for (unsigned int d = 0; d < dim; ++d)
              {
                double value = field.flux(cell)[d * n + i];
                for (unsigned int k = 0; k < dim; ++k)
                  value += side.offset[k] * field.flux_gradient(cell)[(k * dim + d) * n + i];
                outflows[s * n + i] += side.normal[d] * value;
              }
        }
    }
  } // namespace

  FaceMemory::FaceMemory(const Layout        &layout,
                         const GhostExchange &ghosts,
                         const std::size_t    n_components)
    : layout(layout)
    , ghosts(ghosts)
    , n(n_components)
    , first_subfaces(layout.schedule.faces.size())
    , first_boundary(first_subfaces + layout.schedule.hanging.size() * layout.sides.n_subfaces)
    , values((first_boundary + layout.schedule.boundary.size()) * n, Pack(0.))
  {
  }

  template <typename OnFace, typename OnSubface, typename OnBoundary>
  void
  FaceMemory::for_each_place(const OnFace     &on_face,
                             const OnSubface  &on_subface,
                             const OnBoundary &on_boundary) const
  {
    const Grid     &grid     = layout.grid;
    const Schedule &schedule = layout.schedule;
    const auto      side     = [&](const std::uint32_t cell, const unsigned int number) {
      return (std::size_t{cell} * layout.sides.n_sides + number) * n;
    };
    const auto end_of = [&](const Face &face, const unsigned int end) {
      return side(face.cells[end], face.sides[end]);
    };

    for (std::uint32_t b = 0; b < schedule.faces.size(); ++b)
      for (int l = 0; l < n_lanes; ++l)
        {
          const std::uint32_t f    = schedule.face_indices[b][l];
          const unsigned int  left = schedule.left_ends[f];
          for (std::size_t i = 0; i < n; ++i)
            on_face(of_faces(b) * n + i, l, end_of(grid.faces[f], left) + i,
                    end_of(grid.faces[f], 1 - left) + i);
        }
    for (std::uint32_t b = 0; b < schedule.hanging.size(); ++b)
      for (int l = 0; l < n_lanes; ++l)
        for (unsigned int k = 0; k < layout.sides.n_subfaces; ++k)
          for (std::size_t i = 0; i < n; ++i)
            on_subface(of_subfaces(b, k) * n + i, l,
                       end_of(grid.subfaces[schedule.hanging[b].first_subfaces[l] + k], 1) + i);
    for (std::uint32_t b = 0; b < schedule.boundary.size(); ++b)
      for (int l = 0; l < n_lanes; ++l)
        {
          const BoundaryFace &face = grid.boundary_faces[schedule.boundary[b].faces[l]];
          for (std::size_t i = 0; i < n; ++i)
            on_boundary(of_boundary(b) * n + i, l, side(face.cell, face.side) + i);
        }
  }

  void
  FaceMemory::write(const FieldForm form, Field &field) const
  {
    const CellSides    &sides = layout.sides;
    const std::size_t   width = sides.n_sides * n;
    std::vector<double> outflows(layout.grid.cells.size() * width);
    for_each_place(
      [&](const std::size_t row, const int l, const std::size_t left, const std::size_t right) {
        outflows[left]  = lane(values[row], l);
        outflows[right] = -lane(values[row], l);
      },
      [&](const std::size_t row, const int l, const std::size_t fine) {
        outflows[fine] = -lane(values[row], l);
      },
      [&](const std::size_t row, const int l, const std::size_t side) {
        outflows[side] = lane(values[row], l);
      });

    for (std::uint32_t f = 0; f < layout.grid.subfaces.size(); ++f)
      {
        const Face  &subface = layout.grid.subfaces[f];
        const double share   = subface.area / total_area(sides.siblings(f));
        for (std::size_t i = 0; i < n; ++i)
          outflows[subface.cells[0] * width + subface.sides[0] * n + i] -=
            share * outflows[subface.cells[1] * width + subface.sides[1] * n + i];
      }

    for (std::uint32_t cell = 0; cell < layout.grid.n_owned_cells; ++cell)
      if (const auto own = std::span(outflows).subspan(cell * width, width);
          form == FieldForm::stored)
        {
          std::ranges::fill(field.flux_gradient(cell), 0.);
          std::ranges::copy(own, field.flux(cell).data());
        }
      else
        fit_vector(sides, cell, own, field);
  }

  void
  FaceMemory::read(const FieldForm form, const Field &field)
  {
    const std::size_t   width = layout.sides.n_sides * n;
    std::vector<double> outflows(layout.grid.cells.size() * width);
    for (std::uint32_t cell = 0; cell < layout.grid.n_owned_cells; ++cell)
      if (const auto own = std::span(outflows).subspan(cell * width, width);
          form == FieldForm::stored)
        std::copy_n(field.flux(cell).data(), width, own.begin());
      else
        evaluate_vector(layout.sides, cell, field, own);
    update_ghosts(ghosts, layout.grid.n_owned_cells, width, outflows);

    for_each_place(
      [&](const std::size_t row, const int l, const std::size_t left, const std::size_t right) {
        lane(values[row], l) = (outflows[left] - outflows[right]) / 2;
      },
      [&](const std::size_t row, const int l, const std::size_t fine) {
        lane(values[row], l) = -outflows[fine];
      },
      [&](const std::size_t row, const int l, const std::size_t side) {
        lane(values[row], l) = outflows[side];
      });
  }
} // namespace relaxflow::internal
