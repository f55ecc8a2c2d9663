#pragma once

#include <relaxflow/flow.h>
#include <relaxflow/internal/base/communicator.h>
#include <relaxflow/internal/mesh/ghost_exchange.h>

#include <functional>

namespace relaxflow::internal
{
  class DiscreteState;
  struct StepParameters;

  /// The source of the conserved variables.
  struct Source
  {
    /// Writes the source at a point and a time over zeros. Unset if there is none.
    std::function<void(const Point &, double, std::span<double>)> evaluate;

    bool is_steady = false;

    /// The same as a formula, if it is one, which is then evaluated in batches.
    Expression formula = {};
  };

  /// The subsection Scheme. What is empty is chosen automatically.
  struct SchemeSettings
  {
    enum class Method
    {
      imex_grp,
      upwind_dg0,
      upwind_dg1
    };

    SchemeSettings(const Section &section, const Equation &equation);

    Section               section; ///< To refuse entries once the mesh is known.
    Method                method;
    Expression            relaxation_time;
    std::optional<double> relaxation_speed;
    std::optional<double> cfl;
    double                model_error_factor;
    std::optional<double> limiter_parameter; ///< Empty without a limiter.
    double                limiter_tolerance;
  };

  /// All that a scheme remembers beside its field. It is the same on all processes, and a
  /// checkpoint that holds it exactly lets the run go on bit for bit.
  struct Progress
  {
    double        time         = 0;
    std::uint64_t step         = 0;
    std::uint64_t cell_updates = 0;

    /// The number of times that the positivity safeguard replaced the flux of a face.
    std::uint64_t safeguarded_faces = 0;

    /// The length of the last step.
    double time_step = 0;

    /// The largest over the components of the mean of |dw/dt| in the last step that was
    /// measured, over the mean of the component's own scale: a rate.
    double residual = 0;

    /// What the automatic choices carry from step to step. Opaque to others.
    std::vector<double> memory;
  };

  /// The relaxation parameters in force, and what they cost in accuracy.
  struct RelaxationReport
  {
    double relaxation_time; ///< Its mean over the domain, where it varies.
    double relaxation_speed;
    double cfl;         ///< The time step times the fastest speed over the smallest width.
    double time_step;   ///< The longest step that may be taken now.
    double model_error; ///< As a share of the physical viscosity; NaN if there is none.

    /// What is amiss with explicit settings, each with the value to use.
    std::vector<std::string> warnings;
  };

  /// The state of a run on one mesh after another, and the operator that advances it.
  /// All member functions but progress() are collective.
  class Scheme
  {
  public:
    /// The equation and the conditions, one for each of Grid::boundary_names, must outlive it.
    Scheme(const SchemeSettings                  &settings,
           const Equation                        &equation,
           std::vector<const BoundaryCondition *> conditions,
           Source                                 source,
           const Communicator                    &communicator);
    ~Scheme();

    /// Starts at time zero from the owned cells' means: finds slopes, and puts v in
    /// equilibrium. The grid and the exchange must live until the next start() or resume().
    void
    start(const Grid &grid, const GhostExchange &ghosts, std::span<const double> means);

    /// Goes on from the owned cells' whole state, after adapting or from a checkpoint.
    void
    resume(const Grid          &grid,
           const GhostExchange &ghosts,
           const Field         &state,
           const Progress      &progress);

    /// Takes one of the equal steps that lead exactly to the time @p horizon. If the
    /// result is not admissible, all processes keep the state before the step, and throw
    /// a RunError that says when, where and what to change.
    void
    step(double horizon);

    /// Changes the state, given the parameters of a step, and returns how many steps it took.
    using Revision = std::function<std::uint64_t(DiscreteState &, const StepParameters &)>;

    /// Lets the steady mode replace the state by another admissible one, while no time
    /// passes. The next step measures the residual.
    void
    revise(double horizon, const Revision &revision);

    [[nodiscard]] const Progress &
    progress() const;

    [[nodiscard]] RelaxationReport
    report() const;

    /// The present solution, valid until the state changes. The first call after a step
    /// costs about as much as three steps; further ones are free.
    [[nodiscard]] Flow
    flow() const;

  private:
    class Implementation;
    std::unique_ptr<Implementation> implementation;
  };
} // namespace relaxflow::internal
