#pragma once

#include <relaxflow/internal/flux/step_parameters.h>
#include <relaxflow/internal/flux/upwinding.h>

namespace relaxflow::internal
{
  /// What one cell shows of itself at the center of a face.
  template <typename Law, typename Number = Pack>
  struct Trace
  {
    State<Law, Number>  mean;       ///< q of the cell's mean.
    Tensor<Law, Number> gradient;   ///< Of q.
    State<Law, Number>  q;          ///< At the face.
    State<Law, Number>  v;          ///< v . n at the face.
    State<Law, Number>  divergence; ///< div v less the source, which is -w_t.
  };

  /// The solution of the generalised Riemann problem on a face.
  template <typename Law, typename Number = Pack>
  struct FaceSolution
  {
    State<Law, Number> half_v; ///< v . n after half a step: the numerical flux.
    State<Law, Number> half_q;
    State<Law, Number> full_v; ///< v . n after the whole step, for the new slopes.
    State<Law, Number> full_q;
  };

  /// w and v . n, or their derivatives in time.
  template <typename Law, typename Number>
  struct Unknowns
  {
    State<Law, Number> w;
    State<Law, Number> v;
  };

  /// The Roe-type solver. The relaxation system is linear between two states, so the same
  /// formula gives the time derivatives from those of the two sides.
  template <typename Law, typename Number, typename Waves>
  Unknowns<Law, Number>
  upwind(const Waves &waves, const Unknowns<Law, Number> &left, const Unknowns<Law, Number> &right)
  {
    return {0.5 * (left.w + right.w - waves.over_speeds(right.v - left.v)),
            0.5 * (left.v + right.v - waves.times_speeds(right.w - left.w))};
  }

  /// -w_t and -v_t of one side, linearised at @p q, without the stiff source (f - v) / epsilon.
  template <typename Law, typename Number, typename Normal>
  Unknowns<Law, Number>
  decay(const Law                &law,
        const Trace<Law, Number> &side,
        const State<Law, Number> &q,
        const Normal             &normal,
        const Stiffness<Number>  &stiffness,
        const double              viscous_share)
  {
    const auto dw = law.conserved_increment(q, dot(normal, side.gradient));
    const auto g  = dot(normal, law.viscous_flux(q, side.gradient));
    return {side.divergence,
            (stiffness.speed * stiffness.speed) * dw + (viscous_share * stiffness.rate) * g};
  }

  /// The implicit part: the solution of v = transported + (tau / epsilon) (f - v).
  template <typename Flux, typename Number>
  Flux
  relax(const Flux &transported, const Flux &f, const Number &tau_over_epsilon)
  {
    return f + (1. / (1. + tau_over_epsilon)) * (transported - f);
  }

  /// The IMEX-GRP solver, for a normal that points from @p left to @p right.
  template <typename Law, typename Number, typename Normal>
  FaceSolution<Law, Number>
  imex_grp(const Law                &law,
           const Trace<Law, Number> &left,
           const Trace<Law, Number> &right,
           const Normal             &normal,
           const StepParameters     &step)
  {
    const auto stiffness =
      step.relaxation.stiffness(0.5 * (law.diffusivity(left.mean) + law.diffusivity(right.mean)));
    const auto waves = law.waves(left.q, right.q, normal, stiffness);

    // The roots and quotients of the waves take long. What can do without them comes first.
    const Unknowns<Law, Number> left_state{law.conserved(left.q), left.v};
    const Unknowns<Law, Number> right_state{law.conserved(right.q), right.v};
    const auto                  between = 0.5 * (left.q + right.q);
    const auto                  left_decay =
      decay(law, left, between, normal, stiffness, step.relaxation.viscous_share);
    const auto right_decay =
      decay(law, right, between, normal, stiffness, step.relaxation.viscous_share);
    const Number damping =
      step.adds_upwinding
        ? 0.5 * missing_upwind_speed(law, left.mean, right.mean, normal, stiffness.speed)
        : Number(0.);

    const auto riemann = upwind(waves, left_state, right_state);
    const auto change  = upwind(waves, left_decay, right_decay);

    const double half   = 0.5 * step.face_time_step;
    const double full   = step.face_time_step;
    const auto   half_q = law.primitive(riemann.w - half * change.w);
    const auto   full_q = law.primitive(riemann.w - full * change.w);
    const auto   flux   = [&](const double tau, const State<Law, Number> &q) {
      return relax(riemann.v - tau * change.v, dot(normal, law.flux(q)), tau * stiffness.rate) -
             damping * (right_state.w - left_state.w);
    };
    return {flux(half, half_q), half_q, flux(full, full_q), full_q};
  }
} // namespace relaxflow::internal
