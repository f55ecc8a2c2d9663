#pragma once

#include <relaxflow/equation.h>

namespace relaxflow
{
  /// The state at time zero, chosen by `Initial state/Type`.
  class InitialState
  {
  public:
    virtual ~InitialState() = default;

    /// Writes the primitive variables at @p point.
    virtual void
    evaluate(const Point &point, std::span<double> values) const = 0;
  };
} // namespace relaxflow
