#pragma once

#include <relaxflow/internal/split/cell_kernels.h>

// The cells' part of local time steps; see TimeLevels and doc/local-steps.md. Each level has sweeps
// of its own, which add the fluxes of its faces to w. A cell's q follows w only when its step is
// complete. Until then it moves at the rate that the predictor gave it.

namespace relaxflow::internal
{
  /// The parts of a batch that have one level; see WholeCells.
  class PartsOfLevel
  {
  public:
    PartsOfLevel(const Layout &layout, const std::uint32_t batch, const int level)
      : spans(&layout.time_levels->spans[std::size_t{batch} * (1 + layout.sides.n_sides)])
      , span(1 << level)
    {
    }

    template <typename Values>
    [[nodiscard]] Values
    of_cells(const Values &values) const
    {
      return select(spans[0] == span, values, Values{});
    }

    template <typename Values>
    [[nodiscard]] Values
    of_side(const int side, const Values &values) const
    {
      return select(spans[1 + side] == span, values, Values{});
    }

    const Pack *const spans; ///< See TimeLevels::spans.
    const Pack        span;
  };

  template <typename Law, bool is_cartesian>
  class LocalSteps
  {
  public:
    explicit LocalSteps(SplitBatches<Law, is_cartesian> &batches)
      : batches(batches)
      , layout(batches.setup.layout)
      , underway(layout.time_levels ? layout.sides.n_owned_batches : 0)
    {
      for (std::uint32_t batch = 0; batch < underway.size(); ++batch)
        is_finest.push_back(layout.time_levels->nearby[0][batch] == 1);
    }

    /// Before the first sweep of a step of the highest level.
    RELAXFLOW_KERNEL void
    begin()
    {
      extremes = {};
      for (std::uint32_t batch = 0; batch < underway.size(); ++batch)
        {
          if (!is_finest[batch])
            {
              assign(underway[batch].start, batches.cells[batch].q);
              assign(underway[batch].diffusion, zeros<Pack, Law::n_components>());
            }
          if (!batches.lines.edges(batch).empty())
            include_data(batches, batch, extremes);
        }
    }

    /// Runs @p sweep, and then gives back their g to the faces of other levels that it has touched.
    template <typename Sweep>
    void
    sparing_other_faces(const int level, const Sweep &sweep)
    {
      spared.clear();
      for_each_mixed(level, [&](const State<Law> &g, const Mask &) { spared.push_back(g); });
      sweep();
      auto earlier = spared.begin();
      for_each_mixed(level,
                     [&](State<Law> &g, const Mask &lanes) { g = select(lanes, g, *earlier++); });
    }

    /// For the cells of a batch that begin a step of this level, once they are predicted.
    RELAXFLOW_KERNEL void
    note_rates(const std::uint32_t batch, const int level, const double time_step)
    {
      const PartsOfLevel parts(layout, batch, level);
      const State<Law>   change = state_in<Law>(batches.work(batch).mean) - batches.cells[batch].q;
      assign(underway[batch].rate,
             select(parts.spans[0] == parts.span, (2 / time_step) * change, underway[batch].rate));
    }

    /// The finest level has the last sweep at any time, so a batch that has no other is updated in
    /// place.
    void
    update(const std::uint32_t   begin,
           const std::uint32_t   end,
           const int             level,
           const StepParameters &step)
    {
      for (std::uint32_t first = begin, last = begin; first < end; first = last)
        {
          while (last < end && is_finest[last] == is_finest[first])
            ++last;
          if (!is_finest[first])
            add_fluxes(first, last, level, step.time_step);
          else
            update_cells(batches, first, last, step, extremes);
        }
    }

    /// Brings q to the time after @p n_done of the finest steps, wherever the next sweeps read it.
    RELAXFLOW_KERNEL void
    catch_up(const unsigned int n_done, const double finest_step)
    {
      const Law          law = batches.law;
      const unsigned int due = TimeLevels::due_after(n_done);
      const Pack         longest_due(0.5 * (due + 1));
      PackedExtremes     found = extremes;
      for (std::uint32_t batch = 0; batch < underway.size(); ++batch)
        {
          if ((layout.time_levels->nearby.back()[batch] & due) == 0 || is_finest[batch])
            continue;
          SplitCells<Law> &cells   = batches.cells[batch];
          Underway        &own     = underway[batch];
          const Pack      &span    = PartsOfLevel(layout, batch, 0).spans[0];
          const Mask       is_done = span <= longest_due;

          State<Law> q = law.primitive(cells.w);
          found.is_admissible =
            found.is_admissible &&
            (!is_done || law.is_admissible_conserved(cells.w - 0.1 * law.conserved(own.start)));
          if (!all(is_done))
            {
              const Pack       age    = Pack(n_done) - span * floor(Pack(n_done) / span);
              const State<Law> midway = own.start + (finest_step * age) * own.rate;
              assign(q, select(is_done, q, select(law.is_admissible(midway), midway, own.start)));
            }
          assign(cells.q, q);
          assign(own.start, select(is_done, q, own.start));
          assign(cells.diffusion, select(is_done, own.diffusion, cells.diffusion));
          assign(own.diffusion, select(is_done, zeros<Pack, Law::n_components>(), own.diffusion));
          PackedExtremes of_batch;
          include_rates(batches, law, batch, own.start, of_batch);
          found.merge(of_batch, is_done);
        }
      extremes = found;
    }

    /// Since begin().
    PackedExtremes extremes;

  private:
    RELAXFLOW_KERNEL void
    add_fluxes(const std::uint32_t begin,
               const std::uint32_t end,
               const int           level,
               const double        time_step)
    {
      for (std::uint32_t batch = begin; batch < end; ++batch)
        {
          const PartsOfLevel parts(layout, batch, level);
          State<Law>        &w         = batches.cells[batch].w;
          State<Law>        &diffusion = underway[batch].diffusion;
          assign(w, w + time_step * rate_of_change(batches, batch, parts));
          assign(diffusion, diffusion + (parts.span / parts.spans[0]) *
                                          rate_of_diffusion(batches, batch, parts));
        }
      for (std::uint32_t batch = begin; batch < end; ++batch)
        if (!batches.lines.edges(batch).empty())
          include_data(batches, batch, extremes);
    }

    struct Underway
    {
      State<Law> start; ///< q at the start of each cell's step.
      State<Law> rate;
      State<Law> diffusion; ///< The part of the step's mean div g that is known so far.
    };

    template <typename Action>
    void
    for_each_mixed(const int level, const Action &action)
    {
      using Mixed = TimeLevels::Mixed;
      for (const auto &[lanes, kind, b] : layout.time_levels->mixed[level])
        if (kind == Mixed::hanging)
          for (unsigned int k = 0; k < layout.sides.n_subfaces; ++k)
            action(batches.relaxed_flux(batches.memory.of_subfaces(b, k)), lanes);
        else
          action(batches.relaxed_flux(kind == Mixed::faces ? FaceMemory::of_faces(b)
                                                           : batches.memory.of_boundary(b)),
                 lanes);
    }

    SplitBatches<Law, is_cartesian> &batches;
    const Layout                    &layout;
    LargeVector<Underway>            underway;
    std::vector<std::uint8_t>        is_finest;
    std::vector<State<Law>>          spared;
  };
} // namespace relaxflow::internal
