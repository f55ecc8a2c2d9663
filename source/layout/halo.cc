#include <relaxflow/internal/layout/halo.h>
#include <relaxflow/internal/mesh/ghost_exchange.h>

#include <cassert>

namespace relaxflow::internal
{
  Halo::Halo(const CellSides &sides, const GhostExchange &ghosts)
    : ghosts(ghosts)
    , sides(sides)
  {
  }

  void
  Halo::update(const BatchRows &batches, const RowRange rows)
  {
    assert(rows.begin < rows.end && rows.end <= batches.n_rows);
    const std::size_t   width    = rows.end - rows.begin;
    const auto          cells    = ghosts.sent_cells();
    const std::uint32_t n_ghosts = sides.grid.cells.size() - sides.grid.n_owned_cells;
    sent.resize(cells.size() * width);
    received.resize(n_ghosts * width);

    for (std::size_t c = 0; c < cells.size(); ++c)
      {
        const double *first = &batches.value(cells[c], rows.begin);
        for (std::size_t i = 0; i < width; ++i)
          sent[c * width + i] = first[i * n_lanes];
      }
    ghosts.exchange(width, sent, received);
    for (std::uint32_t c = 0; c < n_ghosts; ++c)
      {
        double *first = &batches.value(sides.n_owned_batches * n_lanes + c, rows.begin);
        for (std::size_t i = 0; i < width; ++i)
          first[i * n_lanes] = received[c * width + i];
      }
  }
} // namespace relaxflow::internal
