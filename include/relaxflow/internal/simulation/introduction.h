#pragma once

#include <relaxflow/internal/output/checkpoints.h>
#include <relaxflow/internal/simulation/observer.h>

namespace relaxflow::internal
{
  /// The time and the step, as messages give them.
  std::string
  position_in(const Progress &progress);

  /// Collective. A warning for each condition of the method's theory that the equation fails on the
  /// present states. Throws an InputError if the equation is ill posed there.
  std::vector<std::string>
  doubts_of_theory(const Case &setup, const Problem &problem);

  /// Collective. Prints what is about to be run, and warns of what in the case is hardly meant.
  void
  introduce(const Case                      &setup,
            const Problem                   &problem,
            const std::optional<Checkpoint> &resumed,
            Environment                     &environment,
            Observer                        &observer);
} // namespace relaxflow::internal
