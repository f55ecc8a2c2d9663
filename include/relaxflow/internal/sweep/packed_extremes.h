#pragma once

#include <relaxflow/internal/sweep/stepper.h>

namespace relaxflow::internal
{
  /// Extremes, lane by lane.
  struct PackedExtremes
  {
    template <typename Law>
    void
    include(const Law &law, const State<Law> &q)
    {
      const Pack speed = law.wave_speed(q);
      wave_speed       = max(wave_speed, speed);
      diffusivity      = max(diffusivity, law.diffusivity(q));
      is_admissible    = is_admissible && law.is_admissible(q) && speed < Pack(1e100);
    }

    /// Takes in some lanes of @p other. What counts must not depend on which cells share a batch,
    /// or the result would depend on the number of processes.
    void
    merge(const PackedExtremes &other, const Mask &lanes)
    {
      using Self = PackedExtremes;
      for (const auto member :
           {&Self::wave_speed, &Self::diffusivity, &Self::crossing_rate, &Self::diffusion_rate,
            &Self::local_crossing_rate, &Self::local_diffusion_rate})
        this->*member = max(this->*member, select(lanes, other.*member, Pack(0.)));
      is_admissible = is_admissible && (other.is_admissible || !lanes);
    }

    [[nodiscard]] Extremes
    reduce() const
    {
      return {
        max_of_lanes(wave_speed),          max_of_lanes(diffusivity),         all(is_admissible),
        max_of_lanes(crossing_rate),       max_of_lanes(diffusion_rate),      0,
        max_of_lanes(local_crossing_rate), max_of_lanes(local_diffusion_rate)};
    }

    Pack wave_speed           = Pack(0.);
    Pack diffusivity          = Pack(0.);
    Pack crossing_rate        = Pack(0.);
    Pack diffusion_rate       = Pack(0.);
    Pack local_crossing_rate  = Pack(0.);
    Pack local_diffusion_rate = Pack(0.);
    Mask is_admissible        = Mask(true);
  };
} // namespace relaxflow::internal
