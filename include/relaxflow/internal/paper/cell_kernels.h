#pragma once

#include <relaxflow/internal/paper/batches.h>
#include <relaxflow/internal/sweep/packed_extremes.h>

namespace relaxflow::internal
{
  /// What a batch of cells makes of its faces' solutions half-way through the step.
  template <typename Law>
  struct FaceSums
  {
    State<Law>  divergence; ///< Of v.
    State<Law>  q;
    Tensor<Law> gradient; ///< Of q.
  };

  /// Sums the faces' solutions, and sets the unlimited slopes from those at the step's end.
  /// For a cell that is no box, dv[d][0] receives only the flux through sides 2d and 2d + 1,
  /// from which limit_slopes() makes the slopes.
  template <typename Law, bool is_cartesian>
  FaceSums<Law>
  sum_faces(Batches<Law, is_cartesian> &batches, const std::uint32_t batch)
  {
    using Solution    = FaceSolution<Law>;
    constexpr int dim = Law::dimension;

    const auto   &geometry = batches.geometry.cells[batch];
    const Gather *gathers  = &batches.schedule.solutions[std::size_t{batch} * 2 * dim];
    const auto    on_sides = [&, records = batches.records.data()](State<Law> Solution::*member) {
      return make_vector<dim>([&](const int d) {
        return make_vector<2>([&](const int end) {
          return gathers[2 * d + end]([&](const std::uint32_t r) -> auto    &{
            return records[r].solution.*member;
          });
        });
      });
    };

    const auto outflow = [&](const auto &v, const int d) {
      if constexpr (is_cartesian)
        return geometry[d] * (v[d][1] - v[d][0]);
      else
        return dot(geometry[d].flux_weights, v[d]);
    };
    const auto gradient = [&](const auto &q) {
      return make_vector<dim>([&](const int k) {
        if constexpr (is_cartesian)
          return geometry[k] * (q[k][1] - q[k][0]);
        else // The weights add up to zero, so the first side may serve as the origin.
          return sum_of<2 * dim - 1>([&](const int i) {
            const int side = i + 1;
            return geometry[side / 2].gradient_weights[side % 2][k] *
                   (q[side / 2][side % 2] - q[0][0]);
          });
      });
    };

    auto &cells       = batches.cells[batch];
    cells.dq          = gradient(on_sides(&Solution::full_q));
    const auto full_v = on_sides(&Solution::full_v);
    unroll<dim>([&](const int d) {
      if constexpr (is_cartesian)
        cells.dv[d] = outflow(full_v, d);
      else
        cells.dv[d][0] = outflow(full_v, d);
    });

    const auto half_v     = on_sides(&Solution::half_v);
    const auto divergence = sum_of<dim>([&](const int d) { return outflow(half_v, d); });
    const auto half_q     = on_sides(&Solution::half_q);
    return {divergence,
            (0.5 / dim) * sum_of<dim>([&](const int d) { return half_q[d][0] + half_q[d][1]; }),
            gradient(half_q)};
  }

  /// Puts v back into inviscid equilibrium in cells with a safeguarded face, as it no longer
  /// belongs to their w. Returns the number of such faces.
  template <typename Law, bool is_cartesian>
  [[gnu::noinline]] double
  reset_safeguarded_cells(Batches<Law, is_cartesian> &batches, const std::uint32_t batch)
  {
    constexpr int n_sides = 2 * Law::dimension;
    const Pack    count   = sum_of<n_sides>([&](const int side) {
      return batches.schedule
        .solutions[std::size_t{batch} * n_sides + side]([&](const std::uint32_t r) -> auto      &{
          return batches.records[r].safeguarded;
        });
    });
    if (all(count == Pack(0.)))
      return 0;

    auto &cells = batches.cells[batch];
    cells.v     = select(count > Pack(0.), batches.law.flux(cells.q), cells.v);
    return sum_of_lanes(select(batches.setup.layout.volumes[batch] > Pack(0.), count, Pack(0.)));
  }

  /// Advances the means of w and v. Returns the number of safeguarded faces.
  template <typename Law, bool is_cartesian>
  RELAXFLOW_KERNEL double
  update_cells(Batches<Law, is_cartesian> &batches,
               const std::uint32_t         begin,
               const std::uint32_t         end,
               const StepParameters        step,
               PackedExtremes             &extremes)
  {
    const Law    law = batches.law;
    const double dt  = step.time_step;
    // The trapezoidal rule in the GRP scheme, and backward Euler in the upwind ones.
    const double implicitness = step.face_time_step > 0 ? 0.5 : 1;

    double safeguarded = 0;
    for (std::uint32_t batch = begin; batch < end; ++batch)
      {
        constexpr std::size_t n_sides = 2 * Law::dimension;
        unroll<n_sides>([&](const int side) {
          prefetch_ahead(batches.schedule.solutions, batch * n_sides + side, 8 * n_sides);
        });
        if constexpr (is_cartesian)
          prefetch_ahead(batches.geometry.cells, batch);

        auto         &cells = batches.cells[batch];
        FaceSums<Law> faces = sum_faces(batches, batch);
        if (batches.has_source()) [[unlikely]]
          faces.divergence = faces.divergence - batches.source(batch);

        const State<Law> w = cells.w - dt * faces.divergence;
        const State<Law> q = law.primitive(w);

        const auto stiffness = step.relaxation.stiffness(law.diffusivity(faces.q));
        const Pack stiff     = dt * stiffness.rate;
        const Pack implicit  = implicitness * stiff;
        const auto dw        = make_vector<Law::dimension>(
          [&](const int d) { return law.conserved_increment(faces.q, faces.gradient[d]); });
        const Tensor<Law> transported =
          cells.v + (stiff - implicit) * (law.flux(cells.q) - cells.v) -
          (dt * stiffness.speed * stiffness.speed) * dw -
          (step.relaxation.viscous_share * stiff) * law.viscous_flux(faces.q, faces.gradient);

        cells.v = relax(transported, law.flux(q), implicit);
        cells.w = w;
        cells.q = q;
        extremes.include(law, q);
        if (batches.has_safeguarded) [[unlikely]]
          safeguarded += reset_safeguarded_cells(batches, batch);
      }
    return safeguarded;
  }
} // namespace relaxflow::internal
