#pragma once

#include <relaxflow/internal/layout/schedule.h>

#include <optional>

namespace relaxflow::internal
{
  class Communicator;
  class GhostExchange;

  /// The levels of local time steps. A cell or a face of level k takes steps that are 2^k times the
  /// finest. A face has the lower level of its cells. Levels follow from the cells' sizes alone, so
  /// they depend neither on the flow nor on the number of processes.
  struct TimeLevels
  {
    /// Bit k stands for level k.
    using Set = std::uint8_t;

    /// How many cells from its faces a level reads.
    static constexpr int reach = 4;

    /// The levels whose steps end after @p n_done of the finest steps.
    static constexpr unsigned int
    due_after(const unsigned int n_done)
    {
      return n_done ^ (n_done - 1);
    }

    /// What the cells' sums and the partly filled batches add to the work.
    static constexpr double overhead = 1.2;

    /// Collective. The level that each cell's own size allows.
    static std::vector<int>
    by_size(std::span<const double> surface_ratios,
            int                     highest_level,
            const Communicator     &communicator);

    /// A batch of faces in which only some lanes have a level.
    struct Mixed
    {
      enum Kind
      {
        faces,
        hanging,
        boundary
      };

      Mask          lanes;
      Kind          kind;
      std::uint32_t index;
    };

    /// Collective. Nothing if all cells would have one level, or if local steps would take more
    /// than @p largest_work.
    static std::optional<TimeLevels>
    find(const CellSides        &sides,
         const Schedule         &schedule,
         std::span<const double> surface_ratios,
         int                     highest_level,
         double                  largest_work,
         const GhostExchange    &ghosts,
         const Communicator     &communicator);

    int depth = 0; ///< The highest level that any process has.

    /// The cells' updates in one step of that level, over all processes.
    std::uint64_t updates = 0;

    /// The estimated cost of such a step, over that of 2^depth steps of all cells.
    double work = 1;

    /// For each owned batch, 2^level of its cells and then of each of their sides.
    LargeVector<Pack> spans;

    /// For each owned batch: entry d has the levels whose faces lie within d cells of it, and entry
    /// 0 those of its cells too.
    std::array<std::vector<Set>, reach + 1> nearby;

    /// For each of Grid::cells, the levels that read it.
    std::vector<Set> readers;

    /// For each batch of the Schedule.
    std::vector<Set> faces;
    std::vector<Set> hanging;
    std::vector<Set> boundary;

    /// For each level.
    std::vector<std::vector<Mixed>> mixed;
  };
} // namespace relaxflow::internal
