#pragma once

#include <relaxflow/equation.h>
#include <relaxflow/internal/base/communicator.h>

// The parts of the message with which a run fails.

namespace relaxflow::internal
{
  class DiscreteState;

  /// A text such as `x = 0.5, y = 1`.
  std::string
  position_text(const Point &point, unsigned int dimension);

  /// Collective. Where a state is not admissible, or else where its waves are fastest.
  std::string
  describe_worst_cell(const DiscreteState &state,
                      const Equation      &equation,
                      const Communicator  &communicator);
} // namespace relaxflow::internal
