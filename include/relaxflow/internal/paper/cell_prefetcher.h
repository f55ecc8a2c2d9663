#pragma once

#include <relaxflow/internal/layout/schedule.h>

namespace relaxflow::internal
{
  /// Asks for the cells that the faces will soon read, a few cache lines at a time. To ask for
  /// a whole batch at once fills the processor's queue of misses, and stalls all other loads.
  template <typename Cells, int pieces_per_batch>
  class CellPrefetcher
  {
  public:
    CellPrefetcher(const Schedule &schedule, const std::span<const Cells> cells)
      : schedule(schedule)
      , cells(cells)
    {
    }

    void
    rewind()
    {
      next = 0;
    }

    /// To be called twice while face batch @p b is solved.
    void
    advance(const std::uint32_t b)
    {
      const std::size_t due = std::size_t{schedule.reads_due[b]} * pieces_per_batch;
      const std::size_t end = std::min(due + lead, schedule.first_reads.size() * pieces_per_batch);
      while (next < end)
        {
          if (const std::uint32_t batch = schedule.first_reads[next / pieces_per_batch];
              batch < cells.size())
            prefetch(reinterpret_cast<const Piece *>(&cells[batch])[next % pieces_per_batch]);
          if (++next >= due)
            return;
        }
    }

  private:
    using Piece = std::array<char, sizeof(Cells) / pieces_per_batch>;

    static constexpr std::size_t lead = 6 * pieces_per_batch;

    const Schedule        &schedule;
    std::span<const Cells> cells;
    std::size_t            next = 0;
  };
} // namespace relaxflow::internal
