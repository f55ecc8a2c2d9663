#pragma once

#include <relaxflow/boundary_condition.h>
#include <relaxflow/internal/mesh/mesh.h>

namespace relaxflow::internal
{
  /// A subsection `Boundary NAME`.
  struct BoundarySettings
  {
    BoundarySettings(const std::string &name, const Section &top, const Equation &equation);

    std::string                              name;
    Section                                  section;
    std::string                              on; ///< Blank unless this is a part of a side.
    Expression                               where;
    std::shared_ptr<const BoundaryCondition> condition;
  };

  /// Collective. The settings for each of Grid::boundary_names. A side that its parts cover
  /// gets those of the first. Throws an InputError for a side without a condition, and for a
  /// condition without a side.
  std::vector<const BoundarySettings *>
  match_boundaries(const std::vector<BoundarySettings> &settings,
                   const Mesh                          &mesh,
                   const Section                       &top);

  /// Throws an InputError, on this process alone, if a condition's data at time zero are not
  /// finite or not physical. @p means are the owned cells'.
  void
  check_boundary_data(std::span<const BoundarySettings *const> boundaries,
                      const Equation                          &equation,
                      const Grid                              &grid,
                      std::span<const double>                  means);
} // namespace relaxflow::internal
