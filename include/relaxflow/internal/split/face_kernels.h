#pragma once

#include <relaxflow/internal/flux/safeguard.h>
#include <relaxflow/internal/split/batches.h>

namespace relaxflow::internal
{
  /// What the faces do in one sweep.
  struct FaceTask
  {
    enum Kind
    {
      look,        ///< The viscous flux is G itself, and the FaceMemory stays as it is.
      equilibrate, ///< G goes into the FaceMemory.
      advance      ///< The g of the FaceMemory relaxes towards G.
    };

    Kind kind;

    /// By default, of no length.
    StepParameters step{.relaxation = {}, .is_guarded = false};
  };

  template <typename Law, bool is_cartesian>
  FaceView<Law>
  gather_view(const SplitBatches<Law, is_cartesian> &batches,
              const Gather                          &gather,
              const State<Law>                      &trace)
  {
    using Work        = Workspace<Law>;
    const auto shares = gather(batches.in_work([](const Work &work) {
      return Vector<Pack, 4>{{work.roughness.limiting, work.roughness.compression,
                              work.roughness.shock, work.diffusion_time}};
    }));
    return {trace,
            gather(batches.in_work(&Work::mean)),
            gather(batches.in_work(&Work::gradient)),
            {shares[0], shares[1], shares[2]},
            shares[3]};
  }

  /// The scalar product of two viscous fluxes. A gas's heat flux counts over its speed of sound.
  template <typename Law>
  Pack
  flux_product([[maybe_unused]] const State<Law> &q, const State<Law> &a, const State<Law> &b)
  {
    if constexpr (Law::is_gas)
      {
        const auto heat = [&](const State<Law> &g) {
          return g[Law::last] - dot(Law::velocity(q), Law::velocity(g));
        };
        return dot(Law::velocity(a), Law::velocity(b)) + q[0] / q[Law::last] * heat(a) * heat(b);
      }
    else
      return dot(a, b);
  }

  /// A face's terms of the LagSurvey.
  template <typename Law, typename Normal>
  [[gnu::noinline]] Vector<Pack, LagSurvey::size>
  survey_face(const Law             &law,
              const SplitFluxes<Law> face,
              const Normal           normal,
              const State<Law>       earlier,
              const State<Law>       g)
  {
    const State<Law> whole  = viscous_flux(law, face.q, face.gradient.whole(normal), normal);
    const State<Law> rough  = whole - viscous_flux(law, face.q, face.gradient.smooth, normal);
    const Pack       change = flux_product<Law>(face.q, g - earlier, g - earlier);
    return {{flux_product<Law>(face.q, whole, whole), flux_product<Law>(face.q, rough, rough),
             change, change / (face.diffusion_time * face.diffusion_time),
             (1. - face.limiting) * flux_product<Law>(face.q, whole, g - whole),
             (1. - face.limiting) * flux_product<Law>(face.q, whole, whole)}};
  }

  /// The viscous flux of this sweep: epsilon g_t + g = G, by Euler's implicit method.
  template <typename Law>
  State<Law>
  relaxed(const FaceTask   &task,
          const State<Law> &earlier,
          const State<Law> &unrelaxed,
          const Pack       &diffusion_time)
  {
    return task.kind == FaceTask::advance
             ? earlier + task.step.viscous.share(diffusion_time) * (unrelaxed - earlier)
             : unrelaxed;
  }

  /// Puts the flux of Lax and Friedrichs in the place of one that might drain either cell.
  /// Returns where it did not have to.
  template <typename Law, typename Normal>
  RELAXFLOW_KERNEL Mask
  guard_face(const Law            &law,
             const State<Law>      left,
             const State<Law>      right,
             const Normal          normal,
             const Vector<Pack, 2> lambdas,
             SplitRecord<Law>     &record)
  {
    const Mask is_safe = leaves_admissible(law, left, record.flux, normal, lambdas[0]) &&
                         leaves_admissible(law, right, record.flux, normal, -lambdas[1]);
    if (!all(is_safe))
      record = {select(is_safe, record.flux, lax_friedrichs(law, left, right, normal)),
                select(is_safe, record.viscous, zeros<Pack, Law::n_components>())};
    return is_safe;
  }

  /// A batch of faces between cells.
  template <typename Normal>
  struct FaceSite
  {
    const Gather          &left;
    const Gather          &right;
    const Normal          &normal;
    const Vector<Pack, 2> &surface_ratios;
    std::uint32_t          record;
    std::size_t            memory;
  };

  /// Relaxes the viscous flux of solved faces, and records the sum of both fluxes.
  template <typename Law, bool is_cartesian, typename Normal>
  void
  record_fluxes(SplitBatches<Law, is_cartesian> &batches,
                const Law                       &law,
                const FaceTask                  &task,
                const FaceSite<Normal>          &site,
                const SplitFluxes<Law>          &face)
  {
    SplitRecord<Law> &record = batches.records[site.record];
    State<Law>       &memory = batches.relaxed_flux(site.memory);

    State<Law> g = zeros<Pack, Law::n_components>();
    if (batches.is_viscous)
      {
        g = relaxed<Law>(task, memory,
                         viscous_flux(law, face.q, face.gradient.whole(site.normal), site.normal),
                         face.diffusion_time);
        if (task.step.is_surveyed) [[unlikely]]
          batches.notes[site.record].survey = survey_face(law, face, site.normal, memory, g);
      }
    assign(record.flux, face.convective - g);
    assign(record.viscous, g);

    if (task.step.is_guarded) [[unlikely]]
      {
        const Mask is_safe =
          guard_face(law, site.left(batches.primitives()), site.right(batches.primitives()),
                     site.normal, task.step.time_step * site.surface_ratios, record);
        batches.notes[site.record].safeguarded = select(is_safe, Pack(0.), Pack(0.5));
      }
    if (batches.is_viscous && task.kind != FaceTask::look)
      assign(memory, record.viscous);
  }

  template <typename Law, bool is_cartesian>
  RELAXFLOW_KERNEL void
  solve_faces(SplitBatches<Law, is_cartesian> &batches,
              const std::uint32_t              begin,
              const std::uint32_t              end,
              const FaceTask                   task)
  {
    using Work = Workspace<Law>;

    // A copy cannot alias the records, so its constants stay in registers.
    const Law law = batches.law;
    for (std::uint32_t b = begin; b < end; ++b)
      {
        if (constexpr std::uint32_t lead = 6; b + lead < batches.schedule.faces.size())
          {
            prefetch(batches.schedule.faces[b + lead]);
            prefetch(batches.geometry.faces[b + lead].offsets);
            prefetch(batches.relaxed_flux(FaceMemory::of_faces(b + lead)));
            if constexpr (!is_cartesian)
              {
                prefetch(batches.geometry.faces[b + lead].normal);
                prefetch(batches.lines.face_sides[b + lead]);
              }
          }

        const Schedule::FaceBatch &faces    = batches.schedule.faces[b];
        const auto                &geometry = batches.geometry.faces[b];

        const auto solve = [&](const auto &normal, const Vector<State<Law>, 2> &traces) {
          const FaceSite<std::decay_t<decltype(normal)>> site{
            faces.left,   faces.right,
            normal,       geometry.surface_ratios,
            faces.record, FaceMemory::of_faces(b)};
          const auto left  = gather_view(batches, faces.left, traces[0]);
          const auto right = gather_view(batches, faces.right, traces[1]);
          const auto span  = geometry.offsets[0] - geometry.offsets[1];
          record_fluxes(batches, law, task, site, split_grp(law, left, right, span, normal));
        };

        if constexpr (is_cartesian)
          unroll<Law::dimension>([&](const auto d) {
            const auto traces = [&](const int side) {
              return batches.in_work([side](const Work &work) -> auto & {
                return work.traces[side];
              });
            };
            if (faces.axis == d)
              solve(Axis<d>(), {{faces.left(traces(2 * d + 1)), faces.right(traces(2 * d))}});
          });
        else
          solve(geometry.normal, make_vector<2>([&](const int end) {
                  return batches.lines.face_sides[b][end](batches.in_parts(&Work::traces));
                }));
      }
  }

  /// Turns the subfaces' records the way that cells read them, and gives the coarse cell their
  /// mean, which conserves.
  template <typename Law, bool is_cartesian>
  [[gnu::noinline]] void
  join_subfaces(SplitBatches<Law, is_cartesian> &batches, const std::uint32_t b)
  {
    const auto &faces    = batches.schedule.hanging[b];
    const auto &geometry = batches.geometry.hanging[b];

    SplitRecord<Law> mean{};
    FaceNotes        notes{};
    for (int k = 0; k < geometry.n_subfaces; ++k)
      {
        SplitRecord<Law> &fine = batches.records[faces.fine_records[k]];
        fine = {geometry.orientation * fine.flux, geometry.orientation * fine.viscous};
        mean = {mean.flux + geometry.shares[k] * fine.flux,
                mean.viscous + geometry.shares[k] * fine.viscous};

        const FaceNotes &own = batches.notes[faces.fine_records[k]];
        notes                = {notes.safeguarded + own.safeguarded,
                                notes.survey + geometry.shares[k] * own.survey};
      }
    batches.records[faces.coarse_record] = mean;
    batches.notes[faces.coarse_record]   = notes;
  }

  template <typename Law, bool is_cartesian>
  RELAXFLOW_KERNEL void
  solve_hanging_faces(SplitBatches<Law, is_cartesian> &batches,
                      const std::uint32_t              b,
                      const FaceTask                  &task)
  {
    constexpr int n_subfaces = HangingGeometry<Law::dimension>::n_subfaces;
    const auto   &faces      = batches.schedule.hanging[b];
    const auto   &geometry   = batches.geometry.hanging[b];
    const auto    trace      = [&](const int k) {
      return batches.lines.hanging_sides[b][k](batches.in_parts(&Workspace<Law>::traces));
    };

    const FaceView<Law> whole_side = gather_view(batches, faces.coarse, trace(0));
    const auto          middle     = sum_of<n_subfaces>(
      [&](const int k) { return geometry.shares[k] * geometry.subfaces[k].offsets[0]; });

#pragma GCC unroll 1
    for (int k = 0; k < n_subfaces; ++k)
      {
        const auto      &subface = geometry.subfaces[k];
        FaceView<Law>    coarse  = whole_side;
        const State<Law> moved =
          coarse.trace + (1. - coarse.roughness.limiting) *
                           state_in<Law>(dot(subface.offsets[0] - middle, coarse.gradient));
        coarse.trace = select(batches.law.is_admissible(moved), moved, coarse.trace);

        record_fluxes(batches, batches.law, task,
                      FaceSite<Direction<Law>>{faces.coarse, faces.fine[k], subface.normal,
                                               subface.surface_ratios, faces.fine_records[k],
                                               batches.memory.of_subfaces(b, k)},
                      split_grp(batches.law, coarse,
                                gather_view(batches, faces.fine[k], trace(1 + k)),
                                subface.offsets[0] - subface.offsets[1], subface.normal));
      }
    join_subfaces(batches, b);
  }

  /// Records the fluxes for the outward normal, and returns the state on the faces.
  template <typename Law, bool is_cartesian>
  RELAXFLOW_KERNEL State<Law>
                   solve_boundary_faces(SplitBatches<Law, is_cartesian> &batches,
                                        const std::uint32_t              b,
                                        const FaceTask                  &task)
  {
    using Work                    = Workspace<Law>;
    const Law           &law      = batches.law;
    const auto          &faces    = batches.schedule.boundary[b];
    const auto          &geometry = batches.geometry.boundary[b];
    const BoundaryLinks &links    = batches.lines.boundary[b];
    const Closure        closure  = batches.setup.layout.conditions[faces.boundary]->closure();
    const State<Law>     data     = batches.setup.forcing.template boundary_data<Law>(b, 1);

    const SplitBoundary<Law> boundary(law, closure, data, geometry.normal,
                                      dot(geometry.offset, geometry.normal));
    const FaceView<Law>      inside =
      gather_view(batches, faces.cells, links.traces(batches.in_parts(&Work::traces)));
    const auto on_face =
      inside.gradient +
      links.overhang * (inside.gradient - links.second_cells(batches.in_work(&Work::gradient)));
    SplitFluxes<Law> face = boundary.solve(inside, on_face, geometry.offset);
    face.diffusion_time =
      min(face.diffusion_time,
          task.step.viscous.diffusion_time(
            law.diffusivity(boundary.diffusing_state(state_in<Law>(inside.mean), face.q)),
            links.stiffness));

    State<Law>      &memory = batches.relaxed_flux(batches.memory.of_boundary(b));
    const State<Law> unrelaxed =
      viscous_flux(law, face.q, face.gradient.whole(geometry.normal), geometry.normal);
    State<Law> g =
      batches.is_viscous ? relaxed<Law>(task, memory, unrelaxed, face.diffusion_time) : unrelaxed;
    boundary.impose(face.q, unrelaxed, g);

    FaceNotes        &notes  = batches.notes[faces.record];
    SplitRecord<Law> &record = batches.records[faces.record];
    record                   = {face.convective - g, g};
    notes                    = {};
    if (task.step.is_guarded)
      {
        const State<Law> mean   = faces.cells(batches.primitives());
        const Pack       lambda = task.step.time_step * geometry.surface_ratio;
        const Mask is_safe = leaves_admissible(law, mean, record.flux, geometry.normal, lambda);
        if (!all(is_safe))
          record = {select(is_safe, record.flux,
                           first_order_flux(law, closure, mean, data, geometry.normal,
                                            dot(geometry.offset, geometry.normal), lambda)),
                    select(is_safe, g, zeros<Pack, Law::n_components>())};
        notes.safeguarded = select(is_safe, Pack(0.), Pack(1.));
      }
    if (task.kind != FaceTask::look)
      memory = record.viscous;
    return face.q;
  }
} // namespace relaxflow::internal
