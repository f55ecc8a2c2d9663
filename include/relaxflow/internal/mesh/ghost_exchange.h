#pragma once

#include <cstdint>
#include <span>
#include <vector>

namespace relaxflow::internal
{
  /// Copies values of owned cells to the processes that hold these cells as ghosts.
  class GhostExchange
  {
  public:
    virtual ~GhostExchange() = default;

    /// The owned cells that other processes need, once for each of these.
    [[nodiscard]] virtual std::span<const std::uint32_t>
    sent_cells() const = 0;

    /// Collective. @p sent has a record for each of sent_cells(), and @p received one for
    /// each ghost cell of the grid.
    virtual void
    exchange(unsigned int            values_per_cell,
             std::span<const double> sent,
             std::span<double>       received) const = 0;
  };

  /// Collective. Fills in the ghosts' part of @p values, which has a record for each cell.
  inline void
  update_ghosts(const GhostExchange    &ghosts,
                const std::size_t       n_owned_cells,
                const unsigned int      values_per_cell,
                const std::span<double> values)
  {
    std::vector<double> sent;
    sent.reserve(ghosts.sent_cells().size() * values_per_cell);
    for (const std::size_t cell : ghosts.sent_cells())
      for (const double value : values.subspan(cell * values_per_cell, values_per_cell))
        sent.push_back(value);
    ghosts.exchange(values_per_cell, sent, values.subspan(n_owned_cells * values_per_cell));
  }
} // namespace relaxflow::internal
