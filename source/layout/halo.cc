#include <relaxflow/internal/layout/halo.h>

#include <cassert>

namespace relaxflow::internal
{
  Halo::Halo(const CellSides &sides, const GhostExchange &ghosts)
    : ghosts(ghosts)
    , sides(sides)
  {
  }

  void
  Halo::update(const BatchRows &batches, const RowRange rows, const CellSubset &subset)
  {
    begin_update(batches, rows, subset);
    finish_update();
  }

  void
  Halo::begin_update(const BatchRows &batches, const RowRange rows, const CellSubset &subset)
  {
    assert(rows.begin < rows.end && rows.end <= batches.n_rows && messages.requests.empty());
    const std::size_t width = rows.end - rows.begin;
    const auto        cells = ghosts.sent_cells();

    // The buffers only grow, as the passes of a step take turns with different widths.
    sent.resize(std::max(sent.size(), cells.size() * width));
    received.resize(
      std::max(received.size(), (sides.grid.cells.size() - sides.grid.n_owned_cells) * width));

    double *next = sent.data();
    for (const std::uint32_t cell : cells)
      if (subset.has(cell))
        {
          const double *first = &batches.value(cell, rows.begin);
          for (std::size_t i = 0; i < width; ++i)
            *next++ = first[i * n_lanes];
        }
    messages     = ghosts.begin_exchange(width, sent, received, subset);
    target       = batches;
    target_rows  = rows;
    target_cells = subset;
  }

  void
  Halo::finish_update()
  {
    messages.wait();
    const std::size_t width   = target_rows.end - target_rows.begin;
    const std::size_t n_owned = sides.grid.n_owned_cells;
    const double     *next    = received.data();
    for (std::size_t cell = n_owned; cell < sides.grid.cells.size() && width > 0; ++cell)
      if (target_cells.has(cell))
        {
          double *first =
            &target.value(sides.n_owned_batches * n_lanes + cell - n_owned, target_rows.begin);
          for (std::size_t i = 0; i < width; ++i)
            first[i * n_lanes] = *next++;
        }
    target_rows = {};
  }
} // namespace relaxflow::internal
