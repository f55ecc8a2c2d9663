#include <relaxflow/internal/mesh/forest.h>

#include <algorithm>

namespace relaxflow::internal
{
  namespace
  {
    /// For each owned cell, the greatest of the @p depths of the cells that touch it. In a
    /// balanced mesh, cells that touch have a vertex in common.
    std::vector<std::uint8_t>
    deepest_around(const Mesh &mesh, std::vector<double> &depths)
    {
      const Leaves &leaves = mesh.forest().leaves();
      update_ghosts(mesh.ghosts(), leaves.n_owned, 1, depths);

      std::vector<std::uint8_t> at_vertex(leaves.vertices.size());
      for (std::size_t cell = 0; cell < depths.size(); ++cell)
        for (const std::uint32_t vertex : leaves.corners_of(cell))
          {
            std::uint8_t &deepest = at_vertex[leaves.representatives[vertex]];
            deepest               = std::max(deepest, static_cast<std::uint8_t>(depths[cell]));
          }

      std::vector<std::uint8_t> result(leaves.n_owned);
      for (std::size_t cell = 0; cell < result.size(); ++cell)
        for (const std::uint32_t vertex : leaves.corners_of(cell))
          result[cell] = std::max(result[cell], at_vertex[leaves.representatives[vertex]]);
      return result;
    }
  } // namespace

  // deal.II would settle the flags itself, but from each process's own cells alone.
  std::uint64_t
  Mesh::settle(const std::span<Mark> marks) const
  {
    const Grid &cells = grid();
    const auto  keys  = forest().leaves().owned_keys();

    std::vector<double> depths(cells.cells.size());
    for (std::size_t cell = 0; cell < keys.size(); ++cell)
      {
        const unsigned int level = cells.cells[cell].level;
        if (level == (marks[cell] == Mark::refine ? max_level() : 0))
          marks[cell] = Mark::keep;
        depths[cell] = keys[cell].depth + (marks[cell] == Mark::refine ? 1 : 0);
      }

    std::vector<std::uint8_t> around;
    for (bool has_spread = true; communicator().any(has_spread);)
      {
        around     = deepest_around(*this, depths);
        has_spread = false;
        for (std::size_t cell = 0; cell < keys.size(); ++cell)
          if (around[cell] > depths[cell] + 1 && marks[cell] != Mark::refine)
            {
              marks[cell] = Mark::refine;
              ++depths[cell];
              has_spread = true;
            }
      }

    const std::size_t n_children = 1U << cells.dimension;
    std::size_t       n_cells    = 0;
    for (std::size_t cell = 0; cell < keys.size();)
      {
        bool merges =
          marks[cell] == Mark::coarsen && begins_with_family(keys.subspan(cell), cells.dimension);
        for (std::size_t child = cell; merges && child < cell + n_children; ++child)
          merges = marks[child] == Mark::coarsen && around[child] <= keys[child].depth;
        if (!merges && marks[cell] == Mark::coarsen)
          marks[cell] = Mark::keep;
        n_cells += marks[cell] == Mark::refine ? n_children : 1;
        cell += merges ? n_children : 1;
      }
    return static_cast<std::uint64_t>(communicator().sum(static_cast<double>(n_cells)));
  }
} // namespace relaxflow::internal
