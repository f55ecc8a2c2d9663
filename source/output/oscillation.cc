#include <relaxflow/internal/output/oscillation.h>

#include <cmath>
#include <vector>

namespace relaxflow::internal
{
  Oscillation::Oscillation(const double                  start,
                           const std::span<const double> times,
                           const std::span<const double> values)
  {
    const auto share = [&](const std::size_t i) {
      return (times[i] - (i == 0 ? start : times[i - 1])) / (times.back() - start);
    };
    for (std::size_t i = 0; i < values.size(); ++i)
      mean += share(i) * values[i];
    for (std::size_t i = 0; i < values.size(); ++i)
      rms += share(i) * std::pow(values[i] - mean, 2);
    rms = std::sqrt(rms);

    // A rise counts only between a true trough and a true crest, so that ripples do not.
    std::vector<double> rises;
    double              last_crossing = 0;
    bool                was_low       = false;
    for (std::size_t i = 1; i < values.size(); ++i)
      {
        const double before = values[i - 1] - mean, after = values[i] - mean;
        was_low = was_low || before < -rms / 2;
        if (before < 0 && after >= 0)
          last_crossing = std::lerp(times[i - 1], times[i], before / (before - after));
        if (was_low && after > rms / 2)
          {
            rises.push_back(last_crossing);
            was_low = false;
          }
      }
    if (rises.size() > 2)
      frequency = (rises.size() - 1) / (rises.back() - rises.front());
  }
} // namespace relaxflow::internal
