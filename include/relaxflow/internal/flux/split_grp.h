#pragma once

#include <relaxflow/internal/flux/closures.h>
#include <relaxflow/internal/flux/upwind_flux.h>

// The two fluxes of split grp on a face between cells. doc/method.md derives them.

namespace relaxflow::internal
{
  /// q, and for a gas then its temperature, whose differences conduct heat.
  template <typename Law>
  using Extended = Vector<Pack, Law::n_components + (Law::is_gas ? 1 : 0)>;

  template <typename Law>
  using ExtendedGradient = Vector<Extended<Law>, Law::dimension>;

  template <typename Law>
  Extended<Law>
  extend([[maybe_unused]] const Law &law, const State<Law> &q)
  {
    if constexpr (Law::is_gas)
      return make_vector<Law::n_components + 1>(
        [&](const int i) { return i < Law::n_components ? q[i] : law.temperature(q); });
    else
      return q;
  }

  template <typename Law, int size>
  State<Law>
  state_in(const Vector<Pack, size> &values)
  {
    return slice<0, Law::n_components>(values);
  }

  /// G . n.
  template <typename Law, typename Normal>
  State<Law>
  viscous_flux(const Law                   &law,
               const State<Law>            &q,
               const ExtendedGradient<Law> &gradient,
               const Normal                &normal)
  {
    if constexpr (Law::is_gas)
      return dot(normal,
                 law.stress_and_heat(q, gradient, make_vector<Law::dimension>([&](const int d) {
                                       return gradient[d][Law::n_components];
                                     })));
    else
      return dot(normal, law.viscous_flux(q, gradient));
  }

  /// What a cell shows of itself to a face, half-way through the step.
  template <typename Law>
  struct FaceView
  {
    State<Law>            trace;
    Extended<Law>         mean;
    ExtendedGradient<Law> gradient;
    Roughness             roughness;
    Pack                  diffusion_time;
  };

  /// The gradient on a face, in two parts.
  template <typename Law>
  struct FaceGradient
  {
    template <typename Normal>
    [[nodiscard]] ExtendedGradient<Law>
    whole(const Normal &normal) const
    {
      return add_along(smooth, correction, normal);
    }

    ExtendedGradient<Law> smooth;     ///< From the cells' gradients.
    Extended<Law>         correction; ///< Of the normal derivative, from the cells' means.
  };

  inline Roughness
  rougher(const Roughness &a, const Roughness &b)
  {
    return {max(a.limiting, b.limiting), max(a.compression, b.compression), max(a.shock, b.shock)};
  }

  /// The mean of the cells' gradients misses a sawtooth, which the difference of their means sees.
  /// With 4/3 of the correction, the normal derivative is of fourth order on a uniform mesh. With
  /// just 1 it is the compact difference, which cannot undershoot at a jump.
  /// @p span goes from the left center to the right one, and is a length if the normal is an Axis.
  template <typename Law, typename Span, typename Normal>
  FaceGradient<Law>
  face_gradient(const FaceView<Law> &left,
                const FaceView<Law> &right,
                const Span          &span,
                const Normal        &normal,
                const Pack          &limiting)
  {
    const ExtendedGradient<Law> mean   = 0.5 * (left.gradient + right.gradient);
    const Pack                  weight = 4. / 3 - (1. / 3) * limiting;
    if constexpr (std::is_empty_v<Normal>)
      return {mean, weight * ((1. / span) * (right.mean - left.mean) - dot(normal, mean))};
    else
      return {mean, (weight / dot(span, normal)) * (right.mean - left.mean - dot(span, mean))};
  }

  /// The solution on a face before its viscous flux relaxes.
  template <typename Law>
  struct SplitFluxes
  {
    State<Law>        q;
    State<Law>        convective;
    FaceGradient<Law> gradient;
    Pack              diffusion_time;
    Pack              limiting;
  };

  template <typename Law, typename Span, typename Normal>
  SplitFluxes<Law>
  split_grp(const Law           &law,
            const FaceView<Law> &left,
            const FaceView<Law> &right,
            const Span          &span,
            const Normal        &normal,
            const Pack          &pressure_damping = Pack(1.))
  {
    const Roughness roughness = rougher(left.roughness, right.roughness);
    return {0.5 * (left.trace + right.trace),
            upwind_flux(law, left.trace, right.trace, normal, roughness, pressure_damping),
            face_gradient(left, right, span, normal, roughness.limiting),
            min(left.diffusion_time, right.diffusion_time), roughness.limiting};
  }
} // namespace relaxflow::internal
