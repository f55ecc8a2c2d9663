#pragma once

#include <relaxflow/flow.h>
#include <relaxflow/internal/mesh/mesh.h>

namespace relaxflow::internal
{
  /// Finds the cells within some distance of others, going from face to face, across
  /// processes and periodic boundaries.
  class Neighborhood
  {
  public:
    /// The reach of a cell that is no source.
    static constexpr double nowhere = -1;

    explicit Neighborhood(const Mesh &mesh);

    /// Collective. @p reach has a value for each cell of the grid: for an owned source, the
    /// distance beyond its sides that it covers. On return it is not negative for the owned
    /// cells that are covered. The result does not depend on the partition.
    ///
    /// With @p velocities, a source covers what it passes in the @p time as well. Sources
    /// block the way, so that nothing is added behind a front.
    void
    spread(std::vector<double>   &reach,
           std::span<const Point> velocities = {},
           double                 time       = 0) const;

  private:
    /// A way from a cell into an owned one.
    struct Way
    {
      std::uint32_t cell;
      float         length; ///< Across that cell.
      const Face   *face;
    };

    const Mesh                &mesh;
    std::vector<std::uint32_t> starts; ///< Of each cell's ways.
    std::vector<Way>           ways;
  };

  /// Collective. For each cell of the grid, the velocity at which the solution's contours
  /// move there, up to the speed @p limit. The waves are no faster than @p wave_speed.
  std::vector<Point>
  feature_velocities(const Flow          &flow,
                     const GhostExchange &ghosts,
                     double               wave_speed,
                     double               limit);
} // namespace relaxflow::internal
