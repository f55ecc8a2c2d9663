#pragma once

#include <relaxflow/output.h>

namespace relaxflow::internal
{
  /// The distance of one variable from the exact solution.
  struct ErrorNorms
  {
    static constexpr std::array<const char *, 3> names = {"L1", "L2", "Linf"};

    std::string           variable;
    std::array<double, 3> values;
  };

  /// Collective. For the primitive, derived and conserved variables of the cells' means.
  /// @p exact_means has the conserved variables of the owned cells.
  std::vector<ErrorNorms>
  measure_errors(const Flow &flow, std::span<const double> exact_means);

  /// Adds `exact_NAME` for each primitive and derived variable to a snapshot.
  void
  add_exact_fields(const Flow &flow, std::span<const double> exact_means, Results &results);
} // namespace relaxflow::internal
