#include <relaxflow/internal/scheme/discrete_state.h>

namespace relaxflow::internal
{
  namespace
  {
    Slopes
    slopes_of(const SchemeSettings::Method method)
    {
      if (method == SchemeSettings::Method::imex_grp)
        return Slopes::grp;
      return method == SchemeSettings::Method::upwind_dg1 ? Slopes::central : Slopes::zero;
    }

    /// The paper's scheme is kept where the paper has tried it: with a given epsilon, in one or
    /// two dimensions, in the narrowest cells.
    std::optional<SlopeBlend>
    blend_of(const SchemeSettings &settings, const Layout &layout)
    {
      if (settings.relaxation_time.empty() || layout.grid.dimension == 3)
        return SlopeBlend{0};
      if (layout.scales.is_uniform)
        return std::nullopt;
      return SlopeBlend{layout.scales.smallest_width};
    }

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

  DiscreteState::DiscreteState(const Grid                                     &grid,
                               const GhostExchange                            &ghosts,
                               const Equation                                 &equation,
                               const std::span<const BoundaryCondition *const> conditions,
                               const Source                                   &source,
                               const SchemeSettings                           &settings,
                               const Communicator                             &communicator)
    : ghosts(ghosts)
    , n(equation.n_components())
    , arrangement(grid, ghosts, conditions, communicator)
    , sampler(arrangement, equation, source)
    , kernels(equation.make_stepper({arrangement, sampler.forcing(), slopes_of(settings.method),
                                     settings.limiter_parameter, settings.limiter_tolerance,
                                     blend_of(settings, arrangement)}))
    , state(kernels->state())
    , field_indices(field_indices_of(grid, n))
    , means{0, (2 + grid.dimension) * n}
    , slopes{means.end, n + field_indices.size()}
    , spare(grid.dimension, n, 0)
  {
  }

  double &
  DiscreteState::value(const std::uint32_t place, const std::size_t row) const
  {
    return lane(state[place / n_lanes * slopes.end + row], place % n_lanes);
  }

  void
  DiscreteState::primitives(const std::uint32_t cell, const std::span<double> q) const
  {
    for (std::size_t i = 0; i < n; ++i)
      q[i] = value(arrangement.sides.place(cell), i);
  }

  std::array<double, 2>
  DiscreteState::scalar_range() const
  {
    Pack       lowest(std::numeric_limits<double>::infinity());
    Pack       highest = -lowest;
    const auto include = [&](const Pack &u) {
      lowest  = min(lowest, u);
      highest = max(highest, u);
    };

    for (std::size_t b = 0; b < arrangement.sides.n_owned_batches; ++b)
      include(state[b * slopes.end]);
    using enum BoundaryCondition::Closure;
    for (std::size_t b = 0; b < arrangement.schedule.boundary.size(); ++b)
      if (const auto closure =
            arrangement.conditions[arrangement.schedule.boundary[b].boundary]->closure();
          closure == dirichlet || closure == inflow || closure == outflow || closure == far_field)
        include(sampler.forcing().boundary[2 * b + 1]);
    return {-max_of_lanes(-lowest), max_of_lanes(highest)};
  }

  void
  DiscreteState::update_ghosts(const Rows rows)
  {
    const std::size_t   width    = rows.end - rows.begin;
    const auto          cells    = ghosts.sent_cells();
    const std::uint32_t n_ghosts = arrangement.grid.cells.size() - arrangement.grid.n_owned_cells;
    sent.resize(cells.size() * width);
    received.resize(n_ghosts * width);

    for (std::size_t c = 0; c < cells.size(); ++c)
      for (std::size_t i = 0; i < width; ++i)
        sent[c * width + i] = value(cells[c], rows.begin + i);
    ghosts.exchange(width, sent, received);
    const std::uint32_t first = arrangement.sides.n_owned_batches * n_lanes;
    for (std::uint32_t c = 0; c < n_ghosts; ++c)
      for (std::size_t i = 0; i < width; ++i)
        value(first + c, rows.begin + i) = received[c * width + i];
  }

  template <typename Action>
  void
  DiscreteState::pair_with_copy(const Action &action)
  {
    spare.resize(std::size_t{arrangement.sides.n_batches} * n_lanes);
    double *copy = spare.values().data();
    for (std::size_t first = 0; first < state.size(); first += slopes.end)
      for (std::size_t row = n; row < slopes.end; ++row, copy += n_lanes)
        action(state[first + row], copy);
  }

  void
  DiscreteState::load(const Field &field)
  {
    const CellSides &sides = arrangement.sides;
    for (std::uint32_t place = 0; place < sides.n_owned_batches * n_lanes; ++place)
      {
        const auto record = field.values().subspan(std::min(place, sides.grid.n_owned_cells - 1) *
                                                   field.values_per_cell());
        for (std::size_t i = 0; i < field_indices.size(); ++i)
          value(place, n + i) = record[field_indices[i]];
      }
    kernels->update_primitives();
    update_ghosts({means.begin, slopes.end});
  }

  void
  DiscreteState::equilibrate()
  {
    // The first slopes are those of q, on which v depends; the second, those of v.
    kernels->reconstruct_slopes();
    kernels->equilibrate();
    update_ghosts(means);
    kernels->reconstruct_slopes();
    update_ghosts(slopes);
  }

  void
  DiscreteState::add_to(std::vector<Pack> &sum, const double weight) const
  {
    sum.resize(state.size(), Pack(0.));
    for (std::size_t i = 0; i < sum.size(); ++i)
      sum[i] += weight * state[i];
  }

  void
  DiscreteState::assign(const std::span<const Pack> average)
  {
    std::ranges::copy(average, state.begin());
    kernels->update_primitives();
    update_ghosts(means);
  }

  void
  DiscreteState::get_means(const std::span<double> w) const
  {
    for (std::uint32_t cell = 0; cell < w.size() / n; ++cell)
      for (std::size_t i = 0; i < n; ++i)
        w[cell * n + i] = value(arrangement.sides.place(cell), n + i);
  }

  void
  DiscreteState::set_means(const std::span<const double> w)
  {
    const std::uint32_t last = arrangement.grid.n_owned_cells - 1;
    for (std::uint32_t place = 0; place < arrangement.sides.n_owned_batches * n_lanes; ++place)
      for (std::size_t i = 0; i < n; ++i)
        value(place, n + i) = w[std::min(place, last) * n + i];
    kernels->update_primitives();
    update_ghosts(means);
  }

  void
  DiscreteState::move_means(const std::span<const double> w)
  {
    keep();
    equilibrate();
    pair_with_copy([](const Pack &pack, double *copy) {
      (Pack::load_unaligned(copy) - pack).store_unaligned(copy);
    });
    set_means(w);
    equilibrate();
    pair_with_copy([](Pack &pack, const double *copy) { pack += Pack::load_unaligned(copy); });
  }

  const Field &
  DiscreteState::to_field()
  {
    const Grid &grid  = arrangement.grid;
    Field      &field = spare;
    // Room for the copy too, so that the memory never has to move.
    field.resize(std::size_t{arrangement.sides.n_batches} * n_lanes);
    field.resize(grid.cells.size());

    const std::size_t width = field.values_per_cell();
    std::vector<Pack> record(width);
    for (std::uint32_t batch = 0; batch < arrangement.sides.n_owned_batches; ++batch)
      {
        kernels->cross_slopes(batch, std::span(record).subspan((1 + 2 * grid.dimension) * n));
        for (std::size_t i = 0; i < field_indices.size(); ++i)
          record[field_indices[i]] = state[batch * slopes.end + n + i];
        for (std::uint32_t cell = batch * n_lanes;
             cell <= arrangement.sides.cell(batch, n_lanes - 1); ++cell)
          for (std::size_t i = 0; i < width; ++i)
            field.values()[cell * width + i] = lane(record[i], cell % n_lanes);
      }

    std::vector<double> records;
    for (const std::uint32_t cell : ghosts.sent_cells())
      std::ranges::copy(field.values().subspan(cell * width, width), std::back_inserter(records));
    ghosts.exchange(width, records, field.values().subspan(grid.n_owned_cells * width));
    return field;
  }

  void
  DiscreteState::sample_forcing(const double time, const StepParameters &step)
  {
    sampler.sample(time, step, [this](const std::uint32_t cell, const std::span<double> q) {
      primitives(cell, q);
    });
  }

  StepResult
  DiscreteState::advance(const StepParameters &step)
  {
    const StepResult result = kernels->sweep(step);
    if (kernels->slopes_need_neighbors())
      {
        update_ghosts(means);
        kernels->finish_slopes();
        update_ghosts(slopes);
      }
    else
      update_ghosts({means.begin, slopes.end});
    return result;
  }

  void
  DiscreteState::keep()
  {
    pair_with_copy([](const Pack &pack, double *copy) { pack.store_unaligned(copy); });
  }

  void
  DiscreteState::restore()
  {
    pair_with_copy([](Pack &pack, const double *copy) { pack = Pack::load_unaligned(copy); });
    kernels->update_primitives();
    update_ghosts(means);
  }

  std::vector<double>
  DiscreteState::primitive_integrals() const
  {
    std::vector<Pack> sums(n, Pack(0.));
    for (std::size_t batch = 0; batch < arrangement.volumes.size(); ++batch)
      for (std::size_t i = 0; i < n; ++i)
        sums[i] += arrangement.volumes[batch] * state[batch * slopes.end + i];

    std::vector<double> integrals(n);
    std::ranges::transform(sums, integrals.begin(), sum_of_lanes);
    return integrals;
  }

  std::vector<double>
  DiscreteState::change_since_kept() const
  {
    std::vector<Pack> sums(2 * n, Pack(0.));
    for (std::size_t batch = 0; batch < arrangement.volumes.size(); ++batch)
      for (std::size_t i = 0; i < n; ++i)
        {
          const Pack w = state[batch * slopes.end + n + i];
          const Pack kept =
            Pack::load_unaligned(&spare.values()[(batch * (slopes.end - n) + i) * n_lanes]);
          sums[i] += arrangement.volumes[batch] * abs(w - kept);
          sums[n + i] += arrangement.volumes[batch] * abs(w);
        }

    std::vector<double> integrals(2 * n);
    std::ranges::transform(sums, integrals.begin(), sum_of_lanes);
    return integrals;
  }
} // namespace relaxflow::internal
