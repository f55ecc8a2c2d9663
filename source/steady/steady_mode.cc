#include <relaxflow/internal/mesh/capacity.h>
#include <relaxflow/internal/steady/steady_cycle.h>
#include <relaxflow/internal/steady/steady_mode.h>

namespace relaxflow::internal
{
  namespace
  {
    /// The memory of a cycle over that of marching.
    constexpr double memory_factor = 5;

    /// The iterations of a cycle. The first Jacobian, that of the initial state, soon goes stale.
    constexpr int iterations       = 25;
    constexpr int first_iterations = 10;

    /// So many cycles may pass without halving the residual.
    constexpr double patience = 5;

    /// Each spell of marching multiplies the number of steps by this.
    constexpr double spell_factor = 4;

    /// A long first step would overshoot, as the initial state is far from the solution.
    constexpr double first_pseudo_time    = 0.03;
    constexpr double longest_pseudo_time  = 10;
    constexpr double shortest_pseudo_time = 1e-3;

    /// A mesh is final if fitting it changes the number of cells by less than this share.
    constexpr double settled_share = 0.02;
  } // namespace

  SteadyMode::SteadyMode(const double tolerance, std::function<bool()> is_asked_to_stop)
    : tolerance(tolerance)
    , is_asked_to_stop(std::move(is_asked_to_stop))
    , pseudo_time(first_pseudo_time)
  {
  }

  bool
  SteadyMode::fits_into_memory(const Mesh &mesh)
  {
    const Grid &grid = mesh.grid();
    return memory_factor * static_cast<double>(grid.n_global_cells) <=
           static_cast<double>(cell_capacity(grid.dimension, mesh.communicator()));
  }

  bool
  SteadyMode::is_due(const Progress &progress) const
  {
    return static_cast<double>(progress.step) >= next_step;
  }

  bool
  SteadyMode::take_stock(const Progress &progress, const std::uint64_t n_present_cells)
  {
    const double growth = static_cast<double>(n_present_cells) - n_cells;
    n_cells += growth;
    if (growth != 0 && std::abs(growth) < settled_share * n_cells)
      n_fits_left = 0;

    // The first cycles on a mesh may have to raise the residual.
    if (growth != 0 || record == 0)
      record = std::numeric_limits<double>::max();
    else if (progress.residual < record / 2)
      {
        record   = progress.residual;
        n_stalls = 0;
      }
    else
      ++n_stalls;
    return n_stalls < patience;
  }

  bool
  SteadyMode::cycle(Scheme         &scheme,
                    const Equation &equation,
                    const Mesh     &mesh,
                    const double    horizon)
  {
    const std::vector<double> before   = memory();
    const bool                is_first = n_cells == 0;
    if (!take_stock(scheme.progress(), mesh.grid().n_global_cells) || !fits_into_memory(mesh))
      {
        next_step = spell_factor * static_cast<double>(scheme.progress().step);
        n_stalls = record = 0;
        return false;
      }

    CycleResult result;
    scheme.revise(horizon, [&](DiscreteState &state, const StepParameters &step) {
      result = run_cycle(state, step,
                         {equation, mesh.ghosts(), mesh.communicator(), tolerance, pseudo_time,
                          is_first ? first_iterations : iterations, is_asked_to_stop});
      if (result.is_abandoned)
        {
          recall(before);
          throw CycleAbandoned();
        }
      return result.steps;
    });

    const bool has_gained = result.last_change < result.first_change / 2;
    pseudo_time =
      std::clamp(pseudo_time * (has_gained ? 10 : 0.2), shortest_pseudo_time, longest_pseudo_time);

    const bool is_near = result.has_converged || result.last_change < result.first_change / 10;
    if (!is_near || n_fits_left == 0)
      return false;
    --n_fits_left;
    return true;
  }

  std::vector<double>
  SteadyMode::memory() const
  {
    return {next_step, pseudo_time, n_cells, record, n_stalls, n_fits_left};
  }

  void
  SteadyMode::recall(const std::span<const double> memory)
  {
    const std::array state = {&next_step, &pseudo_time, &n_cells, &record, &n_stalls, &n_fits_left};
    for (std::size_t i = 0; i < std::min(state.size(), memory.size()); ++i)
      *state[i] = memory[i];
  }
} // namespace relaxflow::internal
