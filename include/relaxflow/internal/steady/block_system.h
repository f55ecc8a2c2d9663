#pragma once

#include <relaxflow/grid.h>
#include <relaxflow/internal/base/communicator.h>
#include <relaxflow/internal/mesh/ghost_exchange.h>

#include <memory>

namespace relaxflow::internal
{
  /// A matrix with a square block for each cell and for each pair of cells that share a face, and
  /// Trilinos's solvers for it. Vectors hold the owned cells' values, cell after cell. No process
  /// holds more than its own rows and their neighbours.
  class BlockSystem
  {
  public:
    /// Writes the product of some matrix with a vector.
    using Product = std::function<void(std::span<const double>, std::span<double>)>;

    struct Accuracy
    {
      double tolerance; ///< Of the residual, relative to the right side.
      int    max_iterations;
    };

    struct Result
    {
      int    iterations;
      double residual; ///< Relative to the right side.
    };

    /// Collective.
    BlockSystem(const Grid          &grid,
                unsigned int         block_size,
                const GhostExchange &ghosts,
                const Communicator  &communicator);
    ~BlockSystem();

    void
    clear();

    /// Adds @p factor times a block, which is given row by row. The rows of ghosts are left out.
    void
    add(std::uint32_t           row_cell,
        std::uint32_t           column_cell,
        double                  factor,
        std::span<const double> block);

    /// Collective. Multiplies each row of blocks by the inverse of its diagonal one, and finds the
    /// incomplete LU factors. Returns false if the matrix is singular.
    [[nodiscard]] bool
    factorize();

    /// Multiplies a vector by the inverses that factorize() has applied to the rows.
    void
    normalize(std::span<double> values) const;

    /// Collective. GMRES on the normalized matrix, or on @p product if that is set, with the
    /// factors as its preconditioner.
    Result
    solve(const Product          &product,
          std::span<const double> right_side,
          std::span<double>       solution,
          Accuracy                accuracy) const;

  private:
    struct Implementation;
    std::unique_ptr<Implementation> implementation;
  };
} // namespace relaxflow::internal
