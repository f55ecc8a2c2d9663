#pragma once

#include <relaxflow/internal/flux/limiter.h>
#include <relaxflow/internal/flux/one_sided_grp.h>
#include <relaxflow/internal/scheme/batches.h>

namespace relaxflow::internal
{
  /// The changes of a mean from the lower neighbour to the cell, and on to the upper one.
  template <typename Values>
  struct Differences
  {
    /// An open side takes the other side's difference, and so sets no bound of its own.
    [[nodiscard]] Differences
    closed(const Stencil::Edges *edges, const int d) const
    {
      if (edges == nullptr) [[likely]]
        return *this;
      return {select(edges->is_open[2 * d], upper, lower),
              select(edges->is_open[2 * d + 1], lower, upper)};
    }

    Values lower;
    Values upper;
  };

  template <typename Member>
  auto
  differences(const Stencil &stencil, const std::uint32_t batch, const int d, const Member &member)
  {
    using Values = std::decay_t<decltype(member(batch))>;
    return Differences<Values>{-stencil.difference(batch, 2 * d, member),
                               stencil.difference(batch, 2 * d + 1, member)};
  }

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
        else if (batches.setup.blend)
          slope = slope + batches.setup.blend->share(inverse_width) * (central() - slope);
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

  /// minmod on the rise along one span. As the cell's center lies off the line between its
  /// neighbours, @p kink, the change from one to the other, comes out of both differences.
  template <typename Law>
  State<Law>
  limit_rise(const State<Law>              &rise,
             const Differences<State<Law>> &change,
             const State<Law>              &kink,
             const Stencil::Edges          *edges,
             const int                      d,
             const Pack                    &factor,
             const State<Law>              &tolerance)
  {
    const auto [lower, upper] =
      Differences<State<Law>>{change.lower + kink, change.upper - kink}.closed(edges, d);
    return minmod(rise, lower, upper, factor, tolerance);
  }

  /// The sum of term(k) over the directions other than @p d.
  template <int dim, typename Term>
  auto
  sum_across(const int d, const Term &term)
  {
    return sum_of<dim - 1>([&](const int i) { return term((d + 1 + i) % dim); });
  }

  template <typename Rise, int dim>
  Vector<Rise, dim>
  gradient_of(const Vector<Rise, dim> &rises, const Vector<SidePair<dim>, dim> &pairs)
  {
    return make_vector<dim>([&](const int k) {
      return sum_of<dim>([&](const int d) { return pairs[d].dual[k] * rises[d]; });
    });
  }

  template <typename Law>
  void
  limit_primitive_slopes(Batches<Law, false>        &batches,
                         const std::uint32_t         batch,
                         const bool                  is_central,
                         const ResolvedChanges<Law> &resolved)
  {
    using Cells            = CellBatch<Law, false>;
    constexpr int  dim     = Law::dimension;
    const Stencil &stencil = batches.setup.layout.stencil;
    const auto     alpha   = batches.setup.limiter_parameter;
    const auto    &pairs   = batches.geometry.cells[batch];
    Cells         &cells   = batches.cells[batch];

    const auto changes = make_vector<dim>(
      [&](const int d) { return differences(stencil, batch, d, batches.member(&Cells::q)); });
    auto rises = make_vector<dim>([&](const int d) {
      const State<Law> central = changes[d].lower + changes[d].upper;
      if (is_central)
        return central;
      const State<Law> rise = dot(pairs[d].span, cells.dq);
      return rise + batches.setup.blend->share(pairs[d].inverse_width) * (central - rise);
    });
    if (alpha)
      rises = make_vector<dim>([&](const int d) {
        const auto kink =
          sum_across<dim>(d, [&](const int k) { return pairs[d].kink[k] * rises[k]; });
        return limit_rise<Law>(rises[d], changes[d], kink, stencil.edges(batch), d,
                               *alpha * pairs[d].stretch,
                               resolved.primitive(pairs[d].inverse_width, pairs[d].stretch));
      });
    cells.dq = gradient_of(rises, pairs);
  }

  /// The faces know only v . n. So the gradient of v starts from central differences, and
  /// the normal part of each rise is then set to give the flux that the faces found.
  template <typename Law>
  void
  limit_flux_slopes(Batches<Law, false>        &batches,
                    const std::uint32_t         batch,
                    const bool                  is_central,
                    const ResolvedChanges<Law> &resolved)
  {
    using Cells            = CellBatch<Law, false>;
    constexpr int  dim     = Law::dimension;
    const Stencil &stencil = batches.setup.layout.stencil;
    const auto     alpha   = batches.setup.limiter_parameter;
    const auto    &pairs   = batches.geometry.cells[batch];
    Cells         &cells   = batches.cells[batch];

    const auto changes = make_vector<dim>(
      [&](const int d) { return differences(stencil, batch, d, batches.member(&Cells::v)); });
    const auto central =
      make_vector<dim>([&](const int d) { return changes[d].lower + changes[d].upper; });

    const auto rises = make_vector<dim>([&](const int d) {
      const SidePair<dim>          &pair = pairs[d];
      const Differences<State<Law>> change{dot(pair.normal, changes[d].lower),
                                           dot(pair.normal, changes[d].upper)};
      const State<Law>              central_rise = change.lower + change.upper;

      State<Law> rise = central_rise;
      if (!is_central)
        rise =
          rise + (pair.gain * (1. - batches.setup.blend->share(pair.inverse_width))) *
                   (cells.dv[d][0] - dot(pair.opening, cells.v) -
                    sum_of<dim>([&](const int k) { return dot(pair.moments[k], central[k]); }));
      if (alpha)
        {
          const auto kink = sum_across<dim>(
            d, [&](const int k) { return pair.kink[k] * dot(pair.normal, central[k]); });
          rise = limit_rise<Law>(rise, change, kink, stencil.edges(batch), d, *alpha * pair.stretch,
                                 resolved.flux(pair.inverse_width, pair.stretch));
        }
      return central[d] +
             make_vector<dim>([&](const int k) { return pair.normal[k] * (rise - central_rise); });
    });
    cells.dv         = gradient_of(rises, pairs);
  }

  /// The same for cells of any shape, along each pair of opposite sides.
  template <typename Law>
  void
  limit_slopes(Batches<Law, false> &batches, const std::uint32_t batch, const bool is_central)
  {
    const ResolvedChanges<Law> resolved(batches.law, batches.cells[batch].q,
                                        batches.setup.limiter_tolerance);
    limit_primitive_slopes(batches, batch, is_central, resolved);
    limit_flux_slopes(batches, batch, is_central, resolved);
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
            if (is_cartesian && batches.setup.blend)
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
