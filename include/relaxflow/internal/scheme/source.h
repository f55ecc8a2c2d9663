#pragma once

#include <relaxflow/expression.h>

#include <functional>
#include <vector>

namespace relaxflow::internal
{
  /// A layer along boundaries in which the flow is drawn towards a given state.
  struct Sponge
  {
    double width = 0; ///< Zero if there is none.

    std::vector<std::string> boundaries; ///< Empty for all that are open.

    /// Writes the primitive variables at a point.
    std::function<void(const Point &, std::span<double>)> state;
  };

  /// The source of the conserved variables. An Equation may add one of its own; see BatchedLaw.
  struct Source
  {
    /// Writes the part that is given by a point and a time over zeros. Unset if there is none.
    std::function<void(const Point &, double, std::span<double>)> evaluate;

    bool is_steady = false; ///< Of that part.

    /// The same as a formula, if it is one, which is then evaluated in batches.
    Expression formula = {};

    /// A formula in x, y, z, t, the primitive variables and a gas's temperature.
    Expression state_formula = {};

    /// The force on a unit mass of a gas.
    Expression acceleration = {};

    Sponge sponge = {};
  };
} // namespace relaxflow::internal
