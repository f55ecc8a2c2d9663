#pragma once

#include <relaxflow/boundary_condition.h>
#include <relaxflow/internal/equations/gas_waves.h>

// The states of a gas on its boundaries. Normals point out of the domain.

namespace relaxflow::internal
{
  /// The state on a wall, from the outgoing characteristics of the relaxation system, which
  /// bring @p q and @p v from inside. @p heat_factor is 1 + tau / epsilon: by that much the
  /// heat flux of the data must be larger before v relaxes.
  template <typename Law, typename Number>
  State<Law, Number>
  wall_state(const Law                    &law,
             const State<Law, Number>     &q,
             const State<Law, Number>     &v,
             const State<Law, Number>     &data,
             const bool                    is_isothermal,
             const Direction<Law, Number> &normal,
             const Stiffness<Number>      &stiffness,
             const Number                 &heat_factor)
  {
    const auto   velocity = Law::velocity(data);
    const Number density  = q[0] + (v[0] - q[0] * dot(velocity, normal)) / stiffness.speed;
    if (is_isothermal)
      return join(density, velocity, density * law.constants().gas_constant * data[Law::last]);

    const auto   moving = join(q[0], velocity, q[Law::last]);
    const auto   waves  = law.waves(moving, moving, normal, stiffness);
    const Number heating =
      (waves.thermal_part(v) + heat_factor * data[Law::last]) / waves.thermal_speed();
    return join(density, velocity,
                density / q[0] * (q[Law::last] + (law.constants().gamma - 1) * heating));
  }

  /// Sets the fluxes that a wall prescribes to their exact values, so that nothing leaks.
  template <typename Law, typename Number>
  void
  impose_wall_fluxes(const Law                    &law,
                     const State<Law, Number>     &q,
                     const State<Law, Number>     &data,
                     const bool                    is_isothermal,
                     const Direction<Law, Number> &normal,
                     State<Law, Number>           &v)
  {
    const auto   velocity = Law::velocity(q);
    const Number suction  = dot(velocity, normal);
    v[0]                  = q[0] * suction;
    if (!is_isothermal)
      v[Law::last] = dot(velocity, Law::velocity(v)) - data[Law::last] +
                     suction * (q[Law::last] / (law.constants().gamma - 1) -
                                0.5 * q[0] * dot(velocity, velocity));
  }

  /// The state on an inflow, an outflow or a far field, from the acoustic characteristics of
  /// the Euler equations. @p mean is the adjacent cell's, and @p inside its trace.
  template <typename Law, typename Number>
  State<Law, Number>
  open_gas_state(const Law                       &law,
                 const BoundaryCondition::Closure closure,
                 const State<Law, Number>        &mean,
                 const State<Law, Number>        &inside,
                 const State<Law, Number>        &outside,
                 const Direction<Law, Number>    &normal)
  {
    using Closure             = BoundaryCondition::Closure;
    constexpr int last        = Law::last;
    const double  gamma       = law.constants().gamma;
    const Number  sound       = law.sound_speed(inside);
    const Number  impedance   = inside[0] * sound;
    const Number  speed       = dot(Law::velocity(inside), normal);
    const Number  outer_speed = dot(Law::velocity(outside), normal);

    // The state that the outgoing sound wave allows at this pressure, with the entropy and
    // the tangential velocity of the side that the gas comes from.
    const auto at_pressure = [&](const Number &pressure, const State<Law, Number> &if_entering) {
      const Number face_speed = speed + (inside[last] - pressure) / impedance;
      const auto   upstream   = select(face_speed < Number(0.), if_entering, inside);
      const Number ratio      = pressure / upstream[last];
      // Rankine and Hugoniot's density, which stays positive and is isentropic to second order.
      const Number density =
        upstream[0] * ((gamma + 1) * ratio + (gamma - 1)) / ((gamma - 1) * ratio + (gamma + 1));
      const auto velocity = Law::velocity(upstream);
      return join(density, add_along(velocity, face_speed - dot(velocity, normal), normal),
                  pressure);
    };

    if (closure == Closure::outflow)
      {
        // A lower pressure than this would only choke the exit.
        const Number sonic =
          inside[last] - (2 / (gamma + 1)) * impedance * (sound - max(speed, Number(0.)));
        return select(speed >= sound, inside, at_pressure(max(outside[last], sonic), mean));
      }

    const Number stopping = inside[last] + impedance * (speed - outer_speed);
    const auto   subsonic =
      closure == Closure::inflow
          ? join(outside[0] * stopping / outside[last], Law::velocity(outside), stopping)
          : select(speed >= sound, inside, at_pressure(0.5 * (stopping + outside[last]), outside));
    return select(-outer_speed >= law.sound_speed(outside), outside, subsonic);
  }
} // namespace relaxflow::internal
