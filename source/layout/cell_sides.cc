#include <relaxflow/internal/layout/cell_sides.h>

namespace relaxflow::internal
{
  namespace
  {
    std::uint32_t
    batches_for(const std::size_t n_cells)
    {
      return (n_cells + n_lanes - 1) / n_lanes;
    }
  } // namespace

  CellSides::CellSides(const Grid &grid)
    : grid(grid)
    , n_sides(2 * grid.dimension)
    , n_subfaces(1U << (grid.dimension - 1))
    , n_owned_batches(batches_for(grid.n_owned_cells))
    , n_batches(n_owned_batches + batches_for(grid.cells.size() - grid.n_owned_cells))
    , sides(std::size_t{grid.n_owned_cells} * n_sides)
  {
    const auto note = [&](const std::size_t cell, const unsigned int number, const Side side) {
      if (cell < grid.n_owned_cells)
        sides[cell * n_sides + number] = side;
    };

    for (std::uint32_t f = 0; f < grid.faces.size(); ++f)
      for (const std::uint8_t end : {0, 1})
        note(grid.faces[f].cells[end], grid.faces[f].sides[end], {Side::Kind::face, end, f});

    for (std::uint32_t f = 0; f < grid.subfaces.size(); ++f)
      {
        const Face &subface = grid.subfaces[f];
        if (f % n_subfaces == 0)
          note(subface.cells[0], subface.sides[0], {Side::Kind::coarse, 0, f});
        note(subface.cells[1], subface.sides[1], {Side::Kind::fine, 1, f});
      }

    for (std::uint32_t f = 0; f < grid.boundary_faces.size(); ++f)
      note(grid.boundary_faces[f].cell, grid.boundary_faces[f].side, {Side::Kind::boundary, 0, f});
  }

  std::span<const Face>
  CellSides::faces(const Side &side) const
  {
    switch (side.kind)
      {
        case Side::Kind::face:
          return {&grid.faces[side.index], 1};
        case Side::Kind::coarse:
          return siblings(side.index);
        case Side::Kind::fine:
          return {&grid.subfaces[side.index], 1};
        default:
          return {};
      }
  }

  void
  CellSides::unpack(const std::uint32_t         batch,
                    const std::span<const Pack> rows,
                    const std::span<double>     records) const
  {
    for (std::uint32_t c = batch * n_lanes; c <= cell(batch, n_lanes - 1); ++c)
      for (std::size_t i = 0; i < rows.size(); ++i)
        records[c * rows.size() + i] = lane(rows[i], c % n_lanes);
  }

  double
  total_area(const std::span<const Face> faces)
  {
    double area = 0;
    for (const Face &face : faces)
      area += face.area;
    return area;
  }
} // namespace relaxflow::internal
