#pragma once

#include <relaxflow/internal/flux/one_sided_grp.h>
#include <relaxflow/internal/paper/span_limiter.h>

namespace relaxflow::internal
{
  /// Limits the slopes of a batch of boxes, or first replaces them by central differences.
  template <typename Law>
  void
  limit_slopes(Batches<Law, true> &batches, const std::uint32_t batch, const bool is_central)
  {
    using Cells                   = CellBatch<Law, true>;
    const Stencil        &stencil = batches.setup.layout.stencil;
    const Stencil::Edges *edges   = stencil.edges(batch);
    const auto            alpha   = batches.setup.limiter_parameter;
    Cells                &cells   = batches.cells[batch];

    const ResolvedChanges<Law> resolved(batches.law, cells.q, batches.setup.limiter_tolerance);

    unroll<Law::dimension>([&](const auto d) {
      const Pack inverse_width = batches.geometry.cells[batch][d];
      const auto limit         = [&](State<Law> &slope, const auto &member, const double parity,
                             const State<Law> &tolerance) {
        auto change = differences(stencil, batch, d, member);
        if (edges != nullptr) [[unlikely]]
          {
            const State<Law> to_image =
              parity * reflect<Law>(member(batch), Axis<d>()) - member(batch);
            change = {select(edges->is_mirror[2 * d], -to_image, change.lower),
                      select(edges->is_mirror[2 * d + 1], to_image, change.upper)};
          }
        const auto central = [&] {
          return batches.geometry.inverse_spans[batch][d] * (change.lower + change.upper);
        };
        if (is_central)
          slope = central();
        else if (batches.setup.paper->blend)
          slope = slope + batches.setup.paper->blend->share(inverse_width) * (central() - slope);
        if (!alpha)
          return;
        const auto [lower, upper] = change.closed(edges, d);
        slope                     = minmod(slope, lower, upper, *alpha * inverse_width, tolerance);
      };
      limit(cells.dq[d], batches.member(&Cells::q), 1.,
            resolved.primitive(inverse_width, inverse_width));
      limit(cells.dv[d], batches.member(&Cells::v, d), -1.,
            resolved.flux(inverse_width, inverse_width));
    });
  }

  /// The same for cells of any shape.
  template <typename Law>
  void
  limit_slopes(Batches<Law, false> &batches, const std::uint32_t batch, const bool is_central)
  {
    const SpanLimiter<Law> limiter(batches, batch, is_central);
    batches.cells[batch].dq = limiter.primitive_gradient();
    batches.cells[batch].dv = limiter.flux_gradient();
  }

  /// Makes the slopes of a range of Stencil::order ready for the next step.
  template <typename Law, bool is_cartesian>
  RELAXFLOW_KERNEL void
  complete_slopes(Batches<Law, is_cartesian> &batches,
                  const std::size_t           begin,
                  const std::size_t           end,
                  const Slopes                slopes)
  {
    const Stencil &stencil = batches.setup.layout.stencil;
    for (std::size_t i = begin; i < end; ++i)
      {
        if (constexpr std::size_t lead = 8; i + lead < stencil.order.size())
          {
            const std::uint32_t later = stencil.order[i + lead];
            stencil.prefetch(later);
            if (is_cartesian && batches.setup.paper->blend)
              prefetch(batches.geometry.inverse_spans[later]);
          }

        const std::uint32_t batch = stencil.order[i];
        if (slopes == Slopes::zero)
          {
            batches.cells[batch].dq = {};
            batches.cells[batch].dv = {};
          }
        else
          limit_slopes(batches, batch, slopes == Slopes::central);
      }
  }
} // namespace relaxflow::internal
