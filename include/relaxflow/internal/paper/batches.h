#pragma once

#include <relaxflow/internal/flux/imex_grp.h>
#include <relaxflow/internal/paper/cell_geometry.h>
#include <relaxflow/internal/paper/cell_prefetcher.h>
#include <relaxflow/internal/paper/stepper.h>

namespace relaxflow::internal
{
  /// The DG1 state of n_lanes cells.
  template <typename Law, bool is_cartesian>
  struct CellBatch
  {
    State<Law>  q; ///< Of the mean w.
    State<Law>  w;
    Tensor<Law> v;
    Tensor<Law> dq;

    /// dv[k][d] is the derivative of v[d] along axis k. Boxes keep only k = d, as dv[d].
    Vector<std::conditional_t<is_cartesian, State<Law>, Tensor<Law>>, Law::dimension> dv;
  };

  template <typename Law>
  struct FaceRecord
  {
    /// Pack by Pack, since GCC would send a whole solution through the stack and memcpy.
    void
    assign(const FaceSolution<Law> &from, const Pack &count)
    {
      unroll<Law::n_components>([&](const int i) {
        solution.half_v[i] = from.half_v[i];
        solution.half_q[i] = from.half_q[i];
        solution.full_v[i] = from.full_v[i];
        solution.full_q[i] = from.full_q[i];
      });
      safeguarded = count;
    }

    FaceSolution<Law> solution;
    Pack              safeguarded; ///< How many faces the safeguard replaced, per cell.
  };

  /// What the kernels of one process work on.
  template <typename Law, bool is_cartesian>
  struct Batches
  {
    using Cells = CellBatch<Law, is_cartesian>;

    Batches(const Law &law, const StepperSetup &setup)
      : law(law)
      , setup(setup)
      , schedule(setup.layout.schedule)
      , geometry(setup.layout)
      , cells(setup.layout.sides.n_batches)
      , records(schedule.n_records)
      , cell_prefetcher(schedule, cells)
      , geometry_prefetcher(schedule, geometry.cells)
    {
    }

    void
    begin_sweep()
    {
      has_safeguarded = false;
      cell_prefetcher.rewind();
      geometry_prefetcher.rewind();
    }

    /// To be called twice while face batch @p b is solved.
    void
    prefetch_cells(const std::uint32_t b)
    {
      cell_prefetcher.advance(b);
      if constexpr (!is_cartesian)
        geometry_prefetcher.advance(b);
    }

    [[nodiscard]] bool
    has_source() const
    {
      return !setup.forcing.source.empty();
    }

    [[nodiscard]] State<Law>
    source(const std::uint32_t batch) const
    {
      return setup.forcing.template source_in<Law>(batch);
    }

    /// @p stage is 0 for the data after half the step, and 1 for those at its end.
    [[nodiscard]] State<Law>
    boundary_data(const std::uint32_t batch, const int stage) const
    {
      return setup.forcing.template boundary_data<Law>(batch, stage);
    }

    /// For Gather: maps the index of a batch to a member of its cells.
    template <typename T>
    [[nodiscard]] auto
    member(T Cells::*pointer) const
    {
      return [data = cells.data(), pointer](const std::uint32_t batch) -> const T & {
        return data[batch].*pointer;
      };
    }

    template <typename T, int n>
    [[nodiscard]] auto
    member(Vector<T, n> Cells::*pointer, const int i) const
    {
      return [data = cells.data(), pointer, i](const std::uint32_t batch) -> const T & {
        return (data[batch].*pointer)[i];
      };
    }

    const Law                                         law;
    const StepperSetup                                setup;
    const Schedule                                   &schedule;
    const BatchGeometry<Law::dimension, is_cartesian> geometry;

    LargeVector<Cells>           cells;
    std::vector<FaceRecord<Law>> records;

    /// Whether the safeguard has acted in this sweep. Until it does, cells need not ask.
    bool has_safeguarded = false;

  private:
    CellPrefetcher<Cells, 2 * Law::dimension> cell_prefetcher;
    CellPrefetcher<typename BatchGeometry<Law::dimension, is_cartesian>::CellGeometry,
                   2 * Law::dimension>
      geometry_prefetcher;
  };
} // namespace relaxflow::internal
