#pragma once

#include <relaxflow/internal/layout/layout.h>

namespace relaxflow::internal
{
  /// The order of the passes that precede the faces in a step of split grp. Each pass reads what
  /// the one before has left in a cell's neighbours, and runs on a batch only when a face is about
  /// to need it. So few batches are under way at a time, and their workspaces stay in the cache.
  class Pipeline
  {
  public:
    static constexpr int n_passes = 4;

    /// The parts that come before the first stage; see #ends.
    static constexpr int n_early_parts = n_passes + 1;

    /// Where a part of each list of #order ends.
    using Ends = std::array<std::uint32_t, n_passes>;

    Pipeline(const Layout &layout, const GhostExchange &ghosts);

    /// For each pass, the owned batches.
    std::array<std::vector<std::uint32_t>, n_passes> order;

    /// Part p < n_passes takes the cells that other processes need through pass p, whose results
    /// are then exchanged. Meanwhile, part p + 1 takes the cells behind them through the passes up
    /// to p, which need none of those results. Part n_early_parts + s does what stage s of the
    /// Schedule needs.
    std::vector<Ends> ends;

    /// For each entry of the first pass's list, a batch that is read for the first time there or
    /// soon after, and so is worth a prefetch.
    std::vector<std::uint32_t> upcoming;

    /// For each part, the TimeLevels that need any of it. Empty without such.
    std::vector<TimeLevels::Set> levels;

    /// For each batch, ghosts included, the workspace that it uses while it is under way.
    std::vector<std::uint32_t> slots;
    std::uint32_t              n_slots = 0;
  };
} // namespace relaxflow::internal
