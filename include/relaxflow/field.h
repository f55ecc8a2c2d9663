#pragma once

#include <cstddef>
#include <span>
#include <vector>

namespace relaxflow
{
  /// The DG1 state of a list of cells: means and gradients of the solution and of the
  /// relaxation flux v. Each accessor returns states of n_components() values, one after
  /// the other.
  class Field
  {
  public:
    Field() = default;

    /// Zeros for @p n_cells cells.
    Field(const unsigned int dimension, const unsigned int n_components, const std::size_t n_cells)
      : dim(dimension)
      , n(n_components)
      , storage(n_cells * values_per_cell())
    {
    }

    /// The number of conserved variables.
    [[nodiscard]] unsigned int
    n_components() const
    {
      return n;
    }

    /// The number of cells.
    [[nodiscard]] std::size_t
    n_cells() const
    {
      return storage.empty() ? 0 : storage.size() / values_per_cell();
    }

    /// Drops the last cells, or appends some with zeros.
    void
    resize(const std::size_t n_cells)
    {
      storage.resize(n_cells * values_per_cell());
    }

    /// The length of a cell's record: mean, gradient, flux and flux gradient, in turn.
    [[nodiscard]] std::size_t
    values_per_cell() const
    {
      return n * (1 + dim) * (1 + dim);
    }

    /// The records of all cells.
    [[nodiscard]] std::span<const double>
    values() const
    {
      return storage;
    }

    /// The same, to write.
    [[nodiscard]] std::span<double>
    values()
    {
      return storage;
    }

    /// The mean of the conserved variables w.
    [[nodiscard]] std::span<const double>
    mean(const std::size_t cell) const
    {
      return values().subspan(cell * values_per_cell(), n);
    }

    /// The same, to write.
    [[nodiscard]] std::span<double>
    mean(const std::size_t cell)
    {
      return values().subspan(cell * values_per_cell(), n);
    }

    /// The derivative of the *primitive* variables along each axis.
    [[nodiscard]] std::span<const double>
    gradient(const std::size_t cell) const
    {
      return values().subspan(cell * values_per_cell() + n, dim * n);
    }

    /// The same, to write.
    [[nodiscard]] std::span<double>
    gradient(const std::size_t cell)
    {
      return values().subspan(cell * values_per_cell() + n, dim * n);
    }

    /// The mean of v, which is close to f - G, for each direction.
    [[nodiscard]] std::span<const double>
    flux(const std::size_t cell) const
    {
      return values().subspan(cell * values_per_cell() + (1 + dim) * n, dim * n);
    }

    /// The same, to write.
    [[nodiscard]] std::span<double>
    flux(const std::size_t cell)
    {
      return values().subspan(cell * values_per_cell() + (1 + dim) * n, dim * n);
    }

    /// For each axis in turn, the derivative of flux() along it.
    [[nodiscard]] std::span<const double>
    flux_gradient(const std::size_t cell) const
    {
      return values().subspan(cell * values_per_cell() + (1 + 2 * dim) * n, dim * dim * n);
    }

    /// The same, to write.
    [[nodiscard]] std::span<double>
    flux_gradient(const std::size_t cell)
    {
      return values().subspan(cell * values_per_cell() + (1 + 2 * dim) * n, dim * dim * n);
    }

  private:
    std::size_t         dim = 0;
    std::size_t         n   = 0;
    std::vector<double> storage;
  };
} // namespace relaxflow
