#pragma once

#include <relaxflow/internal/scheme/forcing_sampler.h>

namespace relaxflow::internal
{
  /// The state on one mesh, in batches, with its ghosts kept current. The functions that
  /// change the state are collective, though they exchange data with neighbours only.
  class DiscreteState
  {
  public:
    DiscreteState(const Grid                               &grid,
                  const GhostExchange                      &ghosts,
                  const Equation                           &equation,
                  std::span<const BoundaryCondition *const> conditions,
                  const Source                             &source,
                  const SchemeSettings                     &settings,
                  const Communicator                       &communicator);

    /// Takes the owned cells' state.
    void
    load(const Field &field);

    /// Makes slopes from the means of w, and puts v in equilibrium.
    void
    equilibrate();

    /// Adds a multiple of the state to a sum, which may be empty at first.
    void
    add_to(std::vector<Pack> &sum, double weight) const;

    /// Takes the state from such a sum, whose weights must add up to one.
    void
    assign(std::span<const Pack> average);

    /// The means of w of the first cells of the grid, as many as there is room for.
    void
    get_means(std::span<double> w) const;

    /// Gives the owned cells these means of w.
    void
    set_means(std::span<const double> w);

    /// The same, while the slopes and v change as they would in equilibrium, and so keep their
    /// distance from it.
    void
    move_means(std::span<const double> w);

    /// Collective. The state of all cells, with the whole gradient of v. It takes the place of
    /// what was kept, and the next keep() takes its place in turn.
    const Field &
    to_field();

    /// Evaluates the data of a step. It throws on this process alone; see ForcingSampler.
    void
    sample_forcing(double time, const StepParameters &step);

    /// Takes the step whose data were sampled last.
    StepResult
    advance(const StepParameters &step);

    /// Keeps a copy of the state, since a step overwrites it.
    void
    keep();

    void
    restore();

    /// The integrals of the primitive variables over the owned cells.
    [[nodiscard]] std::vector<double>
    primitive_integrals() const;

    /// The integrals of |w - the w that was kept| for each component, then those of |w|.
    [[nodiscard]] std::vector<double>
    change_since_kept() const;

    /// The least and the greatest value of a scalar law, in the owned cells and in the states
    /// that their boundaries give.
    [[nodiscard]] std::array<double, 2>
    scalar_range() const;

    /// The primitive variables of a cell.
    void
    primitives(std::uint32_t cell, std::span<double> q) const;

    [[nodiscard]] const Layout &
    layout() const
    {
      return arrangement;
    }

    [[nodiscard]] const Stepper &
    stepper() const
    {
      return *kernels;
    }

  private:
    /// A range of the Packs of a batch.
    struct Rows
    {
      std::size_t begin;
      std::size_t end;
    };

    [[nodiscard]] double &
    value(std::uint32_t place, std::size_t row) const;

    void
    update_ghosts(Rows rows);

    /// Calls action(a Pack of the state, where its copy lies), for all but those of q.
    template <typename Action>
    void
    pair_with_copy(const Action &action);

    const GhostExchange &ghosts;
    const std::size_t    n;
    const Layout         arrangement;
    ForcingSampler       sampler;

    const std::unique_ptr<Stepper> kernels;
    const std::span<Pack>          state;

    /// For each Pack of a batch after those of q, its index in a Field's record.
    const std::vector<std::size_t> field_indices;

    const Rows means;
    const Rows slopes;

    /// The copy of keep() or the result of to_field(). To hold both would add a seventh to the
    /// memory of a run.
    Field spare;

    std::vector<double> sent;
    std::vector<double> received;
  };
} // namespace relaxflow::internal
