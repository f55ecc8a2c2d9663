#pragma once

#include <relaxflow/internal/paper/cell_kernels.h>
#include <relaxflow/internal/paper/face_kernels.h>
#include <relaxflow/internal/paper/slope_kernels.h>
#include <relaxflow/internal/sweep/sweep.h>

namespace relaxflow::internal
{
  /// The paper's schemes for one law on one kind of grid.
  template <ConservationLaw Law, bool is_cartesian>
  class PaperSweep final : public PaperStepper
  {
  public:
    PaperSweep(const Law &law, const StepperSetup &setup)
      : PaperStepper(setup, n)
      , batches(law, setup)
    {
    }

    BatchRows
    cells() override
    {
      return rows_of(std::span(batches.cells));
    }

    StepResult
    sweep_cells(const StepParameters &step) override
    {
      batches.begin_sweep();
      Step policy{*this, step};
      sweep(layout.schedule, policy);
      return {policy.extremes.reduce(), policy.safeguarded};
    }

    [[nodiscard]] bool
    slopes_need_neighbors() const override
    {
      return !is_cartesian || batches.setup.paper->slopes != Slopes::grp ||
             batches.setup.limiter_parameter || batches.setup.paper->blend;
    }

    void
    finish_slopes() override
    {
      if (!layout.stencil.ends.empty())
        complete(layout.stencil.ends.back(), layout.stencil.order.size());
    }

    RELAXFLOW_KERNEL void
    update_primitives() override
    {
      for (Cells &cells : owned())
        cells.q = batches.law.primitive(cells.w);
    }

    void
    reconstruct_slopes() override
    {
      complete_slopes(batches, 0, layout.stencil.order.size(),
                      batches.setup.paper->slopes == Slopes::zero ? Slopes::zero : Slopes::central);
    }

    void
    equilibrate_flux() override
    {
      for (Cells &cells : owned())
        cells.v = batches.law.flux(cells.q) - batches.law.viscous_flux(cells.q, cells.dq);
    }

    [[nodiscard]] Extremes
    extremes() const override
    {
      PackedExtremes result;
      for (const Cells &cells : owned())
        result.include(batches.law, cells.q);
      for (std::uint32_t b = 0; b < layout.schedule.boundary.size(); ++b)
        include_data(b, result);
      return result.reduce();
    }

    [[nodiscard]] RELAXFLOW_KERNEL Variation
    variation(const std::span<const double> means) const override
    {
      const auto mean    = make_vector<n>([&](const int i) { return Pack(means[i]); });
      const auto squares = [](const State<Law> &a) {
        return make_vector<n>([&](const int i) { return a[i] * a[i]; });
      };

      auto sums = make_vector<5>([](int) { return zeros<Pack, n>(); });
      Pack diffusivity(0.);
      Pack flow_speed(0.);
      for (std::uint32_t b = 0; b < owned().size(); ++b)
        {
          const Cells &cells     = batches.cells[b];
          const Pack   nu        = batches.law.diffusivity(cells.q);
          const auto   gradient  = sum_of<dim>([&](const int d) { return squares(cells.dq[d]); });
          const auto   curvature = sum_of<2 * dim>(
            [&](const int side) { return 0.5 * squares(second_difference(b, side)); });
          const Pack speed = batches.law.flow_speed(cells.q);
          sums             = sums + layout.volumes[b] *
                          Vector<State<Law>, 5>{{squares(cells.q - mean), gradient, curvature,
                                                 nu * gradient, (speed * speed) * gradient}};
          diffusivity += layout.volumes[b] * nu;
          flow_speed += layout.volumes[b] * speed * speed;
        }

      const auto total = [&](const int which) {
        std::vector<double> values(n);
        for (int i = 0; i < n; ++i)
          values[i] = sum_of_lanes(sums[which][i]);
        return values;
      };
      return {total(0),
              total(1),
              total(2),
              total(3),
              total(4),
              sum_of_lanes(diffusivity),
              sum_of_lanes(flow_speed)};
    }

    void
    solve_boundary(const StepParameters &step, BoundaryValues &values) const override
    {
      values.primitive.resize(layout.grid.boundary_faces.size() * n);
      values.flux.resize(values.primitive.size());
      for (std::uint32_t b = 0; b < layout.schedule.boundary.size(); ++b)
        {
          const auto solution = solve_boundary_faces(batches, b, step).solution;
          layout.schedule.boundary[b].unpack(solution.half_q.entries, values.primitive);
          layout.schedule.boundary[b].unpack(solution.half_v.entries, values.flux);
        }
    }

    void
    cross_slopes(const std::uint32_t batch, const std::span<Pack> gradient) const override
    {
      if constexpr (is_cartesian)
        for (int k = 0; k < dim; ++k)
          for (int d = (k + 1) % dim; d != k; d = (d + 1) % dim)
            {
              const auto change =
                differences(layout.stencil, batch, k, batches.member(&Cells::v, d));
              const auto [lower, upper] = change.closed(layout.stencil.edges(batch), k);
              const auto slope =
                minmod(batches.geometry.inverse_spans[batch][k] * (change.lower + change.upper),
                       lower, upper, 2. * batches.geometry.cells[batch][k], zeros<Pack, n>());
              std::ranges::copy(slope.entries, &gradient[std::size_t{n} * (k * dim + d)]);
            }
    }

  private:
    using Cells = CellBatch<Law, is_cartesian>;

    static constexpr int dim = Law::dimension;
    static constexpr int n   = Law::n_components;

    /// The SweepPolicy of a step.
    struct Step
    {
      void
      prepare(std::size_t /*stage*/)
      {
      }

      void
      solve_faces(const std::uint32_t begin, const std::uint32_t end)
      {
        internal::solve_faces(owner.batches, begin, end, step);
      }

      void
      solve_hanging([[maybe_unused]] const std::uint32_t b)
      {
        if constexpr (dim > 1)
          solve_hanging_faces(owner.batches, b, step);
      }

      void
      solve_boundary(const std::uint32_t b)
      {
        owner.record_boundary(b, step);
        owner.include_data(b, extremes);
      }

      void
      update(const std::size_t stage, const std::uint32_t begin, const std::uint32_t end)
      {
        safeguarded += update_cells(owner.batches, begin, end, step, extremes);
        const auto &ends = owner.layout.stencil.ends;
        owner.complete(stage == 0 ? 0 : ends[stage - 1], ends[stage]);
      }

      PaperSweep           &owner;
      const StepParameters &step;
      PackedExtremes        extremes{};
      double                safeguarded = 0;
    };

    [[nodiscard]] std::span<Cells>
    owned()
    {
      return {batches.cells.data(), layout.sides.n_owned_batches};
    }

    [[nodiscard]] std::span<const Cells>
    owned() const
    {
      return {batches.cells.data(), layout.sides.n_owned_batches};
    }

    void
    complete(const std::size_t begin, const std::size_t end)
    {
      if (slopes_need_neighbors())
        complete_slopes(batches, begin, end, batches.setup.paper->slopes);
    }

    void
    record_boundary(const std::uint32_t b, const StepParameters &step)
    {
      FaceRecord<Law> &record = batches.records[layout.schedule.boundary[b].record];
      record                  = solve_boundary_faces(batches, b, step);
      orient(record.solution, batches.geometry.boundary[b].orientation);
      if (!all(record.safeguarded == Pack(0.)))
        batches.has_safeguarded = true;
    }

    /// A state that enters may be faster than any inside.
    void
    include_data(const std::uint32_t b, PackedExtremes &extremes) const
    {
      if (gives_state(layout.conditions[layout.schedule.boundary[b].boundary]->closure()))
        extremes.include(batches.law, batches.boundary_data(b, 1));
    }

    /// By how much the neighbour's slope would change q across the cell, beyond the cell's own.
    [[nodiscard]] State<Law>
    second_difference(const std::uint32_t batch, const int side) const
    {
      const auto &geometry = batches.geometry.cells[batch][side / 2];
      if constexpr (is_cartesian)
        return (1. / geometry) *
               layout.stencil.difference(batch, side, batches.member(&Cells::dq, side / 2));
      else
        return (1. / geometry.stretch) *
               dot(geometry.span,
                   layout.stencil.difference(batch, side, batches.member(&Cells::dq)));
    }

    Batches<Law, is_cartesian> batches;
  };
} // namespace relaxflow::internal
