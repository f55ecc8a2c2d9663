#pragma once

#include <relaxflow/internal/scheme/discrete_state.h>

namespace relaxflow::internal
{
  /// What the automatic choices need to know of the whole flow. Where a mean is taken, it is
  /// weighted with the square of the gradient, so that calm regions do not count.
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

  /// Collective. The rate at which w changed in the step since DiscreteState::keep(), each
  /// component relative to the largest size that it has had, which @p sizes remembers.
  double
  measure_residual(const DiscreteState &state,
                   const Equation      &equation,
                   double               time_step,
                   double               wave_speed,
                   std::span<double>    sizes,
                   const Communicator  &communicator);
} // namespace relaxflow::internal
