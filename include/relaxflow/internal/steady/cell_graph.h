#pragma once

#include <relaxflow/grid.h>

#include <span>

namespace relaxflow::internal
{
  /// Which cells share a face, in an order that suits incomplete factors.
  class CellGraph
  {
  public:
    explicit CellGraph(const Grid &grid);

    /// The number of owned cells.
    [[nodiscard]] std::size_t
    size() const
    {
      return starts.size() - 1;
    }

    /// The positions of the cell at this position and of its neighbours, in ascending order.
    [[nodiscard]] std::span<const std::uint32_t>
    row(const std::uint32_t position) const
    {
      return {columns.data() + starts[position], columns.data() + starts[position + 1]};
    }

    /// Of each of Grid::cells. The ghosts keep their own.
    std::vector<std::uint32_t> positions;

  private:
    std::vector<std::size_t>   starts;
    std::vector<std::uint32_t> columns;
  };
} // namespace relaxflow::internal
