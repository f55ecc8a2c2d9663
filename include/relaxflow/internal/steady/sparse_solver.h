#pragma once

#include <relaxflow/grid.h>
#include <relaxflow/internal/base/communicator.h>
#include <relaxflow/internal/mesh/ghost_exchange.h>

#include <map>
#include <memory>

namespace relaxflow::internal
{
  /// For each owned cell, the square blocks that couple it to some of Grid::cells. A block is
  /// stored row by row.
  using BlockRows = std::vector<std::map<std::uint32_t, std::vector<double>>>;

  /// Solves with a block matrix well enough to precondition, by Trilinos. No process holds
  /// more than its own rows and their neighbours. All functions are collective.
  class SparseSolver
  {
  public:
    SparseSolver(const BlockRows     &rows,
                 unsigned int         block_size,
                 const Grid          &grid,
                 const GhostExchange &ghosts,
                 const Communicator  &communicator);
    ~SparseSolver();

    /// Replaces the right side by the solution. Returns false if the matrix is singular.
    [[nodiscard]] bool
    solve(std::span<double> values) const;

  private:
    struct Implementation;
    std::unique_ptr<Implementation> implementation;
  };
} // namespace relaxflow::internal
