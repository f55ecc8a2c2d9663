#pragma once

#include <relaxflow/internal/flux/split_grp.h>

namespace relaxflow::internal
{
  /// How split grp closes a boundary, whose normal points outwards.
  template <typename Law>
  class SplitBoundary
  {
  public:
    /// @p distance is that from the cell's center to the face, along the normal.
    SplitBoundary(const Law            &law,
                  const Closure         closure,
                  const State<Law>     &data,
                  const Direction<Law> &normal,
                  const Pack           &distance)
      : law(law)
      , closure(closure)
      , data(data)
      , normal(normal)
      , distance(distance)
    {
    }

    /// The state on the face: what the condition gives, and the rest from @p inside. On a mirror,
    /// it is the image of the cell's @p mean.
    [[nodiscard]] RELAXFLOW_KERNEL State<Law>
                                   value(const State<Law> &mean, const State<Law> &inside) const
    {
      switch (closure)
        {
          case Closure::symmetry:
            return reflect<Law>(mean, normal);
          case Closure::wall:
          case Closure::isothermal_wall:
            return on_wall(inside);
          case Closure::dirichlet:
            return data;
          case Closure::neumann:
            return admissible(inside + (0.75 * distance) * data, mean);
          case Closure::extrapolate:
            return mean;
          default:
            return admissible(open_state(law, closure, mean, inside, data, normal), mean);
        }
    }

    /// What slopes take for the state beyond the cell. Where a gas leaves, that is the one inside.
    /// The change is gradual, since a switch where it runs along the boundary would stall Newton's
    /// method.
    [[nodiscard]] State<Law>
    neighbor(const State<Law> &mean, const State<Law> &inside) const
    {
      const State<Law> given = value(mean, inside);
      if constexpr (Law::is_gas)
        if (closure == Closure::far_field || closure == Closure::outflow)
          {
            const Pack entering = -dot(normal, Law::velocity(given)) /
                                  (law.flow_speed(given) + 1e-3 * law.sound_speed(given));
            return inside + ramp(entering, 0, 0.2) * (given - inside);
          }
      return given;
    }

    /// @p on_face is the cell's gradient, extrapolated to the face at @p offset from its center.
    [[nodiscard]] RELAXFLOW_KERNEL SplitFluxes<Law>
                                   solve(const FaceView<Law>         &inside,
                                         const ExtendedGradient<Law> &on_face,
                                         const Direction<Law>        &offset) const
    {
      if (closure == Closure::symmetry)
        return split_grp(law, inside, image(inside), (2. * distance) * normal, normal);

      const State<Law> mean = state_in<Law>(inside.mean);
      State<Law>       q = closure == Closure::neumann ? inside.trace : value(mean, inside.trace);
      if constexpr (Law::is_gas)
        if (is_wall())
          q = on_wall(stopped(inside.trace));

      // The derivative of the parabola with the face's value and the means of two cells.
      Extended<Law> derivative{};
      if (is_wall() || closure == Closure::dirichlet || closure == Closure::inflow)
        derivative =
          dot(normal, inside.gradient) +
          (2.5 / distance) * (extend(law, q) - inside.mean - dot(offset, inside.gradient));
      else if (closure == Closure::neumann)
        derivative = extended_derivative(q);
      return {q,
              convective_flux(inside, q),
              {{on_face, derivative - dot(normal, on_face)},
               inside.diffusion_time,
               inside.roughness.limiting}};
    }

    /// Sets what the condition prescribes of the viscous flux @p g, which must not lag behind it.
    void
    impose(const State<Law> &q, const State<Law> &unrelaxed, State<Law> &g) const
    {
      if (closure == Closure::neumann && Law::n_components == 1)
        g = unrelaxed;
      else if (closure == Closure::wall)
        {
          if constexpr (Law::is_gas)
            g[Law::last] = dot(Law::velocity(q), Law::velocity(g)) + data[Law::last];
          else
            g = vector_part(g);
        }
    }

    /// The state at which diffusion acts on the cell: a gas has the boundary's temperature.
    [[nodiscard]] State<Law>
    diffusing_state(const State<Law> &mean, const State<Law> &q) const
    {
      if constexpr (Law::is_gas)
        return (mean[0] / q[0]) * q;
      else
        return q;
    }

  private:
    [[nodiscard]] bool
    is_wall() const
    {
      return closure == Closure::wall || closure == Closure::isothermal_wall;
    }

    [[nodiscard]] State<Law>
    admissible(const State<Law> &q, const State<Law> &otherwise) const
    {
      return select(law.is_admissible(q), q, otherwise);
    }

    [[nodiscard]] static State<Law>
    vector_part(const State<Law> &values)
    {
      return make_vector<Law::n_components>([&](const int i) {
        return i >= Law::vector_component && i < Law::vector_component + Law::dimension ? values[i]
                                                                                        : Pack(0.);
      });
    }

    [[nodiscard]] State<Law>
    on_wall(const State<Law> &inside) const
    {
      if constexpr (Law::is_gas)
        {
          const Pack pressure = inside[Law::last];
          return join(closure == Closure::wall
                        ? inside[0]
                        : pressure / (law.constants().gas_constant * data[Law::last]),
                      Law::velocity(data), pressure);
        }
      else
        return inside - vector_part(inside);
    }

    /// The gas after the wall has stopped its normal motion: by a shock if it comes nearer, and
    /// else by an expansion that keeps the pressure positive.
    [[nodiscard]] State<Law>
    stopped(State<Law> q) const requires Law::is_gas
    {
      const double gamma = law.constants().gamma;
      const Pack   mach  = dot(normal, Law::velocity(q) - Law::velocity(data)) / law.sound_speed(q);
      const Pack ratio = select(mach > Pack(0.), 1. + gamma * mach * (1. + (gamma + 1) / 4 * mach),
                                1. / (1. - gamma * mach * (1. - gamma * mach)));
      q[0] *= ((gamma + 1) * ratio + (gamma - 1)) / ((gamma - 1) * ratio + (gamma + 1));
      q[Law::last] *= ratio;
      return q;
    }

    [[nodiscard]] State<Law>
    convective_flux(const FaceView<Law> &inside, const State<Law> &q) const
    {
      const Roughness whole{inside.roughness.limiting, Pack(1.), Pack(0.)};
      // f(data) alone would dam up the flow where an outflow layer is not resolved.
      if (closure == Closure::dirichlet)
        return upwind_flux(law, inside.trace, data, normal, whole, Pack(1.));
      if constexpr (!Law::is_gas)
        if (is_wall())
          return vector_part(upwind_flux(law, inside.trace, reflect<Law>(inside.trace, normal),
                                         normal, whole, Pack(1.)));
      return dot(normal, law.flux(q));
    }

    /// The data of a neumann condition, with the temperature's derivative that follows from them.
    [[nodiscard]] Extended<Law>
    extended_derivative([[maybe_unused]] const State<Law> &q) const
    {
      if constexpr (Law::is_gas)
        return make_vector<Law::n_components + 1>([&](const int i) {
          return i < Law::n_components
                   ? data[i]
                   : law.temperature(q) * (data[Law::last] / q[Law::last] - data[0] / q[0]);
        });
      else
        return data;
    }

    [[nodiscard]] FaceView<Law>
    image(FaceView<Law> view) const
    {
      const Extended<Law> across = dot(normal, view.gradient);
      view.trace                 = reflect<Law>(view.trace, normal);
      view.mean                  = reflect<Law>(view.mean, normal);
      view.gradient              = make_vector<Law::dimension>([&](const int d) {
        return reflect<Law>(view.gradient[d] - (2. * normal[d]) * across, normal);
      });
      return view;
    }

    const Law     &law;
    Closure        closure;
    State<Law>     data;
    Direction<Law> normal;
    Pack           distance;
  };
} // namespace relaxflow::internal
