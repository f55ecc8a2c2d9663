#pragma once

#include <relaxflow/errors.h>
#include <relaxflow/internal/scheme/scales.h>

namespace relaxflow::internal
{
  /// What Progress::memory holds. Checkpoints store it, so entries may only be appended.
  struct SchemeMemory
  {
    /// For so many steps after the safeguard has acted, steps keep to its condition.
    static constexpr double cautious_steps = 16;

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

  private:
    [[nodiscard]] std::array<double *, 7>
    numbers()
    {
      return {&extremes.wave_speed, &extremes.diffusivity, &flow.length, &flow.resolution,
              &flow.diffusivity,    &flow.speed_ratio,     &caution};
    }
  };
} // namespace relaxflow::internal
