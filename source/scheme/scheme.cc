#include <relaxflow/errors.h>
#include <relaxflow/internal/paper/relaxation_choice.h>
#include <relaxflow/internal/scheme/diagnosis.h>
#include <relaxflow/internal/scheme/scheme_memory.h>
#include <relaxflow/internal/scheme/step_journal.h>

#include <bit>
#include <sstream>
#include <utility>

namespace relaxflow::internal
{
  namespace
  {
    /// The steps from one survey of the flow, and one copy of the state, to the next.
    constexpr std::uint64_t survey_interval = 64;

    constexpr int max_attempts = 12;

    /// A flow changes fastest at its start.
    bool
    is_survey_step(const std::uint64_t step)
    {
      return step % survey_interval == 0 || (step < survey_interval && std::has_single_bit(step));
    }
  } // namespace

  class Scheme::Implementation
  {
  public:
    Implementation(SchemeSettings                         settings,
                   const Equation                        &equation,
                   std::vector<const BoundaryCondition *> conditions,
                   Source                                 source,
                   const Communicator                    &communicator)
      : settings(std::move(settings))
      , equation(equation)
      , conditions(std::move(conditions))
      , source(std::move(source))
      , communicator(communicator)
    {
    }

    void
    start(const Grid &grid, const GhostExchange &ghosts, const std::span<const double> means)
    {
      progress = {};
      attach(grid, ghosts);
      state->set_means(means);
      state->equilibrate();
      check_forcing();
      memory          = {};
      memory.sizes    = std::vector<double>(equation.n_components());
      memory.extremes = journal->extremes();
      survey();
      memory.write(progress.memory);
    }

    void
    resume(const Grid          &grid,
           const GhostExchange &ghosts,
           const Field         &stored,
           const Progress      &saved)
    {
      progress = saved;
      attach(grid, ghosts);
      state->load(stored);
      check_forcing();
      memory.sizes.resize(equation.n_components());
      memory.read(progress.memory);

      // A new mesh may have new extremes. The same mesh must keep the old ones to the bit.
      const Extremes present = journal->extremes();
      for (const auto member : {&Extremes::wave_speed, &Extremes::diffusivity})
        if (present.*member > (1 + 1e-9) * memory.extremes.*member)
          memory.extremes.*member = present.*member;
      memory.write(progress.memory);
    }

    void
    step(const double horizon)
    {
      const bool is_measured = std::exchange(is_revised, false) || is_survey_step(progress.step);
      if (is_measured)
        journal->restart();
      field = nullptr;

      const auto [parameters, outcome] = take_admissible_step(horizon);
      const double dt                  = parameters.time_step;
      journal->accept();

      progress.time      = dt < horizon - progress.time ? progress.time + dt : horizon;
      progress.time_step = dt;
      progress.step += 1;
      progress.cell_updates += state->layout().grid.n_global_cells;
      progress.safeguarded_faces += std::llround(outcome.safeguarded_faces);

      memory.extremes = outcome.extremes;
      memory.caution =
        outcome.safeguarded_faces > 0 ? SchemeMemory::cautious_steps : max(memory.caution - 1, 0.);
      if (is_measured)
        progress.residual = measure_residual(*state, equation, dt, memory.extremes.wave_speed,
                                             memory.sizes, communicator);
      if (is_survey_step(progress.step))
        survey();
      memory.write(progress.memory);
    }

    void
    revise(const double horizon, const Revision &revision)
    {
      journal->restart();
      field = nullptr;

      const std::uint64_t n_steps =
        revision(*state, plan(horizon, memory.extremes, std::numeric_limits<double>::infinity()));
      progress.step += n_steps;
      progress.cell_updates += n_steps * state->layout().grid.n_global_cells;

      is_revised      = true;
      memory.extremes = journal->extremes();
      survey();
      memory.write(progress.memory);
    }

    [[nodiscard]] RelaxationReport
    report() const
    {
      return choice->report(memory.flow, memory.extremes);
    }

    Flow
    flow()
    {
      if (field == nullptr)
        {
          journal->restart();
          field                       = &state->to_field();
          const Relaxation relaxation = choice->relaxation(memory.flow, memory.extremes);
          const double     longest    = choice->time_step(relaxation, memory.extremes);
          const double     usual = progress.step > 0 ? min(progress.time_step, longest) : longest;
          const StepParameters parameters =
            parameters_of(relaxation, std::isfinite(usual) ? usual : 0);
          try
            {
              state->sample_forcing(progress.time, parameters);
            }
          catch (const std::exception &)
            {
              // Data need not exist beyond the end. Within the run, the step will object.
            }
          state->stepper().solve_boundary(parameters, boundary);
        }
      return {communicator.get(),
              equation,
              state->layout().grid,
              conditions,
              progress.time,
              progress.step,
              *field,
              boundary};
    }

    Progress progress;

  private:
    void
    attach(const Grid &grid, const GhostExchange &ghosts)
    {
      state.reset();
      state.emplace(grid, ghosts, equation, conditions, source, settings, communicator);
      choice.emplace(settings, equation, state->layout().scales);
      journal.emplace(*state, equation, communicator);
      field = nullptr;
    }

    void
    check_forcing()
    {
      communicator.together([&] {
        try
          {
            state->sample_forcing(progress.time, {});
          }
        catch (const RunError &error)
          {
            if (progress.step > 0)
              throw;
            throw InputError(std::string("At the start, ") + error.what() + ".");
          }
      });
    }

    void
    survey()
    {
      memory.flow = FlowScales::measure(*state, equation, memory.extremes.wave_speed, communicator);
    }

    [[nodiscard]] StepParameters
    parameters_of(const Relaxation &relaxation, const double time_step) const
    {
      const bool is_grp = settings.method == SchemeSettings::Method::imex_grp;

      return {relaxation, time_step, is_grp ? time_step : 0,
              is_grp && settings.relaxation_time.empty()};
    }

    /// The flux depends on the time step, so one short step would show in the wall stress.
    [[nodiscard]] StepParameters
    plan(const double horizon, const Extremes &extremes, const double longest_allowed) const
    {
      const Relaxation relaxation = choice->relaxation(memory.flow, extremes);
      double           longest    = min(choice->time_step(relaxation, extremes), longest_allowed);
      if (!settings.cfl && memory.caution > 0 && equation.n_components() > 1)
        longest = min(longest, choice->positive_time_step(extremes));

      const double remaining = horizon - progress.time;
      return parameters_of(relaxation,
                           remaining / max(1., std::ceil(remaining / longest * (1 - 1e-10))));
    }

    std::pair<StepParameters, Outcome>
    take_admissible_step(const double horizon)
    {
      Extremes extremes = memory.extremes;
      double   longest  = std::numeric_limits<double>::infinity();
      for (int n_attempts = 1;; ++n_attempts)
        {
          const StepParameters parameters = plan(horizon, extremes, longest);
          const Outcome        outcome    = journal->attempt(progress.time, parameters);

          // Data or a source can set a state at rest in motion within one step.
          const bool is_outrun =
            !settings.cfl && outcome.extremes.is_admissible &&
            parameters.time_step > 4 * choice->positive_time_step(outcome.extremes);
          const bool is_stalled = progress.time + parameters.time_step == progress.time;
          if (outcome.extremes.is_admissible && !outcome.has_bad_data && !is_outrun &&
              !is_stalled && !is_unstable(parameters, outcome))
            return {parameters, outcome};

          const bool is_final =
            settings.cfl || outcome.has_bad_data || is_stalled || n_attempts == max_attempts;
          const std::string message = is_final ? explain_failure(parameters, outcome) : "";
          journal->undo();
          if (is_final)
            throw RunError(message);

          if (is_outrun && extremes.wave_speed == 0)
            extremes = outcome.extremes;
          memory.caution = SchemeMemory::cautious_steps;
          longest        = is_outrun ? max(choice->positive_time_step(outcome.extremes),
                                           parameters.time_step / 100)
                                     : parameters.time_step / 2;
        }
    }

    /// The safeguard would keep an unstable run alive, with nothing but noise to show.
    [[nodiscard]] bool
    is_unstable(const StepParameters &parameters, const Outcome &outcome) const
    {
      // The stable step is that of the worst case, so a little more needs much evidence.
      const double excess =
        parameters.time_step / choice->stable_time_step(parameters.relaxation, memory.extremes);
      const double many = 8 + 0.02 * static_cast<double>(state->layout().grid.n_global_cells);
      return excess > 1 && outcome.safeguarded_faces > (excess > 2 ? 0 : many);
    }

    [[nodiscard]] std::string
    explain_failure(const StepParameters &parameters, const Outcome &outcome) const
    {
      std::ostringstream text;
      text << "In step " << progress.step + 1 << ", at t = " << progress.time << ", ";
      if (outcome.has_bad_data)
        text << communicator.first_text(outcome.data_error) << ". Change them in the case file.";
      else
        text << (outcome.extremes.is_admissible ? "the run became unstable "
                                                : "the state stopped being finite and physical ")
             << describe_worst_cell(*state, equation, communicator) << ". "
             << choice->advice(parameters, memory.extremes);
      return text.str();
    }

    const SchemeSettings                         settings;
    const Equation                              &equation;
    const std::vector<const BoundaryCondition *> conditions;
    const Source                                 source;
    const Communicator                           communicator;

    std::optional<DiscreteState>    state;
    std::optional<StepJournal>      journal;
    std::optional<RelaxationChoice> choice;
    SchemeMemory                    memory;

    bool           is_revised = false;
    const Field   *field      = nullptr; ///< Null unless it and #boundary are up to date.
    BoundaryValues boundary;
  };

  Scheme::Scheme(const SchemeSettings                  &settings,
                 const Equation                        &equation,
                 std::vector<const BoundaryCondition *> conditions,
                 Source                                 source,
                 const Communicator                    &communicator)
    : implementation(std::make_unique<Implementation>(
        settings, equation, std::move(conditions), std::move(source), communicator))
  {
  }

  Scheme::~Scheme() = default;

  void
  Scheme::start(const Grid &grid, const GhostExchange &ghosts, const std::span<const double> means)
  {
    implementation->start(grid, ghosts, means);
  }

  void
  Scheme::resume(const Grid          &grid,
                 const GhostExchange &ghosts,
                 const Field         &state,
                 const Progress      &progress)
  {
    implementation->resume(grid, ghosts, state, progress);
  }

  void
  Scheme::step(const double horizon)
  {
    implementation->step(horizon);
  }

  void
  Scheme::revise(const double horizon, const Revision &revision)
  {
    implementation->revise(horizon, revision);
  }

  const Progress &
  Scheme::progress() const
  {
    return implementation->progress;
  }

  RelaxationReport
  Scheme::report() const
  {
    return implementation->report();
  }

  Flow
  Scheme::flow() const
  {
    return implementation->flow();
  }
} // namespace relaxflow::internal
