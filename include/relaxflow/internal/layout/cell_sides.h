#pragma once

#include <relaxflow/grid.h>
#include <relaxflow/internal/base/gather.h>
#include <relaxflow/internal/base/large_vector.h>

#include <span>

namespace relaxflow::internal
{
  /// The grid as seen from its cells: what lies on each side of an owned cell, and where
  /// each cell has its place in the batches. The owned cells come first, and the ghosts
  /// start a new batch. Spare lanes of the last owned batch repeat its last cell.
  class CellSides
  {
  public:
    struct Side
    {
      enum class Kind : std::uint8_t
      {
        face,    ///< index is into Grid::faces.
        coarse,  ///< The cell is the larger one; index is that of its first subface.
        fine,    ///< The cell is a smaller one; index is into Grid::subfaces.
        boundary ///< index is into Grid::boundary_faces.
      };

      Kind          kind;
      std::uint8_t  end; ///< Which of Face::cells this cell is.
      std::uint32_t index;
    };

    explicit CellSides(const Grid &grid);

    [[nodiscard]] const Side &
    side(const std::uint32_t cell, const unsigned int number) const
    {
      return sides[std::size_t{cell} * n_sides + number];
    }

    /// The faces that make up a side: none on the boundary, several on a coarse side.
    [[nodiscard]] std::span<const Face>
    faces(const Side &side) const;

    /// All the subfaces of the hanging side that @p subface is part of.
    [[nodiscard]] std::span<const Face>
    siblings(const std::uint32_t subface) const
    {
      return std::span(grid.subfaces).subspan(subface - subface % n_subfaces, n_subfaces);
    }

    [[nodiscard]] std::uint32_t
    place(const std::uint32_t cell) const
    {
      return cell < grid.n_owned_cells ? cell
                                       : cell - grid.n_owned_cells + n_owned_batches * n_lanes;
    }

    /// One past a cell's place, or past the spare lanes that repeat it.
    [[nodiscard]] std::uint32_t
    end_of_places(const std::uint32_t cell) const
    {
      return cell + 1 == grid.n_owned_cells ? n_owned_batches * n_lanes : place(cell) + 1;
    }

    /// The cell in a lane of an owned batch.
    [[nodiscard]] std::uint32_t
    cell(const std::uint32_t batch, const int lane) const
    {
      return std::min(batch * n_lanes + lane, grid.n_owned_cells - 1);
    }

    /// Copies the rows of an owned batch into its cells' records, which have a value for each row.
    void
    unpack(std::uint32_t batch, std::span<const Pack> rows, std::span<double> records) const;

    const Grid         &grid;
    const unsigned int  n_sides;
    const unsigned int  n_subfaces;
    const std::uint32_t n_owned_batches;
    const std::uint32_t n_batches;

  private:
    std::vector<Side> sides;
  };

  /// The area of a list of faces.
  double
  total_area(std::span<const Face> faces);
} // namespace relaxflow::internal
