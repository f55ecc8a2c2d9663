#pragma once

#include <relaxflow/internal/paper/batches.h>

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
} // namespace relaxflow::internal
