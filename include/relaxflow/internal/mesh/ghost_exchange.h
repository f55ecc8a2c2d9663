#pragma once

#include <mpi.h>

#include <cstdint>
#include <span>
#include <vector>

namespace relaxflow::internal
{
  /// Messages that are under way. Their buffers must stay as they are until they have arrived.
  struct PendingMessages
  {
    void
    wait()
    {
      if (!requests.empty())
        MPI_Waitall(static_cast<int>(requests.size()), requests.data(), MPI_STATUSES_IGNORE);
      requests.clear();
    }

    std::vector<MPI_Request> requests;
  };

  /// Some of Grid::cells: those whose flags share a bit with #wanted, or all if there are no flags.
  /// A ghost must have the flags of its owner.
  struct CellSubset
  {
    [[nodiscard]] bool
    has(const std::size_t cell) const
    {
      return flags.empty() || (flags[cell] & wanted) != 0;
    }

    std::span<const std::uint8_t> flags{};
    unsigned int                  wanted = 0;
  };

  /// Copies values of owned cells to the processes that hold these cells as ghosts.
  class GhostExchange
  {
  public:
    virtual ~GhostExchange() = default;

    /// The owned cells that other processes need, once for each of these.
    [[nodiscard]] virtual std::span<const std::uint32_t>
    sent_cells() const = 0;

    /// Collective. @p sent has a record for each of sent_cells(), and @p received one for
    /// each ghost cell of the grid, as far as these are in the @p subset.
    [[nodiscard]] virtual PendingMessages
    begin_exchange(unsigned int            values_per_cell,
                   std::span<const double> sent,
                   std::span<double>       received,
                   const CellSubset       &subset) const = 0;

    /// The same for all cells, and waits for the values.
    void
    exchange(const unsigned int            values_per_cell,
             const std::span<const double> sent,
             const std::span<double>       received) const
    {
      begin_exchange(values_per_cell, sent, received, {}).wait();
    }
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
