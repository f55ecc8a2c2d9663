#include <relaxflow/errors.h>
#include <relaxflow/internal/equations/linearization.h>
#include <relaxflow/internal/scheme/diagnosis.h>
#include <relaxflow/internal/scheme/relaxation_choice.h>

#include <bit>
#include <sstream>
#include <utility>

namespace relaxflow::internal
{

  namespace
  {
    /// The steps from one survey of the flow, and one copy of the state, to the next.
    constexpr std::uint64_t survey_interval = 64;

    /// For so many steps after the safeguard has acted, steps keep to its condition.
    constexpr double cautious_steps = 16;

    constexpr int max_attempts = 12;

    /// A flow changes fastest at its start.
    bool
    is_survey_step(const std::uint64_t step)
    {
      return step % survey_interval == 0 || (step < survey_interval && std::has_single_bit(step));
    }

    /// What Progress::memory holds. Checkpoints store it, so entries may only be appended.
    struct Memory
    {
      [[nodiscard]] std::array<double *, 7>
      numbers()
      {
        return {&extremes.wave_speed, &extremes.diffusivity, &flow.length, &flow.resolution,
                &flow.diffusivity,    &flow.speed_ratio,     &caution};
      }

      void
      write(std::vector<double> &values)
      {
        values.assign(sizes.begin(), sizes.end());
        for (const double *number : numbers())
          values.push_back(*number);
      }

      void
      read(const std::span<const double> values)
      {
        if (values.size() < sizes.size() + numbers().size())
          throw InputError("The saved state of the scheme is incomplete.");
        std::copy_n(values.begin(), sizes.size(), sizes.begin());
        for (std::size_t i = sizes.size(); double *number : numbers())
          *number = values[i++];
      }

      std::vector<double> sizes; ///< Of the components, for the residual.
      Extremes            extremes;
      FlowScales          flow;
      double              caution = cautious_steps; ///< The cautious steps still to come.
    };

    struct TakenStep
    {
      double         time;
      StepParameters parameters;
    };

    /// A step's result on all processes.
    struct Outcome
    {
      Extremes    extremes;
      double      safeguarded_faces;
      bool        has_bad_data;
      std::string data_error; ///< This process's own.
    };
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
    start(const Grid &grid, const GhostExchange &ghosts, const Field &field)
    {
      progress = {};
      attach(grid, ghosts, field);
      discretization->equilibrate();
      memory          = {};
      memory.sizes    = std::vector<double>(equation.n_components());
      memory.extremes = measure_extremes();
      survey();
      memory.write(progress.memory);
    }

    void
    resume(const Grid &grid, const GhostExchange &ghosts, const Field &field, const Progress &saved)
    {
      progress = saved;
      attach(grid, ghosts, field);
      memory.sizes.resize(equation.n_components());
      memory.read(progress.memory);

      // A new mesh may have new extremes. The same mesh must keep the old ones to the bit.
      const Extremes present = measure_extremes();
      for (const auto member : {&Extremes::wave_speed, &Extremes::diffusivity})
        if (present.*member > (1 + 1e-9) * memory.extremes.*member)
          memory.extremes.*member = present.*member;
      memory.write(progress.memory);
    }

    void
    step(const double horizon)
    {
      const bool is_measured = std::exchange(is_revised, false) || is_survey_step(progress.step);
      if (is_measured || history.empty())
        {
          discretization->keep();
          history.clear();
        }
      has_flow = false;

      const auto [parameters, outcome] = take_admissible_step(horizon);
      const double dt                  = parameters.time_step;
      history.push_back({progress.time, parameters});

      progress.time      = dt < horizon - progress.time ? progress.time + dt : horizon;
      progress.time_step = dt;
      progress.step += 1;
      progress.cell_updates += discretization->layout().grid.n_global_cells;
      progress.safeguarded_faces += std::llround(outcome.safeguarded_faces);

      memory.extremes = outcome.extremes;
      memory.caution = outcome.safeguarded_faces > 0 ? cautious_steps : max(memory.caution - 1, 0.);
      if (is_measured)
        progress.residual = measure_residual(
          *discretization, equation, dt, memory.extremes.wave_speed, memory.sizes, communicator);
      if (is_survey_step(progress.step))
        survey();
      memory.write(progress.memory);
    }

    void
    revise(const double horizon, const Revision &revision)
    {
      const std::uint64_t n_steps = revision(
        *discretization, plan(horizon, memory.extremes, std::numeric_limits<double>::infinity()));
      progress.step += n_steps;
      progress.cell_updates += n_steps * discretization->layout().grid.n_global_cells;

      history.clear();
      has_flow        = false;
      is_revised      = true;
      memory.extremes = measure_extremes();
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
      if (!has_flow)
        {
          discretization->store(field);
          const Relaxation relaxation = choice->relaxation(memory.flow, memory.extremes);
          const double     longest    = choice->time_step(relaxation, memory.extremes);
          const double     usual = progress.step > 0 ? min(progress.time_step, longest) : longest;
          const StepParameters parameters =
            parameters_of(relaxation, std::isfinite(usual) ? usual : 0);
          try
            {
              discretization->sample_forcing(progress.time, parameters);
            }
          catch (const std::exception &)
            {
              // Data need not exist beyond the end. Within the run, the step will object.
            }
          discretization->stepper().solve_boundary(parameters, boundary);
          has_flow = true;
        }
      return {communicator.get(),
              equation,
              discretization->layout().grid,
              conditions,
              progress.time,
              progress.step,
              field,
              boundary};
    }

    Progress progress;

  private:
    void
    attach(const Grid &grid, const GhostExchange &ghosts, const Field &state)
    {
      discretization.reset();
      discretization.emplace(grid, ghosts, equation, conditions, source, settings, communicator);
      discretization->load(state);

      choice.emplace(settings, equation, discretization->layout().scales);
      history.clear();
      has_flow = false;

      communicator.together([&] {
        try
          {
            discretization->sample_forcing(progress.time, {});
          }
        catch (const RunError &error)
          {
            if (progress.step > 0)
              throw;
            throw InputError(std::string("At the start, ") + error.what() + ".");
          }
      });
    }

    [[nodiscard]] Extremes
    measure_extremes() const
    {
      const Extremes own = discretization->stepper().extremes();
      return widened({communicator.max(own.wave_speed), communicator.max(own.diffusivity)});
    }

    /// A user's scalar law may be fastest, or diffuse most, at a value that no cell has yet,
    /// between the two sides of a jump.
    [[nodiscard]] Extremes
    widened(Extremes extremes) const
    {
      constexpr int n_intervals = 32;
      if (equation.n_components() > 1 || !extremes.is_admissible ||
          dynamic_cast<const Linearizable *>(&equation) == nullptr)
        return extremes;

      const auto [lowest, highest] = discretization->scalar_range();
      std::array range             = {-lowest, highest};
      communicator.max(range);
      for (int k = 1; k < n_intervals; ++k)
        {
          const std::array u   = {std::lerp(-range[0], range[1], double(k) / n_intervals)};
          extremes.wave_speed  = max(extremes.wave_speed, equation.wave_speed(u));
          extremes.diffusivity = max(extremes.diffusivity, equation.diffusivity(u));
        }
      return extremes;
    }

    void
    survey()
    {
      memory.flow =
        FlowScales::measure(*discretization, equation, memory.extremes.wave_speed, communicator);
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

    Outcome
    attempt(const double time, const StepParameters &parameters)
    {
      // A process with bad data still takes the step, as its neighbours wait for it.
      Outcome outcome{};
      try
        {
          discretization->sample_forcing(time, parameters);
        }
      catch (const std::exception &error)
        {
          outcome.has_bad_data = true;
          outcome.data_error   = error.what();
        }

      const auto [extremes, safeguarded] = discretization->advance(parameters);
      std::array largest                 = {extremes.wave_speed, extremes.diffusivity,
                            extremes.is_admissible ? 0. : 1., outcome.has_bad_data ? 1. : 0.,
                                            safeguarded};
      communicator.max(largest);
      outcome.extremes          = widened({largest[0], largest[1], largest[2] == 0});
      outcome.has_bad_data      = largest[3] > 0;
      outcome.safeguarded_faces = largest[4] > 0 ? communicator.sum(safeguarded) : 0;
      return outcome;
    }

    /// Steps overwrite the state. So going back one means going back to the last copy, and
    /// taking the steps since then again.
    void
    undo_attempt()
    {
      discretization->restore();
      for (const TakenStep &taken : history)
        attempt(taken.time, taken.parameters);
      discretization->keep();
      history.clear();
    }

    std::pair<StepParameters, Outcome>
    take_admissible_step(const double horizon)
    {
      Extremes extremes = memory.extremes;
      double   longest  = std::numeric_limits<double>::infinity();
      for (int n_attempts = 1;; ++n_attempts)
        {
          const StepParameters parameters = plan(horizon, extremes, longest);
          const Outcome        outcome    = attempt(progress.time, parameters);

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
          undo_attempt();
          if (is_final)
            throw RunError(message);

          if (is_outrun && extremes.wave_speed == 0)
            extremes = outcome.extremes;
          memory.caution = cautious_steps;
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
      const double many =
        8 + 0.02 * static_cast<double>(discretization->layout().grid.n_global_cells);
      return excess > 1 && outcome.safeguarded_faces > (excess > 2 ? 0 : many);
    }

    [[nodiscard]] std::string
    explain_failure(const StepParameters &parameters, const Outcome &outcome) const
    {
      std::ostringstream text;
      text << "In step " << progress.step + 1 << ", at t = " << progress.time << ", ";
      if (outcome.has_bad_data)
        text << first_text(outcome.data_error, communicator) << ". Change them in the case file.";
      else
        text << (outcome.extremes.is_admissible ? "the run became unstable "
                                                : "the state stopped being finite and physical ")
             << describe_worst_cell(*discretization, equation, communicator) << ". "
             << choice->advice(parameters, memory.extremes);
      return text.str();
    }

    const SchemeSettings                         settings;
    const Equation                              &equation;
    const std::vector<const BoundaryCondition *> conditions;
    const Source                                 source;
    const Communicator                           communicator;

    std::optional<Discretization> discretization;

    std::optional<RelaxationChoice> choice;
    Memory                          memory;

    /// The steps since the state was last kept.
    std::vector<TakenStep> history;

    bool           is_revised = false;
    bool           has_flow   = false;
    Field          field;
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
  Scheme::start(const Grid &grid, const GhostExchange &ghosts, const Field &field)
  {
    implementation->start(grid, ghosts, field);
  }

  void
  Scheme::resume(const Grid          &grid,
                 const GhostExchange &ghosts,
                 const Field         &field,
                 const Progress      &progress)
  {
    implementation->resume(grid, ghosts, field, progress);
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
