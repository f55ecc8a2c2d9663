#pragma once

#include <relaxflow/internal/layout/cell_sides.h>
#include <relaxflow/internal/mesh/ghost_exchange.h>

namespace relaxflow::internal
{
  /// An array of batches, each of which is a list of Packs: its rows.
  struct BatchRows
  {
    [[nodiscard]] Pack &
    pack(const std::uint32_t batch, const std::size_t row) const
    {
      return packs[(slots.empty() ? batch : slots[batch]) * n_rows + row];
    }

    [[nodiscard]] double &
    value(const std::uint32_t place, const std::size_t row) const
    {
      return lane(pack(place / n_lanes, row), place % n_lanes);
    }

    std::span<Pack> packs;
    std::size_t     n_rows;

    /// Where each batch lies in the array. Empty if they lie in order.
    std::span<const std::uint32_t> slots{};
  };

  template <typename Batch>
  BatchRows
  rows_of(const std::span<Batch> batches, const std::span<const std::uint32_t> slots = {})
  {
    static_assert(sizeof(Batch) % sizeof(Pack) == 0, "A batch is made of Packs alone.");
    constexpr std::size_t n_rows = sizeof(Batch) / sizeof(Pack);
    return {{reinterpret_cast<Pack *>(batches.data()), batches.size() * n_rows}, n_rows, slots};
  }

  struct RowRange
  {
    std::size_t begin;
    std::size_t end;
  };

  /// Keeps the ghost cells' batches current.
  class Halo
  {
  public:
    Halo(const CellSides &sides, const GhostExchange &ghosts);

    /// Collective. Copies these rows from the cells' owners.
    void
    update(const BatchRows &batches, RowRange rows, const CellSubset &subset = {});

    /// The two halves of update(). Work in between hides the messages' way. It may change the owned
    /// cells, and sees the ghosts' old values.
    void
    begin_update(const BatchRows &batches, RowRange rows, const CellSubset &subset);
    void
    finish_update();

    const GhostExchange &ghosts;

  private:
    const CellSides    &sides;
    std::vector<double> sent;
    std::vector<double> received;

    PendingMessages messages;
    BatchRows       target{};
    RowRange        target_rows{};
    CellSubset      target_cells;
  };
} // namespace relaxflow::internal
