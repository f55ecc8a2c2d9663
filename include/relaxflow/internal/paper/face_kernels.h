#pragma once

#include <relaxflow/internal/flux/one_sided_grp.h>
#include <relaxflow/internal/paper/batches.h>

namespace relaxflow::internal
{
  /// The traces of the gathered cells. The offset is a length if the normal is an Axis.
  template <typename Law, bool is_cartesian, typename Offset, typename Normal>
  Trace<Law>
  gather_trace(const Batches<Law, is_cartesian> &batches,
               const Gather                     &gather,
               const Offset                     &offset,
               const Normal                     &normal)
  {
    using Cells       = CellBatch<Law, is_cartesian>;
    constexpr int dim = Law::dimension;

    Trace<Law> trace;
    trace.mean     = gather(batches.member(&Cells::q));
    trace.gradient = gather(batches.member(&Cells::dq));
    const auto dv  = gather(batches.member(&Cells::dv));

    if constexpr (std::is_empty_v<Normal>)
      {
        trace.q = trace.mean + offset * dot(normal, trace.gradient);
        trace.v = gather(batches.member(&Cells::v, Normal::index)) + offset * dot(normal, dv);
      }
    else
      {
        const auto v = gather(batches.member(&Cells::v));
        trace.q      = trace.mean + dot(offset, trace.gradient);
        if constexpr (is_cartesian)
          trace.v =
            dot(normal, v + make_vector<dim>([&](const int d) { return offset[d] * dv[d]; }));
        else
          trace.v = dot(normal, v + dot(offset, dv));
      }

    if constexpr (is_cartesian)
      trace.divergence = sum_of<dim>([&](const int d) { return dv[d]; });
    else
      trace.divergence = sum_of<dim>([&](const int d) { return dv[d][d]; });

    if (batches.has_source()) [[unlikely]]
      trace.divergence =
        trace.divergence - gather([&](const std::uint32_t b) { return batches.source(b); });
    return trace;
  }

  /// Records the solution between two cells with these means, or the safeguard's in its place.
  /// Returns whether the safeguard acted.
  template <typename Law, typename Normal>
  bool
  record_face(const Law               &law,
              const FaceSolution<Law> &solution,
              const State<Law>        &left,
              const State<Law>        &right,
              const Normal            &normal,
              const Vector<Pack, 2>   &lambdas,
              FaceRecord<Law>         &record)
  {
    const Mask is_safe = has_admissible_states(law, solution) &&
                         leaves_admissible(law, left, solution.half_v, normal, lambdas[0]) &&
                         leaves_admissible(law, right, solution.half_v, normal, -lambdas[1]);

    record.assign(solution, select(is_safe, Pack(0.), Pack(0.5)));
    if (all(is_safe)) [[likely]]
      return false;
    fall_back(law, left, right, normal, is_safe, record.solution);
    return true;
  }

  template <typename Law, bool is_cartesian>
  RELAXFLOW_KERNEL void
  solve_faces(Batches<Law, is_cartesian> &batches,
              const std::uint32_t         begin,
              const std::uint32_t         end,
              const StepParameters        step)
  {
    // A copy cannot alias the records, so its constants stay in registers.
    const Law       law      = batches.law;
    const Schedule &schedule = batches.schedule;

    for (std::uint32_t b = begin; b < end; ++b)
      {
        const Schedule::FaceBatch &faces    = schedule.faces[b];
        const auto                &geometry = batches.geometry.faces[b];
        const auto                 solve    = [&](const auto &normal) {
          const auto left = gather_trace(batches, faces.left, geometry.offsets[0], normal);
          const auto right = gather_trace(batches, faces.right, geometry.offsets[1], normal);
          batches.prefetch_cells(b);
          prefetch_ahead(schedule.faces, b);
          const auto solution = imex_grp(law, left, right, normal, step);
          batches.prefetch_cells(b);
          prefetch_ahead(batches.geometry.faces, b);
          if (record_face(law, solution, left.mean, right.mean, normal,
                                             step.time_step * geometry.surface_ratios, batches.records[faces.record]))
            batches.has_safeguarded = true;
        };

        if constexpr (is_cartesian)
          unroll<Law::dimension>([&](const auto d) {
            if (faces.axis == d)
              solve(Axis<d>());
          });
        else
          solve(geometry.normal);
      }
  }

  template <typename Law>
  void
  orient(FaceSolution<Law> &solution, const Pack &orientation)
  {
    solution.half_v = orientation * solution.half_v;
    solution.full_v = orientation * solution.full_v;
  }

  /// Solves each subface, and gives the coarse cell their mean, which conserves.
  template <typename Law, bool is_cartesian>
  RELAXFLOW_KERNEL void
  solve_hanging_faces(Batches<Law, is_cartesian> &batches,
                      const std::uint32_t         b,
                      const StepParameters        step)
  {
    constexpr int n_subfaces = HangingGeometry<Law::dimension>::n_subfaces;
    const auto   &faces      = batches.schedule.hanging[b];
    const auto   &geometry   = batches.geometry.hanging[b];

    Vector<Trace<Law>, n_subfaces> fine;
#pragma GCC unroll 1
    for (int k = 0; k < n_subfaces; ++k)
      fine[k] = gather_trace(batches, faces.fine[k], geometry.subfaces[k].offsets[1],
                             geometry.subfaces[k].normal);
    const auto fine_v =
      sum_of<n_subfaces>([&](const int k) { return geometry.shares[k] * fine[k].v; });

#pragma GCC unroll 1
    for (int k = 0; k < n_subfaces; ++k)
      {
        const auto &subface = geometry.subfaces[k];
        Trace<Law> coarse = gather_trace(batches, faces.coarse, subface.offsets[0], subface.normal);
        // A box has no slope of v . n along its side, but the fine cells show it.
        if constexpr (is_cartesian)
          coarse.v = coarse.v + (fine[k].v - fine_v);

        FaceRecord<Law> &record = batches.records[faces.fine_records[k]];
        if (record_face(batches.law, imex_grp(batches.law, coarse, fine[k], subface.normal, step),
                        coarse.mean, fine[k].mean, subface.normal,
                        step.time_step * subface.surface_ratios, record))
          batches.has_safeguarded = true;
        orient(record.solution, geometry.orientation);
      }

    const auto record = [&](const int k) -> auto &
    {
      return batches.records[faces.fine_records[k]];
    };
    const auto mean = [&](const auto member) {
      return sum_of<n_subfaces>(
        [&](const int k) { return geometry.shares[k] * (record(k).solution.*member); });
    };
    using Solution = FaceSolution<Law>;
    batches.records[faces.coarse_record].assign(
      {mean(&Solution::half_v), mean(&Solution::half_q), mean(&Solution::full_v),
       mean(&Solution::full_q)},
      sum_of<n_subfaces>([&](const int k) { return record(k).safeguarded; }));
  }

  /// The solution for the outward normal.
  template <typename Law, bool is_cartesian>
  RELAXFLOW_KERNEL FaceRecord<Law>
                   solve_boundary_faces(const Batches<Law, is_cartesian> &batches,
                                        const std::uint32_t               b,
                                        const StepParameters             &step)
  {
    const Law               &law       = batches.law;
    const auto              &faces     = batches.schedule.boundary[b];
    const auto              &geometry  = batches.geometry.boundary[b];
    const BoundaryCondition &condition = *batches.setup.layout.conditions[faces.boundary];
    const State<Law>         data      = batches.boundary_data(b, 0);

    const Trace<Law> inside = gather_trace(batches, faces.cells, geometry.offset, geometry.normal);
    const OneSidedGrp<Law> problem(law, condition.closure(), inside, geometry.normal, step);
    FaceSolution<Law>      solution = problem.solve(data, batches.boundary_data(b, 1));

    const Pack lambda = step.time_step * geometry.surface_ratio;
    const Mask is_safe =
      has_admissible_states(law, solution) && law.is_admissible(inside.q) &&
      leaves_admissible(law, inside.mean, solution.half_v, geometry.normal, lambda);
    if (!all(is_safe))
      {
        const State<Law> outside =
          first_order_state(law, condition.closure(), inside.mean, data, geometry.normal);
        const State<Law> flux =
          first_order_flux(law, condition.closure(), inside.mean, data, geometry.normal,
                           dot(geometry.offset, geometry.normal), lambda);
        fall_back(law, inside.mean, outside, geometry.normal, is_safe, solution);
        solution.half_v = select(is_safe, solution.half_v, flux);
        solution.full_v = select(is_safe, solution.full_v, flux);
      }
    return {solution, select(is_safe, Pack(0.), Pack(1.))};
  }
} // namespace relaxflow::internal
