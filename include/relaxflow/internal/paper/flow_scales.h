#pragma once

#include <relaxflow/equation.h>
#include <relaxflow/internal/base/communicator.h>

namespace relaxflow::internal
{
  class DiscreteState;

  /// What the paper's automatic choices need to know of the whole flow. Where a mean is taken, it
  /// is weighted with the square of the gradient, so that calm regions do not count.
  struct FlowScales
  {
    /// Collective.
    static FlowScales
    measure(const DiscreteState &state,
            const Equation      &equation,
            double               wave_speed,
            const Communicator  &communicator);

    /// The size of the flow's features: the deviation of q from its mean, over its gradient.
    double length = 0;

    /// The width of the cells over the size of the features: the root of the second differences
    /// of q over its deviation. Its square is the error of a linear interpolation.
    double resolution = 0;

    double diffusivity = 0;

    /// The speed of a gas over that of its fastest wave; one for other equations.
    double speed_ratio = 0;
  };
} // namespace relaxflow::internal
