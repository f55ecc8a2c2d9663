#pragma once

#include <relaxflow/internal/flux/limiter.h>
#include <relaxflow/internal/paper/differences.h>

namespace relaxflow::internal
{
  /// Blends and limits the slopes of a batch of cells of any shape, along the span of each pair of
  /// opposite sides. See SidePair for spans and rises.
  template <typename Law>
  class SpanLimiter
  {
    using Cells = CellBatch<Law, false>;

    static constexpr int dim = Law::dimension;

  public:
    /// If @p is_central, the slopes come from the neighbours' means alone.
    SpanLimiter(const Batches<Law, false> &batches,
                const std::uint32_t        batch,
                const bool                 is_central)
      : batches(batches)
      , batch(batch)
      , is_central(is_central)
      , cells(batches.cells[batch])
      , pairs(batches.geometry.cells[batch])
      , resolved(batches.law, cells.q, batches.setup.limiter_tolerance)
    {
    }

    [[nodiscard]] Tensor<Law>
    primitive_gradient() const
    {
      const auto changes = changes_of(&Cells::q);
      auto       rises   = make_vector<dim>([&](const int d) {
        const State<Law> central = changes[d].lower + changes[d].upper;
        if (is_central)
          return central;
        const State<Law> rise = dot(pairs[d].span, cells.dq);
        return rise + central_share(d) * (central - rise);
      });
      if (batches.setup.limiter_parameter)
        rises = make_vector<dim>([&](const int d) {
          return limit(
            d, rises[d], changes[d], [&](const int k) { return rises[k]; },
            resolved.primitive(pairs[d].inverse_width, pairs[d].stretch));
        });
      return gradient_of(rises);
    }

    /// The faces know only v . n. So the gradient of v starts from central differences, and
    /// the normal part of each rise is then set to give the flux that the faces found.
    [[nodiscard]] Vector<Tensor<Law>, dim>
    flux_gradient() const
    {
      const auto changes = changes_of(&Cells::v);
      const auto central =
        make_vector<dim>([&](const int d) { return changes[d].lower + changes[d].upper; });

      return gradient_of(make_vector<dim>([&](const int d) {
        const SidePair<dim>          &pair = pairs[d];
        const Differences<State<Law>> change{dot(pair.normal, changes[d].lower),
                                             dot(pair.normal, changes[d].upper)};
        const State<Law>              central_rise = change.lower + change.upper;

        State<Law> rise = central_rise;
        if (!is_central)
          rise =
            rise + (pair.gain * (1. - central_share(d))) *
                     (cells.dv[d][0] - dot(pair.opening, cells.v) -
                      sum_of<dim>([&](const int k) { return dot(pair.moments[k], central[k]); }));
        if (batches.setup.limiter_parameter)
          rise = limit(
            d, rise, change, [&](const int k) { return dot(pair.normal, central[k]); },
            resolved.flux(pair.inverse_width, pair.stretch));
        return central[d] + make_vector<dim>(
                              [&](const int k) { return pair.normal[k] * (rise - central_rise); });
      }));
    }

  private:
    template <typename Mean>
    [[nodiscard]] Vector<Differences<Mean>, dim>
    changes_of(Mean Cells::*mean) const
    {
      return make_vector<dim>([&](const int d) {
        return differences(batches.setup.layout.stencil, batch, d, batches.member(mean));
      });
    }

    [[nodiscard]] Pack
    central_share(const int d) const
    {
      return batches.setup.paper->blend->share(pairs[d].inverse_width);
    }

    /// minmod on the rise along span @p d. As the cell's center lies off the line between its
    /// neighbours, the change from one to the other comes out of both differences. It is found
    /// from @p rise_along the other spans.
    template <typename Rises>
    [[nodiscard]] State<Law>
    limit(const int                      d,
          const State<Law>              &rise,
          const Differences<State<Law>> &change,
          const Rises                   &rise_along,
          const State<Law>              &tolerance) const
    {
      const State<Law> kink = sum_of<dim - 1>([&](const int i) {
        const int k = (d + 1 + i) % dim;
        return pairs[d].kink[k] * rise_along(k);
      });
      const auto [lower, upper] =
        Differences<State<Law>>{change.lower + kink, change.upper - kink}.closed(
          batches.setup.layout.stencil.edges(batch), d);
      return minmod(rise, lower, upper, *batches.setup.limiter_parameter * pairs[d].stretch,
                    tolerance);
    }

    template <typename Rise>
    [[nodiscard]] Vector<Rise, dim>
    gradient_of(const Vector<Rise, dim> &rises) const
    {
      return make_vector<dim>([&](const int k) {
        return sum_of<dim>([&](const int d) { return pairs[d].dual[k] * rises[d]; });
      });
    }

    const Batches<Law, false>        &batches;
    std::uint32_t                     batch;
    bool                              is_central;
    const Cells                      &cells;
    const Vector<SidePair<dim>, dim> &pairs;
    ResolvedChanges<Law>              resolved;
  };
} // namespace relaxflow::internal
