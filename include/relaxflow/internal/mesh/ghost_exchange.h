#pragma once

#include <cstdint>
#include <span>

namespace relaxflow::internal
{
  /// Copies values of owned cells to the processes that hold these cells as ghosts.
  class GhostExchange
  {
  public:
    virtual ~GhostExchange() = default;

    /// The owned cells that some other process needs.
    [[nodiscard]] virtual std::span<const std::uint32_t>
    sent_cells() const = 0;

    /// Collective. @p sent has a record for each of sent_cells(), and @p received one for
    /// each ghost cell of the grid.
    virtual void
    exchange(unsigned int            values_per_cell,
             std::span<const double> sent,
             std::span<double>       received) const = 0;
  };
} // namespace relaxflow::internal
