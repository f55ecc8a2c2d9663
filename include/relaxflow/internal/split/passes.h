#pragma once

#include <relaxflow/internal/split/differences.h>

// The four passes of the Pipeline. The first two predict the means of q after half the step, with
// no Riemann solver. The other two reconstruct those on the sides.

namespace relaxflow::internal
{
  /// Half a step of Euler's method, with slopes of second order.
  template <typename Law, bool is_cartesian>
  RELAXFLOW_KERNEL void
  guess(SplitBatches<Law, is_cartesian>     &batches,
        const std::span<const std::uint32_t> list,
        const double                         half_step)
  {
    const Law law = batches.law;
    for (const std::uint32_t &batch : list)
      {
        batches.prefetch_after(batch, 0);
        const SplitCells<Law> &cells = batches.cells[batch];
        Workspace<Law>        &work  = batches.work(batch);
        const LineCalculus     calculus(batches.lines.cells[batch]);

        const auto differences = side_differences(batches, batch, batches.primitives(),
                                                  {.stage = 0, .extrapolates = true});
        const auto slopes      = calculus.slopes(differences);
        work.first_bends       = calculus.bends(differences, slopes);

        State<Law> gain = cells.diffusion;
        if (!batches.setup.forcing.source.empty()) [[unlikely]]
          gain = gain + batches.setup.forcing.template source_in<Law>(batch);
        work.forcing = law.primitive_increment(cells.q, gain);
        work.first_guess =
          cells.q + half_step * (work.forcing - law.convection(cells.q, calculus.gradient(slopes)));
      }
  }

  /// Where the flow is rough, half a step with limited slopes, as in Hancock's scheme.
  template <typename Law, bool is_cartesian>
  RELAXFLOW_KERNEL State<Law>
                   limited_rate(SplitBatches<Law, is_cartesian> &batches, const std::uint32_t batch)
  {
    return batches.law.convection(
      batches.cells[batch].q,
      LineCalculus(batches.lines.cells[batch]).gradient(limited_slopes(batches, batch)));
  }

  /// Takes the half step again, with the guess's rate of change and slopes of fourth order. That
  /// keeps waves from growing which the flux hardly damps.
  template <typename Law, bool is_cartesian>
  RELAXFLOW_KERNEL void
  predict(SplitBatches<Law, is_cartesian>     &batches,
          const std::span<const std::uint32_t> list,
          const double                         half_step,
          const ViscousRelaxation              relaxation)
  {
    using Work    = Workspace<Law>;
    const Law law = batches.law;
    for (const std::uint32_t batch : list)
      {
        const State<Law>  &q    = batches.cells[batch].q;
        Work              &work = batches.work(batch);
        const LineCalculus calculus(batches.lines.cells[batch]);

        const auto differences = side_differences(
          batches, batch, batches.in_work(&Work::first_guess), {.stage = 1, .extrapolates = true});

        auto            slopes = calculus.slopes(differences);
        const auto      beyond = bends_beyond(batches, batch, &Work::first_bends);
        Variations<Law> variations;
        unroll<Law::dimension>([&](const int d) {
          variations.add_line(slopes[d], {{beyond[2 * d], work.first_bends[d], beyond[2 * d + 1]}});
          slopes[d] =
            slopes[d] - (1. / 12) * calculus.where_straight(beyond[2 * d + 1] - beyond[2 * d]);
        });
        work.roughness =
          roughness_of(law, q, variations, batches.setup.limiter_parameter.has_value());

        State<Law> rate = law.convection(work.first_guess, calculus.gradient(slopes));
        if (const Pack &share = work.roughness.limiting; !all(share == Pack(0.)))
          {
            const State<Law> limited = limited_rate(batches, batch);
            rate = select(share == Pack(1.), limited, rate + share * (limited - rate));
          }

        const State<Law> mean = q + half_step * (work.forcing - rate);
        work.mean             = extend(law, select(law.is_admissible(mean), mean, q));
        if (batches.is_viscous)
          work.diffusion_time = relaxation.diffusion_time(law.diffusivity(state_in<Law>(work.mean)),
                                                          batches.lines.cells[batch].stiffness);
      }
  }

  /// Stands for the first two passes where no time passes and the roughness is given.
  template <typename Law, bool is_cartesian>
  RELAXFLOW_KERNEL void
  adopt(SplitBatches<Law, is_cartesian>     &batches,
        const std::span<const std::uint32_t> list,
        const std::span<const Roughness>     roughness)
  {
    for (const std::uint32_t &batch : list)
      {
        batches.prefetch_after(batch, 1);
        Workspace<Law> &work = batches.work(batch);
        work.mean            = extend(batches.law, batches.cells[batch].q);
        work.roughness       = roughness[batch];
      }
  }

  /// The gradient of the predicted means, and the part of each trace that a cell knows by itself.
  template <typename Law, bool is_cartesian>
  RELAXFLOW_KERNEL void
  differentiate(SplitBatches<Law, is_cartesian> &batches, const std::span<const std::uint32_t> list)
  {
    using Work = Workspace<Law>;
    for (const std::uint32_t batch : list)
      {
        Work              &work = batches.work(batch);
        const LineCalculus calculus(batches.lines.cells[batch]);

        const auto differences = side_differences(batches, batch, batches.in_work(&Work::mean),
                                                  {.stage = 1, .extrapolates = true});
        const auto slopes      = calculus.slopes(differences);
        const auto bends       = calculus.where_straight(calculus.bends(differences, slopes));
        const auto mean        = work.mean;
        work.gradient          = calculus.gradient(slopes);
        unroll<Law::dimension>([&](const int d) {
          work.bends[d]     = state_in<Law>(bends[d]);
          const auto middle = mean + 0.1 * bends[d];
          for (const int side : {2 * d, 2 * d + 1})
            work.traces[side] = state_in<Law>(middle + calculus.to_side(slopes, side));
        });
      }
  }

  template <typename Law, bool is_cartesian>
  RELAXFLOW_KERNEL void
  limit_traces(SplitBatches<Law, is_cartesian> &batches,
               const std::uint32_t              batch,
               const Limiter                    limiter)
  {
    Workspace<Law>    &work = batches.work(batch);
    const LineCalculus calculus(batches.lines.cells[batch]);
    const Tensor<Law>  slopes = limited_slopes(batches, batch, limiter);
    unroll<2 * Law::dimension>([&](const int side) {
      const State<Law> limited = state_in<Law>(work.mean) + calculus.to_side(slopes, side);
      work.traces[side] = limited + (1. - work.roughness.limiting) * (work.traces[side] - limited);
    });
  }

  /// Completes the traces. With the bends c of the cells behind, here and ahead, a trace is
  /// mean + slope / 2 + (2 c_behind + 6 c - 3 c_ahead) / 60, the upwind formula of fifth order.
  template <typename Law, bool is_cartesian>
  RELAXFLOW_KERNEL void
  reconstruct(SplitBatches<Law, is_cartesian>     &batches,
              const std::span<const std::uint32_t> list,
              const Limiter                        limiter)
  {
    constexpr int n_sides = 2 * Law::dimension;
    for (const std::uint32_t batch : list)
      {
        Workspace<Law> &work   = batches.work(batch);
        const auto      beyond = bends_beyond(batches, batch, &Workspace<Law>::bends);
        unroll<n_sides>([&](const int side) {
          work.traces[side] =
            work.traces[side] + (1. / 30) * beyond[side ^ 1] - (1. / 20) * beyond[side];
        });
        if (!all(work.roughness.limiting == Pack(0.)))
          limit_traces(batches, batch, limiter);

        Mask is_admissible(true);
        unroll<n_sides>([&](const int side) {
          is_admissible = is_admissible && batches.law.is_admissible(work.traces[side]);
        });
        if (!all(is_admissible)) [[unlikely]]
          for (State<Law> &trace : work.traces.entries)
            trace = select(is_admissible, trace, state_in<Law>(work.mean));
      }
  }

  /// The gradient of q that the traces stand for: of fourth order, or limited.
  template <typename Law, bool is_cartesian>
  Tensor<Law>
  reconstructed_gradient(SplitBatches<Law, is_cartesian> &batches, const std::uint32_t batch)
  {
    const Workspace<Law> &work = batches.work(batch);
    const LineCalculus    calculus(batches.lines.cells[batch]);
    const auto            beyond = bends_beyond(batches, batch, &Workspace<Law>::bends);
    const Tensor<Law>     gradient =
      make_vector<Law::dimension>([&](const int d) { return state_in<Law>(work.gradient[d]); }) -
      calculus.gradient(make_vector<Law::dimension>(
        [&](const int d) { return (1. / 12) * (beyond[2 * d + 1] - beyond[2 * d]); }));
    if (all(work.roughness.limiting == Pack(0.)))
      return gradient;
    return gradient +
           work.roughness.limiting * (calculus.gradient(limited_slopes(batches, batch)) - gradient);
  }
} // namespace relaxflow::internal
