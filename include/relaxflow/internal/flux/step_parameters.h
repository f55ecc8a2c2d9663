#pragma once

#include <relaxflow/internal/equations/law.h>

namespace relaxflow::internal
{
  /// a, and epsilon = time + time_per_diffusivity * nu(w). The second term, which only the
  /// automatic choice uses, bounds the wave speeds wherever the diffusivity nu is large.
  struct Relaxation
  {
    double speed                = 0;
    double time                 = 0;
    double time_per_diffusivity = 0;

    /// The share of G that the relaxation system gets. Its own viscosity makes up the rest.
    double viscous_share = 1;

    template <typename Number>
    [[nodiscard]] Number
    time_at(const Number &diffusivity) const
    {
      return time + time_per_diffusivity * diffusivity;
    }

    template <typename Number>
    [[nodiscard]] Stiffness<Number>
    stiffness(const Number &diffusivity) const
    {
      return {speed, 1. / time_at(diffusivity)};
    }

    /// The largest eigenvalue of K^(1/2).
    [[nodiscard]] double
    fastest_wave(const double diffusivity) const
    {
      return sqrt(speed * speed + diffusivity / time_at(diffusivity));
    }
  };

  /// What the faces and cells need to know of a step.
  struct StepParameters
  {
    Relaxation relaxation;
    double     time_step = 0;

    /// How far the faces follow the solution in time: the time step in the GRP scheme, and
    /// zero in the upwind schemes.
    double face_time_step = 0;
    /// See missing_upwind_speed(). The paper's schemes do without.
    bool adds_upwinding = false;
  };
} // namespace relaxflow::internal
