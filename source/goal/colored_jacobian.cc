#include <relaxflow/internal/goal/colored_jacobian.h>

#include <EpetraExt_MatrixMatrix.h>
#include <Epetra_CrsMatrix.h>
#include <Epetra_Import.h>
#include <Epetra_IntVector.h>
#include <Epetra_Map.h>
#include <Epetra_MpiComm.h>
#include <Epetra_Vector.h>
#include <Isorropia_EpetraColorer.hpp>

#include <algorithm>

namespace relaxflow::internal
{
  namespace
  {
    /// The relative step of the difference quotients.
    constexpr double increment = 1e-7;

    Epetra_Map
    map_of(const Mesh &mesh, const int per_cell)
    {
      return {-1, static_cast<int>(mesh.grid().n_owned_cells) * per_cell, 0,
              Epetra_MpiComm(mesh.communicator().get())};
    }

    /// Has an entry for each two cells that enter one difference. At a hanging side, all do.
    Epetra_CrsMatrix
    neighbors_in(const Mesh &mesh)
    {
      const Grid         &grid = mesh.grid();
      const Epetra_Map    map  = map_of(mesh, 1);
      std::vector<double> numbers(grid.cells.size());
      for (int cell = 0; cell < map.NumMyElements(); ++cell)
        numbers[cell] = map.GID(cell);
      update_ghosts(mesh.ghosts(), grid.n_owned_cells, 1, numbers);

      Epetra_CrsMatrix matrix(Copy, map, 16);
      const auto       join = [&](const std::span<const std::uint32_t> cells) {
        constexpr double one = 1;
        for (const std::uint32_t row : cells)
          for (const std::uint32_t cell : cells)
            if (const auto column = static_cast<int>(numbers[cell]); row < grid.n_owned_cells)
              matrix.InsertGlobalValues(static_cast<int>(numbers[row]), 1, &one, &column);
      };

      for (std::uint32_t cell = 0; cell < grid.n_owned_cells; ++cell)
        join(std::array{cell});
      for (const Face &face : grid.faces)
        join(face.cells);
      const std::size_t n_parts = 1U << (grid.dimension - 1);
      for (std::size_t first = 0; first < grid.subfaces.size(); first += n_parts)
        {
          std::vector<std::uint32_t> cells = {grid.subfaces[first].cells[0]};
          for (const Face &part : std::span(grid.subfaces).subspan(first, n_parts))
            cells.push_back(part.cells[1]);
          join(cells);
        }
      matrix.FillComplete();
      return matrix;
    }

    /// The cells on which each cell's results depend.
    Epetra_CrsGraph
    stencils_in(const Mesh &mesh)
    {
      const Epetra_CrsMatrix first = neighbors_in(mesh);
      Epetra_CrsMatrix       second(Copy, first.RowMap(), 0), third(Copy, first.RowMap(), 0);
      EpetraExt::MatrixMatrix::Multiply(first, false, first, false, second);
      EpetraExt::MatrixMatrix::Multiply(first, false, second, false, third);
      return third.Graph();
    }

    /// From one on, and different for any two cells of a stencil.
    Epetra_IntVector
    colors_of(const Epetra_CrsGraph &stencils)
    {
      Isorropia::Epetra::Colorer colorer(&stencils);
      Epetra_IntVector           colors(stencils.RowMap());
      for (int cell = 0; cell < colors.MyLength(); ++cell)
        colors[cell] = colorer[cell];
      return colors;
    }

    /// For each owned cell, the column of the cell in its stencil that has the color, or -1.
    std::vector<int>
    columns_with(const int color, const Epetra_IntVector &colors, const Epetra_CrsGraph &stencils)
    {
      std::vector<int> found(stencils.NumMyRows(), -1);
      for (int cell = 0; cell < stencils.NumMyRows(); ++cell)
        for (const int column : std::span(stencils[cell], stencils.NumMyIndices(cell)))
          if (colors[column] == color)
            found[cell] = column;
      return found;
    }

    /// An empty matrix with room for a block in the place of each entry of the stencils.
    Epetra_CrsMatrix
    make_matrix(const Mesh                  &mesh,
                const Epetra_CrsGraph       &stencils,
                const ColoredJacobian::Sizes sizes)
    {
      std::vector<int> unknowns, lengths;
      for (int column = 0; column < stencils.ColMap().NumMyElements(); ++column)
        for (int j = 0; j < sizes.n_arguments; ++j)
          unknowns.push_back(stencils.ColMap().GID(column) * sizes.n_arguments + j);
      for (int cell = 0; cell < stencils.NumMyRows(); ++cell)
        lengths.insert(lengths.end(), sizes.n_results,
                       stencils.NumMyIndices(cell) * sizes.n_arguments);
      lengths.push_back(0); // A process without cells must still pass an array.

      return {
        Copy, map_of(mesh, sizes.n_results),
        Epetra_Map(-1, static_cast<int>(unknowns.size()), unknowns.data(), 0, stencils.Comm()),
        lengths.data(), true};
    }
  } // namespace

  struct ColoredJacobian::Implementation
  {
    Epetra_CrsMatrix matrix;
  };

  ColoredJacobian::ColoredJacobian(const Mesh                   &mesh,
                                   const Sizes                   sizes,
                                   const Function               &function,
                                   const std::span<const double> x,
                                   const std::span<const double> scales)
  {
    const auto [n, m]              = sizes;
    const Epetra_CrsGraph stencils = stencils_in(mesh);
    Epetra_IntVector      colors   = colors_of(stencils);
    Epetra_IntVector      column_colors(stencils.ColMap());
    column_colors.Import(colors, Epetra_Import(stencils.ColMap(), stencils.RowMap()), Insert);

    // NOLINTNEXTLINE(modernize-make-unique): that would copy the matrix.
    implementation.reset(new Implementation{make_matrix(mesh, stencils, sizes)});
    Epetra_CrsMatrix &matrix = implementation->matrix;

    const int           n_cells = stencils.NumMyRows();
    std::vector<double> results(std::size_t{1} * n_cells * m), moved_results(results), moved;
    function(x, results);
    for (int color = colors.MaxValue(); color > 0; --color)
      {
        const std::vector<int> columns = columns_with(color, column_colors, stencils);
        for (int j = 0; j < n; ++j)
          {
            moved.assign(x.begin(), x.end());
            for (int cell = 0; cell < n_cells; ++cell)
              if (colors[cell] == color)
                moved[cell * n + j] += increment * scales[cell * n + j];
            function(moved, moved_results);

            for (int row = 0; row < n_cells * m; ++row)
              if (columns[row / m] >= 0 && moved_results[row] != results[row])
                {
                  const int    column   = columns[row / m] * n + j;
                  const double quotient = (moved_results[row] - results[row]) / increment;
                  matrix.InsertMyValues(row, 1, &quotient, &column);
                }
          }
      }
    matrix.FillComplete(map_of(mesh, n), matrix.RowMap());
  }

  ColoredJacobian::~ColoredJacobian() = default;

  void
  ColoredJacobian::multiply_transposed(const std::span<const double> weights,
                                       const std::span<double>       product) const
  {
    const Epetra_CrsMatrix &matrix = implementation->matrix;
    Epetra_Vector           in(matrix.RangeMap(), false), out(matrix.DomainMap());
    std::ranges::copy(weights, in.Values());
    matrix.Multiply(true, in, out);
    std::copy_n(out.Values(), product.size(), product.begin());
  }
} // namespace relaxflow::internal
