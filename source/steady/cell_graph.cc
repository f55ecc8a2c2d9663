#include <relaxflow/internal/steady/cell_graph.h>

#include <boost/graph/adjacency_list.hpp>
#include <boost/graph/cuthill_mckee_ordering.hpp>

#include <numeric>

namespace relaxflow::internal
{
  CellGraph::CellGraph(const Grid &grid)
    : positions(grid.cells.size())
    , starts(1)
  {
    const std::uint32_t n_owned = grid.n_owned_cells;

    std::vector<std::vector<std::uint32_t>>                             neighbors(n_owned);
    boost::adjacency_list<boost::vecS, boost::vecS, boost::undirectedS> owned(n_owned);
    for (const auto *faces : {&grid.faces, &grid.subfaces})
      for (const Face &face : *faces)
        {
          for (const int end : {0, 1})
            if (face.cells[end] < n_owned)
              neighbors[face.cells[end]].push_back(face.cells[1 - end]);
          if (std::ranges::max(face.cells) < n_owned && face.cells[0] != face.cells[1])
            boost::add_edge(face.cells[0], face.cells[1], owned);
        }

    // The reverse order of Cuthill and McKee.
    std::vector<std::uint32_t> cells(n_owned);
    boost::cuthill_mckee_ordering(owned, cells.rbegin());
    std::iota(positions.begin(), positions.end(), 0);
    for (std::uint32_t position = 0; position < n_owned; ++position)
      positions[cells[position]] = position;

    for (const std::uint32_t cell : cells)
      {
        columns.push_back(positions[cell]);
        for (const std::uint32_t other : neighbors[cell])
          columns.push_back(positions[other]);
        const auto first = columns.begin() + starts.back();
        std::sort(first, columns.end());
        columns.erase(std::unique(first, columns.end()), columns.end());
        starts.push_back(columns.size());
      }
  }
} // namespace relaxflow::internal
