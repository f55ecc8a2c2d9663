#pragma once

#include <relaxflow/internal/base/communicator.h>

namespace relaxflow::internal
{
  /// Writes the change that a fixed-point iteration makes to the first argument into the
  /// second, and returns whether to go on. All processes must return the same.
  using FixedPointStep = std::function<bool(std::span<const double>, std::span<double>)>;

  /// Collective. Runs the iteration from @p start with NOX's Anderson acceleration over the
  /// last @p depth iterates.
  void
  accelerate(const FixedPointStep   &step,
             std::span<const double> start,
             int                     depth,
             const Communicator     &communicator);
} // namespace relaxflow::internal
