#pragma once

#include <relaxflow/internal/split/border_kernels.h>
#include <relaxflow/internal/split/cell_kernels.h>
#include <relaxflow/internal/split/passes.h>
#include <relaxflow/internal/sweep/sweep.h>

namespace relaxflow::internal
{
  /// split grp for one law on one kind of grid.
  template <ConservationLaw Law, bool is_cartesian>
  class SplitSweep final : public SplitStepper
  {
  public:
    SplitSweep(const Law &law, const StepperSetup &setup)
      : batches(law, setup)
      , layout(setup.layout)
      , halo(setup.halo)
    {
    }

    BatchRows
    cells() override
    {
      return rows_of(std::span(batches.cells));
    }

    std::span<Pack>
    faces() override
    {
      return batches.memory.packs();
    }

    RELAXFLOW_KERNEL void
    take_means() override
    {
      for (std::uint32_t batch = 0; batch < layout.sides.n_owned_batches; ++batch)
        batches.cells[batch].q = batches.law.primitive(batches.cells[batch].w);
      halo.update(cells(), {0, 2 * n});
    }

    void
    equilibrate() override
    {
      run({.task = {FaceTask::equilibrate}});
      recall_diffusion();
    }

    StepResult
    advance(const StepParameters &step) override
    {
      PackedExtremes extremes;
      Pack           safeguarded(0.);
      if (step.is_surveyed)
        survey = {};
      run({.task     = {FaceTask::advance, step},
           .on_cells = [&](const std::uint32_t begin, const std::uint32_t end) {
             update_cells(batches, begin, end, step, extremes);
             for (std::uint32_t batch = begin; batch < end && step.is_guarded; ++batch)
               safeguarded +=
                 select(layout.volumes[batch] > Pack(0.),
                        sum_of_notes(batches, batch, &FaceNotes::safeguarded), Pack(0.));
             for (std::uint32_t batch = begin; batch < end && step.is_surveyed; ++batch)
               survey =
                 survey + layout.volumes[batch] * sum_of_notes(batches, batch, &FaceNotes::survey);
           }});
      halo.update(cells(), {0, 2 * n});
      return {extremes.reduce(), sum_of_lanes(safeguarded)};
    }

    [[nodiscard]] Extremes
    extremes() const override
    {
      PackedExtremes result;
      for (std::uint32_t batch = 0; batch < layout.sides.n_owned_batches; ++batch)
        {
          include_rates(batches.law, batches.lines.cells[batch], batches.cells[batch].q, result);
          include_data(batches, batch, result);
        }
      return result.reduce();
    }

    [[nodiscard]] LagSurvey
    lag_survey() const override
    {
      const auto total = [&](const int i) {
        return sum_of_lanes(survey[i]);
      };
      return {total(0), total(1), total(2), total(3), total(4), total(5)};
    }

    void
    find_roughness(const std::span<Roughness> roughness) override
    {
      run({.task = {FaceTask::look}, .on_traces = [&](const std::uint32_t batch) {
             roughness[batch] = batches.work(batch).roughness;
           }});
    }

    void
    find_rates(const std::span<const Roughness> roughness,

               const std::span<Pack> rates) override
    {
      run({.task            = {FaceTask::look},
           .given_roughness = roughness,
           .on_cells        = [&](const std::uint32_t begin, const std::uint32_t end) {
             write_rates(batches, begin, end, rates);
           }});
    }

    void
    solve_first_order(const FirstOrderFaces &faces, const std::span<Pack> flux) const override
    {
      std::ranges::copy(internal::solve_first_order(batches.law, faces).entries, flux.begin());
    }

    /// The walls and the cells show G itself, and not the g that lags behind it.
    void
    observe(const StepParameters & /*step*/, Field &field, BoundaryValues &boundary) override
    {
      boundary.primitive.resize(layout.grid.boundary_faces.size() * n);
      boundary.flux.resize(boundary.primitive.size());
      LargeVector<Vector<Tensor<Law>, 2>> gradients_and_fluxes(layout.sides.n_batches);
      run({.task = {FaceTask::look},
           .on_traces =
             [&](const std::uint32_t batch) { observe_cells(batch, gradients_and_fluxes[batch]); },
           .on_boundary =
             [&](const std::uint32_t b, const State<Law> &q, const State<Law> &flux) {
               layout.schedule.boundary[b].unpack(q.entries, boundary.primitive);
               layout.schedule.boundary[b].unpack(flux.entries, boundary.flux);
             }});

      halo.update(rows_of(std::span(gradients_and_fluxes)), {dim * n, 2 * dim * n});
      for (std::uint32_t batch = 0; batch < layout.sides.n_owned_batches; ++batch)
        write_records(batch, gradients_and_fluxes, field);
    }

    bool
    convert(const FieldForm form, Field &field) const override
    {
      batches.memory.write(form, field);
      return true;
    }

    void
    load(const FieldForm form, const Field &field) override
    {
      for (std::uint32_t batch = 0; batch < layout.sides.n_owned_batches; ++batch)
        for (int l = 0; l < n_lanes; ++l)
          for (int i = 0; i < n; ++i)
            lane(batches.cells[batch].w[i], l) = field.mean(layout.sides.cell(batch, l))[i];
      take_means();
      batches.memory.read(form, field);
      recall_diffusion();
    }

  private:
    static constexpr int dim = Law::dimension;
    static constexpr int n   = Law::n_components;

    /// What a sweep is for. Each action that is set sees its results as they arise.
    struct Errand
    {
      FaceTask task;

      /// If set, it stands for the first two passes, and the limiter is the smooth one.
      std::optional<std::span<const Roughness>> given_roughness{};

      std::function<void(std::uint32_t batch)> on_traces{};
      std::function<void(std::uint32_t b, const State<Law> &q, const State<Law> &flux)>
                                                                  on_boundary{};
      std::function<void(std::uint32_t begin, std::uint32_t end)> on_cells{};
    };

    /// The SweepPolicy of split grp.
    struct Policy
    {
      void
      run_passes(const std::size_t part)
      {
        const Pipeline &pipeline = batches.pipeline;
        const auto      list     = [&](const int pass) {
          const std::uint32_t begin = part == 0 ? 0 : pipeline.ends[part - 1][pass];
          return std::span(pipeline.order[pass]).subspan(begin, pipeline.ends[part][pass] - begin);
        };
        const StepParameters &step = errand.task.step;
        if (errand.given_roughness)
          adopt(batches, list(1), *errand.given_roughness);
        else
          {
            guess(batches, list(0), step.time_step / 2);
            predict(batches, list(1), step.time_step / 2, step.viscous);
          }
        differentiate(batches, list(2));
        reconstruct(batches, list(3), errand.given_roughness ? Limiter::smooth : Limiter::minmod);
        if (errand.on_traces)
          std::ranges::for_each(list(3), errand.on_traces);
      }

      void
      prepare(const std::size_t stage)
      {
        run_passes(Pipeline::n_passes + stage);
      }

      void
      solve_faces(const std::uint32_t begin, const std::uint32_t end)
      {
        internal::solve_faces(batches, begin, end, errand.task);
      }

      void
      solve_hanging([[maybe_unused]] const std::uint32_t b)
      {
        if constexpr (dim > 1)
          solve_hanging_faces(batches, b, errand.task);
      }

      void
      solve_boundary(const std::uint32_t b)
      {
        const State<Law>  q      = solve_boundary_faces(batches, b, errand.task);
        SplitRecord<Law> &record = batches.records[batches.schedule.boundary[b].record];
        if (errand.on_boundary)
          errand.on_boundary(b, q, record.flux);
        const Pack &orientation = batches.geometry.boundary[b].orientation;
        record                  = {orientation * record.flux, orientation * record.viscous};
      }

      void
      update(std::size_t /*stage*/, const std::uint32_t begin, const std::uint32_t end)
      {
        if (errand.on_cells)
          errand.on_cells(begin, end);
      }

      SplitBatches<Law, is_cartesian> &batches;
      const Errand                    &errand;
    };

    /// The SweepPolicy that finds div g from the FaceMemory, just as the last step did.
    struct Recall
    {
      void
      prepare(std::size_t /*stage*/)
      {
      }

      void
      solve_faces(const std::uint32_t begin, const std::uint32_t end)
      {
        for (std::uint32_t b = begin; b < end; ++b)
          batches.records[batches.schedule.faces[b].record].viscous =
            batches.relaxed_flux(FaceMemory::of_faces(b));
      }

      void
      solve_hanging(const std::uint32_t b)
      {
        for (unsigned int k = 0; k < batches.setup.layout.sides.n_subfaces; ++k)
          batches.records[batches.schedule.hanging[b].fine_records[k]].viscous =
            batches.relaxed_flux(batches.memory.of_subfaces(b, k));
        join_subfaces(batches, b);
      }

      void
      solve_boundary(const std::uint32_t b)
      {
        batches.records[batches.schedule.boundary[b].record].viscous =
          batches.geometry.boundary[b].orientation *
          batches.relaxed_flux(batches.memory.of_boundary(b));
      }

      void
      update(std::size_t /*stage*/, const std::uint32_t begin, const std::uint32_t end)
      {
        for (std::uint32_t batch = begin; batch < end; ++batch)
          batches.cells[batch].diffusion = rate_of_diffusion(batches, batch);
      }

      SplitBatches<Law, is_cartesian> &batches;
    };

    void
    run(const Errand &errand)
    {
      Policy policy{batches, errand};
      for (int pass = 0; pass < Pipeline::n_passes; ++pass)
        {
          policy.run_passes(pass);
          if (pass > 0 || !errand.given_roughness)
            halo.update(rows_of(std::span(batches.workspaces), batches.pipeline.slots),
                        Workspace<Law>::results_of(pass));
        }
      sweep(layout.schedule, policy);
    }

    void
    recall_diffusion()
    {
      Recall policy{batches};
      sweep(layout.schedule, policy);
    }

    RELAXFLOW_KERNEL void
    observe_cells(const std::uint32_t batch, Vector<Tensor<Law>, 2> &gradient_and_flux)
    {
      const State<Law> &q        = batches.cells[batch].q;
      const Tensor<Law> gradient = reconstructed_gradient(batches, batch);
      gradient_and_flux = {{gradient, batches.law.flux(q) - batches.law.viscous_flux(q, gradient)}};
    }

    /// The gradient of v is one-sided at the boundary.
    void
    write_records(const std::uint32_t                           batch,
                  const std::span<const Vector<Tensor<Law>, 2>> gradients_and_fluxes,
                  Field                                        &field) const
    {
      auto differences = make_vector<2 * dim>([&](const int side) {
        return layout.stencil.difference(
          batch, side, [&](const std::uint32_t b) -> auto & { return gradients_and_fluxes[b][1]; });
      });
      for (const Edge<dim> &edge : batches.lines.edges(batch))
        differences[edge.side] =
          select(edge.lanes, dot(edge.extrapolation, differences), differences[edge.side]);

      const LineCalculus calculus(batches.lines.cells[batch]);
      struct
      {
        State<Law>               w;
        Vector<Tensor<Law>, 2>   gradient_and_flux;
        Vector<Tensor<Law>, dim> flux_gradient;
      } record{batches.cells[batch].w, gradients_and_fluxes[batch],
               calculus.gradient(calculus.slopes(differences))};
      layout.sides.unpack(batch, rows_of(std::span(&record, 1)).packs, field.values());
    }

    SplitBatches<Law, is_cartesian> batches;
    const Layout                   &layout;
    Halo                           &halo;

    Vector<Pack, LagSurvey::size> survey{};
  };
} // namespace relaxflow::internal
