#pragma once

#include <relaxflow/boundary_condition.h>

#include <string_view>

namespace relaxflow::internal
{
  /// What is wrong with a condition's data; blank if nothing.
  std::string_view
  fault_of(BoundaryCondition::Closure closure,
           std::span<const double>    data,
           const Equation            &equation);
} // namespace relaxflow::internal
