#include <relaxflow/internal/steady/sparse_solver.h>

#include <AztecOO.h>
#include <Epetra_CrsMatrix.h>
#include <Epetra_Map.h>
#include <Epetra_MpiComm.h>
#include <Epetra_Vector.h>
#include <Ifpack.h>

namespace relaxflow::internal
{
  namespace
  {
    /// GMRES need not do better than the matrix itself, which only resembles the Jacobian.
    constexpr double tolerance  = 0.03;
    constexpr int    basis_size = 30;

    /// The layers of cells that each process's incomplete factors share with its neighbours'.
    constexpr int overlap = 1;

    std::unique_ptr<Epetra_CrsMatrix>
    make_matrix(const BlockRows     &rows,
                const int            n,
                const Epetra_Map    &map,
                const Grid          &grid,
                const GhostExchange &ghosts)
    {
      std::vector<double> first_unknown(grid.cells.size());
      std::vector<int>    lengths;
      for (std::size_t cell = 0; cell < rows.size(); ++cell)
        {
          first_unknown[cell] = map.GID(cell * n);
          lengths.insert(lengths.end(), n, rows[cell].size() * n);
        }
      lengths.push_back(0); // A process without cells must still pass an array.
      update_ghosts(ghosts, rows.size(), 1, first_unknown);

      auto             matrix = std::make_unique<Epetra_CrsMatrix>(Copy, map, lengths.data(), true);
      std::vector<int> columns;
      std::vector<double> values;
      for (int row = 0; row < map.NumMyElements(); ++row)
        {
          columns.clear();
          values.clear();
          for (const auto &[cell, block] : rows[row / n])
            for (int j = 0; j < n; ++j)
              {
                columns.push_back(static_cast<int>(first_unknown[cell]) + j);
                values.push_back(block[row % n * n + j]);
              }
          matrix->InsertGlobalValues(map.GID(row), values.size(), values.data(), columns.data());
        }
      matrix->FillComplete();
      return matrix;
    }
  } // namespace

  struct SparseSolver::Implementation
  {
    Epetra_Map                             map;
    std::unique_ptr<Epetra_CrsMatrix>      matrix{};
    std::unique_ptr<Ifpack_Preconditioner> factors{};
    bool                                   is_regular = false;
  };

  SparseSolver::SparseSolver(const BlockRows     &rows,
                             const unsigned int   block_size,
                             const Grid          &grid,
                             const GhostExchange &ghosts,
                             const Communicator  &communicator)
    : implementation(new Implementation{
        {-1, static_cast<int>(rows.size() * block_size), 0, Epetra_MpiComm(communicator.get())}})
  {
    auto &[map, matrix, factors, is_regular] = *implementation;
    matrix                                   = make_matrix(rows, block_size, map, grid, ghosts);

    Teuchos::ParameterList options;
    options.set("fact: level-of-fill", grid.dimension == 3 ? 1 : 2);
    options.set("schwarz: reordering type", "rcm");
    factors.reset(Ifpack::Create(Ifpack::ILU, matrix.get(), overlap, true));
    factors->SetParameters(options);
    is_regular = !communicator.any(factors->Initialize() != 0 || factors->Compute() != 0);
  }

  SparseSolver::~SparseSolver() = default;

  bool
  SparseSolver::solve(const std::span<double> values) const
  {
    const auto &[map, matrix, factors, is_regular] = *implementation;
    if (!is_regular)
      return false;

    Epetra_Vector right(map), solution(map);
    std::copy(values.begin(), values.end(), right.Values());
    if (double size = 0; right.NormInf(&size) == 0 && size > 0)
      {
        AztecOO gmres(matrix.get(), &solution, &right);
        gmres.SetPrecOperator(factors.get());
        gmres.SetAztecOption(AZ_solver, AZ_gmres);
        gmres.SetAztecOption(AZ_kspace, basis_size);
        gmres.SetAztecOption(AZ_output, AZ_none);
        gmres.SetAztecOption(AZ_diagnostics, AZ_none);
        gmres.Iterate(2 * basis_size, tolerance);
      }
    std::copy_n(solution.Values(), values.size(), values.begin());
    return true;
  }
} // namespace relaxflow::internal
