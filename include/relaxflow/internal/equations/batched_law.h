#pragma once

#include <relaxflow/internal/base/vector.h>

#include <span>

namespace relaxflow::internal
{
  /// What every Equation offers for a batch of states, with a Pack for each component.
  class BatchedLaw
  {
  public:
    /// Whether the law has a source of its own, and whether that depends on time.
    enum class OwnSource
    {
      none,
      steady,
      unsteady
    };

    virtual ~BatchedLaw() = default;

    virtual void
    batch_to_primitive(std::span<const Pack> w, std::span<Pack> q) const = 0;

    [[nodiscard]] virtual OwnSource
    own_source() const = 0;

    virtual void
    add_own_source(std::span<const Pack>  w,
                   const Vector<Pack, 3> &point,
                   double                 time,
                   std::span<Pack>        gain) const = 0;
  };
} // namespace relaxflow::internal
