#include <relaxflow/internal/equations/linearization.h>
#include <relaxflow/internal/scheme/step_journal.h>

namespace relaxflow::internal
{
  StepJournal::StepJournal(DiscreteState      &state,
                           const Equation     &equation,
                           const Communicator &communicator)
    : state(state)
    , equation(equation)
    , communicator(communicator)
  {
  }

  void
  StepJournal::restart()
  {
    accepted.clear();
  }

  Outcome
  StepJournal::attempt(const double time, const StepParameters &parameters)
  {
    if (accepted.empty())
      state.keep();
    attempted = {time, parameters};
    return take(attempted);
  }

  void
  StepJournal::accept()
  {
    accepted.push_back(attempted);
  }

  void
  StepJournal::undo()
  {
    state.restore();
    for (const Step &step : accepted)
      take(step);
    restart();
  }

  Extremes
  StepJournal::extremes() const
  {
    Extremes extremes = state.extremes();
    for (const auto member : Extremes::maxima)
      extremes.*member = communicator.max(extremes.*member);
    extremes.is_admissible = true;
    return widened(extremes);
  }

  Outcome
  StepJournal::take(const Step &step)
  {
    // A process with bad data still takes the step, as its neighbours wait for it.
    Outcome outcome{};
    try
      {
        state.sample_forcing(step.time, step.parameters);
      }
    catch (const std::exception &error)
      {
        outcome.has_bad_data = true;
        outcome.data_error   = error.what();
      }

    const auto [own, safeguarded] = state.advance(step.parameters);
    const auto flag               = [](const bool condition) {
      return condition ? 1. : 0.;
    };

    std::array largest = {
      own.wave_speed, own.diffusivity,   flag(!own.is_admissible), flag(outcome.has_bad_data),
      safeguarded,    own.crossing_rate, own.diffusion_rate,       own.source_rate};
    communicator.max(largest);
    outcome.extremes =
      widened({largest[0], largest[1], largest[2] == 0, largest[5], largest[6], largest[7]});
    outcome.has_bad_data      = largest[3] > 0;
    outcome.safeguarded_faces = largest[4] > 0 ? communicator.sum(safeguarded) : 0;
    return outcome;
  }

  // A user's scalar law may be fastest, or diffuse most, at a value that no cell has yet,
  // between the two sides of a jump.
  Extremes
  StepJournal::widened(Extremes extremes) const
  {
    constexpr int n_intervals = 32;
    if (!extremes.is_admissible || as_users_scalar_law(equation) == nullptr)
      return extremes;

    const auto [lowest, highest] = state.scalar_range();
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
} // namespace relaxflow::internal
