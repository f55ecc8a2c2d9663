#include <relaxflow/internal/paper/stepper.h>

namespace relaxflow::internal
{
  namespace
  {
    std::vector<std::size_t>
    field_indices_of(const Grid &grid, const std::size_t n)
    {
      const std::size_t        dim = grid.dimension;
      std::vector<std::size_t> indices;
      const auto add = [&](const std::size_t first_state, const std::size_t n_states) {
        for (std::size_t i = 0; i < n_states * n; ++i)
          indices.push_back(first_state * n + i);
      };
      add(0, 1);         // w
      add(1 + dim, dim); // v
      add(1, dim);       // the gradient of q
      for (std::size_t k = 0; k < dim; ++k)
        if (grid.is_cartesian || dim == 1)
          add(1 + 2 * dim + k * dim + k, 1);
        else
          add(1 + 2 * dim + k * dim, dim);
      return indices;
    }
  } // namespace

  PaperStepper::PaperStepper(const StepperSetup &setup, const std::size_t n_components)
    : layout(setup.layout)
    , halo(setup.halo)
    , n(n_components)
    , field_indices(field_indices_of(layout.grid, n))
    , means{0, (2 + layout.grid.dimension) * n}
    , slopes{means.end, n + field_indices.size()}
  {
  }

  std::span<Pack>
  PaperStepper::faces()
  {
    return {};
  }

  void
  PaperStepper::take_means()
  {
    update_primitives();
    halo.update(cells(), means);
  }

  void
  PaperStepper::equilibrate()
  {
    // The first slopes are those of q, on which v depends; the second, those of v.
    reconstruct_slopes();
    equilibrate_flux();
    halo.update(cells(), means);
    reconstruct_slopes();
    halo.update(cells(), slopes);
  }

  StepResult
  PaperStepper::advance(const StepParameters &step)
  {
    const StepResult result = sweep_cells(step);
    if (slopes_need_neighbors())
      {
        halo.update(cells(), means);
        finish_slopes();
        halo.update(cells(), slopes);
      }
    else
      halo.update(cells(), {means.begin, slopes.end});
    return result;
  }

  void
  PaperStepper::observe(const StepParameters &step, Field &field, BoundaryValues &boundary)
  {
    const BatchRows   state = cells();
    std::vector<Pack> record(field.values_per_cell());
    for (std::uint32_t batch = 0; batch < layout.sides.n_owned_batches; ++batch)
      {
        cross_slopes(batch, std::span(record).subspan((1 + 2 * layout.grid.dimension) * n));
        for (std::size_t i = 0; i < field_indices.size(); ++i)
          record[field_indices[i]] = state.pack(batch, n + i);
        layout.sides.unpack(batch, record, field.values());
      }
    solve_boundary(step, boundary);
  }

  bool
  PaperStepper::convert(FieldForm /*form*/, Field & /*field*/) const
  {
    return false;
  }

  void
  PaperStepper::load(FieldForm /*form*/, const Field &field)
  {
    const BatchRows state = cells();
    for (std::uint32_t place = 0; place < layout.sides.n_owned_batches * n_lanes; ++place)
      {
        const auto record = field.values().subspan(std::min(place, layout.grid.n_owned_cells - 1) *
                                                   field.values_per_cell());
        for (std::size_t i = 0; i < field_indices.size(); ++i)
          state.value(place, n + i) = record[field_indices[i]];
      }
    update_primitives();
    halo.update(state, {means.begin, slopes.end});
  }
} // namespace relaxflow::internal
