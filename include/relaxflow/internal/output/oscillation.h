#pragma once

#include <optional>
#include <span>

namespace relaxflow::internal
{
  /// What a series of samples does about its mean.
  struct Oscillation
  {
    /// Each value stands for the time since the last, and the first for that since @p start.
    Oscillation(double start, std::span<const double> times, std::span<const double> values);

    double mean = 0;
    double rms  = 0; ///< Of the deviation from the mean.

    /// From the times at which it rises through its mean, if it has two whole periods.
    std::optional<double> frequency;
  };
} // namespace relaxflow::internal
