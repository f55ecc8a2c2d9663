#include <relaxflow/internal/base/simd.h> // Before Eigen, to silence GCC 12 on its own header.
#include <relaxflow/internal/steady/block_system.h>
#include <relaxflow/internal/steady/cell_graph.h>

#include <AztecOO.h>
#include <Eigen/Core>
#include <Eigen/LU>
#include <Epetra_CrsMatrix.h>
#include <Epetra_Map.h>
#include <Epetra_MpiComm.h>
#include <Epetra_Vector.h>
#include <Ifpack.h>

#include <numeric>

namespace relaxflow::internal
{
  namespace
  {
    using Block = Eigen::Matrix<double, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor>;

    /// The layers of cells that each process's incomplete factors share with its neighbours'.
    constexpr int overlap = 1;

    /// Lets AztecOO multiply with a function.
    class ProductOperator final : public Epetra_Operator
    {
    public:
      ProductOperator(const Epetra_Map &map, BlockSystem::Product product)
        : map(map)
        , product(std::move(product))
      {
      }

      int
      Apply(const Epetra_MultiVector &x, Epetra_MultiVector &y) const override
      {
        const auto size = static_cast<std::size_t>(x.MyLength());
        product({x[0], size}, {y[0], size});
        return 0;
      }

      // clang-format off
      int ApplyInverse(const Epetra_MultiVector &, Epetra_MultiVector &) const override { return -1; }
      int SetUseTranspose(bool) override { return -1; }
      [[nodiscard]] double NormInf() const override { return 0; }
      [[nodiscard]] const char *Label() const override { return "product"; }
      [[nodiscard]] bool UseTranspose() const override { return false; }
      [[nodiscard]] bool HasNormInf() const override { return false; }
      [[nodiscard]] const Epetra_Comm &Comm() const override { return map.Comm(); }
      [[nodiscard]] const Epetra_Map &OperatorDomainMap() const override { return map; }
      [[nodiscard]] const Epetra_Map &OperatorRangeMap() const override { return map; }
      // clang-format on

    private:
      const Epetra_Map    &map;
      BlockSystem::Product product;
    };
  } // namespace

  /// Trilinos sees the cells in the order of the CellGraph.
  struct BlockSystem::Implementation
  {
    /// The blocks in a row of the graph, side by side.
    [[nodiscard]] Eigen::Map<Block>
    row(const std::uint32_t position) const
    {
      return {(*matrix)[position * n], n, static_cast<int>(graph.row(position).size()) * n};
    }

    [[nodiscard]] int
    offset(const std::uint32_t row_position, const std::uint32_t column_position) const
    {
      const auto columns = graph.row(row_position);
      return n * static_cast<int>(std::ranges::find(columns, column_position) - columns.begin());
    }

    void
    to_graph_order(const std::span<const double> by_cell, double *by_position) const
    {
      for (std::size_t cell = 0; cell < graph.size(); ++cell)
        for (int i = 0; i < n; ++i)
          by_position[graph.positions[cell] * n + i] = by_cell[cell * n + i];
    }

    void
    to_cell_order(const double *by_position, const std::span<double> by_cell) const
    {
      for (std::size_t cell = 0; cell < graph.size(); ++cell)
        for (int i = 0; i < n; ++i)
          by_cell[cell * n + i] = by_position[graph.positions[cell] * n + i];
    }

    Communicator communicator;
    int          n;
    int          fill;
    CellGraph    graph;
    Epetra_Map   map;

    std::unique_ptr<Epetra_CrsMatrix>      matrix{};
    std::unique_ptr<Ifpack_Preconditioner> factors{};
    std::vector<double>                    inverses{}; ///< Of each cell's diagonal block.
  };

  BlockSystem::BlockSystem(const Grid          &grid,
                           const unsigned int   block_size,
                           const GhostExchange &ghosts,
                           const Communicator  &communicator)
    : implementation(new Implementation{communicator,
                                        static_cast<int>(block_size),
                                        grid.dimension == 3 ? 1 : 2,
                                        CellGraph(grid),
                                        {-1, static_cast<int>(grid.n_owned_cells * block_size), 0,
                                         Epetra_MpiComm(communicator.get())}})
  {
    const int         n     = implementation->n;
    const CellGraph  &graph = implementation->graph;
    const Epetra_Map &map   = implementation->map;
    implementation->inverses.resize(graph.size() * n * n);

    std::vector<double> first_unknowns(grid.cells.size());
    for (std::size_t cell = 0; cell < graph.size(); ++cell)
      first_unknowns[cell] = map.GID(graph.positions[cell] * n);
    update_ghosts(ghosts, graph.size(), 1, first_unknowns);
    std::vector<int> unknowns(grid.cells.size() * n);
    for (std::size_t cell = 0; cell < grid.cells.size(); ++cell)
      for (int i = 0; i < n; ++i)
        unknowns[graph.positions[cell] * n + i] = static_cast<int>(first_unknowns[cell]) + i;

    std::vector<int> lengths;
    for (std::uint32_t position = 0; position < graph.size(); ++position)
      lengths.insert(lengths.end(), n, graph.row(position).size() * n);
    lengths.push_back(0); // A process without cells must still pass an array.

    const Epetra_Map columns(-1, unknowns.size(), unknowns.data(), 0, map.Comm());
    Epetra_CrsGraph  pattern(Copy, map, columns, lengths.data(), true);
    std::vector<int> indices;
    for (std::uint32_t position = 0; position < graph.size(); ++position)
      {
        indices.clear();
        for (const std::uint32_t column : graph.row(position))
          for (int j = 0; j < n; ++j)
            indices.push_back(column * n + j);
        for (int i = 0; i < n; ++i)
          pattern.InsertMyIndices(position * n + i, indices.size(), indices.data());
      }
    pattern.FillComplete();
    pattern.OptimizeStorage();
    implementation->matrix = std::make_unique<Epetra_CrsMatrix>(Copy, pattern);
    implementation->matrix->FillComplete();
  }

  BlockSystem::~BlockSystem() = default;

  void
  BlockSystem::clear()
  {
    implementation->matrix->PutScalar(0);
  }

  void
  BlockSystem::add(const std::uint32_t           row_cell,
                   const std::uint32_t           column_cell,
                   const double                  factor,
                   const std::span<const double> block)
  {
    const Implementation &self = *implementation;
    if (row_cell >= self.graph.size())
      return;
    const std::uint32_t row    = self.graph.positions[row_cell];
    const int           offset = self.offset(row, self.graph.positions[column_cell]);
    auto                blocks = self.row(row);
    for (int i = 0; i < self.n; ++i)
      for (int j = 0; j < self.n; ++j)
        blocks(i, offset + j) += factor * block[i * self.n + j];
  }

  bool
  BlockSystem::factorize()
  {
    Implementation &self = *implementation;
    const int       n    = self.n;

    // Ifpack does not pivot, so the diagonal must not be left to chance.
    Eigen::PartialPivLU<Block> diagonal(n);
    Block                      product;
    bool                       is_finite = true;
    for (std::size_t cell = 0; cell < self.graph.size(); ++cell)
      {
        const std::uint32_t position = self.graph.positions[cell];
        auto                blocks   = self.row(position);
        Eigen::Map<Block>   inverse(&self.inverses[cell * n * n], n, n);
        inverse = diagonal.compute(blocks.middleCols(self.offset(position, position), n)).inverse();
        product = inverse.lazyProduct(blocks);
        blocks  = product;
        is_finite = is_finite && std::isfinite(product.sum());
      }
    if (self.communicator.any(!is_finite))
      return false;

    // With an overlap, Ifpack copies the neighbours' rows once and for all.
    if (!self.factors || self.communicator.size() > 1)
      {
        self.factors.reset();
        self.factors.reset(Ifpack::Create(Ifpack::ILU, self.matrix.get(), overlap));
        Teuchos::ParameterList options;
        options.set("fact: level-of-fill", self.fill);
        self.factors->SetParameters(options);
        self.factors->Initialize();
      }
    return !self.communicator.any(self.factors->Compute() != 0);
  }

  void
  BlockSystem::normalize(const std::span<double> values) const
  {
    const int           n = implementation->n;
    std::vector<double> old(n);
    for (std::size_t first = 0; first < values.size(); first += n)
      {
        for (int i = 0; i < n; ++i)
          old[i] = values[first + i];
        for (int i = 0; i < n; ++i)
          values[first + i] = std::inner_product(old.begin(), old.end(),
                                                 &implementation->inverses[(first + i) * n], 0.);
      }
  }

  BlockSystem::Result
  BlockSystem::solve(const Product                &product,
                     const std::span<const double> right_side,
                     const std::span<double>       solution,
                     const Accuracy                accuracy) const
  {
    const Implementation &self = *implementation;
    Epetra_Vector         b(self.map), x(self.map);
    self.to_graph_order(right_side, b.Values());

    Result result{0, 0};
    if (double size = 0; b.Norm2(&size) == 0 && size > 0)
      {
        std::vector<double> factor(solution.size());
        ProductOperator     reordered(
              self.map, [&](const std::span<const double> in, const std::span<double> out) {
            self.to_cell_order(in.data(), factor);
            product(factor, solution);
            self.to_graph_order(solution, out.data());
          });

        // AztecOO has absolute thresholds, and reports on the terminal what its caller deals with.
        b.Scale(1 / size);
        std::ostream nowhere(nullptr);
        AztecOO gmres(product ? static_cast<Epetra_Operator *>(&reordered) : self.matrix.get(), &x,
                      &b);
        gmres.SetOutputStream(nowhere);
        gmres.SetErrorStream(nowhere);
        gmres.SetPrecOperator(self.factors.get());
        gmres.SetAztecOption(AZ_solver, AZ_gmres);
        gmres.SetAztecOption(AZ_kspace, accuracy.max_iterations);
        gmres.SetAztecOption(AZ_orthog, AZ_single_classic);
        gmres.SetAztecOption(AZ_output, AZ_none);
        gmres.SetAztecOption(AZ_diagnostics, AZ_none);
        gmres.Iterate(accuracy.max_iterations, accuracy.tolerance);
        x.Scale(size);
        result = {gmres.NumIters(), gmres.TrueResidual()};
      }
    self.to_cell_order(x.Values(), solution);
    return result;
  }
} // namespace relaxflow::internal
