#pragma once

#include <relaxflow/internal/flux/split_boundary.h>
#include <relaxflow/internal/split/lines.h>
#include <relaxflow/internal/split/pipeline.h>
#include <relaxflow/internal/split/stepper.h>

#include <functional>

namespace relaxflow::internal
{
  /// The state of n_lanes cells. The relaxed flux g itself lies on the faces.
  template <typename Law>
  struct SplitCells
  {
    State<Law> q; ///< Of the mean w.
    State<Law> w;
    State<Law> diffusion; ///< div g.
  };

  /// What the passes of a step find out about a batch of cells, in the order of the passes.
  template <typename Law>
  struct Workspace
  {
    State<Law>  forcing;     ///< The part of q_t that div g and the source make.
    Tensor<Law> first_bends; ///< Of q, along each line.
    State<Law>  first_guess; ///< Of q after half the step.

    Extended<Law> mean; ///< After half the step.
    Roughness     roughness;
    Pack          diffusion_time;

    Tensor<Law>           bends; ///< Of #mean.
    ExtendedGradient<Law> gradient;

    Vector<State<Law>, 2 * Law::dimension> traces;

    /// The rows that a pass leaves for the neighbours.
    static RowRange
    results_of(const int pass)
    {
      constexpr std::array<std::size_t, Pipeline::n_passes + 1> starts = {
        offsetof(Workspace, first_bends), offsetof(Workspace, mean), offsetof(Workspace, bends),
        offsetof(Workspace, traces), sizeof(Workspace)};
      return {starts[pass] / sizeof(Pack), starts[pass + 1] / sizeof(Pack)};
    }
  };

  template <typename Law>
  struct SplitRecord
  {
    State<Law> flux;    ///< (f - g) . n
    State<Law> viscous; ///< g . n
  };

  /// What a face tells its cells in some steps only.
  struct FaceNotes
  {
    Pack                          safeguarded; ///< How many faces were replaced, per cell.
    Vector<Pack, LagSurvey::size> survey;
  };

  /// What the kernels of split grp work on.
  template <typename Law, bool is_cartesian>
  struct SplitBatches
  {
    static constexpr int dim = Law::dimension;

    using Work      = Workspace<Law>;
    using MeshLines = Lines<dim, is_cartesian>;

    SplitBatches(const Law &law, const StepperSetup &setup)
      : law(law)
      , setup(setup)
      , schedule(setup.layout.schedule)
      , pipeline(setup.layout, setup.halo.ghosts)
      , geometry(setup.layout)
      , lines(setup.layout)
      , is_viscous(!Law::is_gas || law.description().viscosity > 0)
      , cells(setup.layout.sides.n_batches)
      , memory(setup.layout, setup.halo.ghosts, Law::n_components)
      , workspaces(pipeline.n_slots)
      , records(schedule.n_records)
      , notes(schedule.n_records)
    {
    }

    [[nodiscard]] Work &
    work(const std::uint32_t batch)
    {
      return workspaces[pipeline.slots[batch]];
    }

    /// For Gather: maps the index of a batch to its cells' q.
    [[nodiscard]] auto
    primitives() const
    {
      return [data = cells.data()](const std::uint32_t batch) -> const State<Law> & {
        return data[batch].q;
      };
    }

    /// For Gather: maps the index of a batch to what @p select picks from its workspace.
    template <typename Select>
    [[nodiscard]] auto
    in_work(const Select &select) const
    {
      return [data = workspaces.data(), slots = pipeline.slots.data(),
              select](const std::uint32_t batch) -> decltype(auto) {
        return std::invoke(select, data[slots[batch]]);
      };
    }

    /// The same for the index of a line or a side of a batch; see Lines.
    template <int n_parts>
    [[nodiscard]] auto
    in_parts(Vector<State<Law>, n_parts> Work::*member) const
    {
      return [whole = in_work(member)](const std::uint32_t part) -> const State<Law> & {
        return whole(part / MeshLines::parts_per_batch)[part % MeshLines::parts_per_batch];
      };
    }

    /// Asks for what the batches that follow an @p entry of a pass's list will need first.
    void
    prefetch_after(const std::uint32_t &entry, const int pass) const
    {
      constexpr std::ptrdiff_t   lead = 4;
      const std::uint32_t *const end  = pipeline.order[pass].data() + pipeline.order[pass].size();
      if (end - &entry <= 4 * lead)
        return;

      // The cells come earlier, as the neighbours' passes read them.
      prefetch(cells[(&entry)[4 * lead]]);
      const std::uint32_t batch = (&entry)[lead];
      setup.layout.stencil.prefetch(batch);
      prefetch(lines.cells[batch]);
      for (int side = 0; side < 2 * dim; ++side)
        prefetch(lines.beyond[std::size_t{batch} * 2 * dim + side]);
    }

    /// g . n of an entry of the FaceMemory.
    [[nodiscard]] State<Law> &
    relaxed_flux(const std::size_t entry)
    {
      return reinterpret_cast<State<Law> *>(memory.packs().data())[entry];
    }

    const Law                               law;
    const StepperSetup                      setup;
    const Schedule                         &schedule;
    const Pipeline                          pipeline;
    const FaceGeometries<dim, is_cartesian> geometry;
    const MeshLines                         lines;
    const bool                              is_viscous;

    LargeVector<SplitCells<Law>> cells;
    FaceMemory                   memory;

    LargeVector<Work>             workspaces;
    std::vector<SplitRecord<Law>> records;
    std::vector<FaceNotes>        notes;
  };
} // namespace relaxflow::internal
