#pragma once

#include <relaxflow/internal/scheme/discrete_state.h>

namespace relaxflow::internal
{
  /// A step's result on all processes.
  struct Outcome
  {
    Extremes    extremes;
    double      safeguarded_faces;
    bool        has_bad_data;
    std::string data_error; ///< This process's own.
  };

  /// Takes steps that can be undone. A step overwrites the state, so going back one means going
  /// back to the last copy and taking the steps since then again. All functions are collective.
  class StepJournal
  {
  public:
    StepJournal(DiscreteState &state, const Equation &equation, const Communicator &communicator);

    /// Makes the next attempt() copy the state first. A change by other means must call this.
    void
    restart();

    /// Takes a step, which accept() or undo() must follow.
    [[nodiscard]] Outcome
    attempt(double time, const StepParameters &parameters);

    void
    accept();

    void
    undo();

    /// Those of the present state, over all processes.
    [[nodiscard]] Extremes
    extremes() const;

  private:
    struct Step
    {
      double         time;
      StepParameters parameters;
    };

    Outcome
    take(const Step &step);

    void
    sample(double time, const StepParameters &parameters, Outcome &outcome);

    StepResult
    take_local_steps(const Step &step, Outcome &outcome);

    [[nodiscard]] Extremes
    widened(Extremes extremes) const;

    DiscreteState      &state;
    const Equation     &equation;
    const Communicator &communicator;

    std::vector<Step> accepted; ///< Since the copy.
    Step              attempted{};
  };
} // namespace relaxflow::internal
