#pragma once

#include <relaxflow/internal/adaptivity/neighborhood.h>
#include <relaxflow/internal/adaptivity/settings.h>

namespace relaxflow::internal
{
  /// What the indicators and the region ask of the mesh at one instant. It is valid as long
  /// as the flow is, and collective. A *cutback* lowers all demands by so many levels.
  class Marking
  {
  public:
    /// The cutback that leaves no demand.
    static constexpr double full_cutback = 64;

    Marking(const AdaptivitySettings &settings,
            const Mesh               &mesh,
            const Flow               &flow,
            double                    time_step);

    /// The time in which no wave can cross the margin around a feature.
    [[nodiscard]] double
    interval() const;

    /// Whether a feature might be on too coarse a cell before the interval is over.
    [[nodiscard]] bool
    is_outrun(double cutback) const;

    /// Whether the mesh has a level that nothing asks for.
    [[nodiscard]] bool
    has_idle_level(double cutback) const;

    /// Marks for the owned cells, with room ahead of each feature.
    [[nodiscard]] std::vector<Mark>
    marks(double cutback) const;

    /// The number of cells that the region alone will take.
    [[nodiscard]] double
    cells_of_region() const;

  private:
    using Demands = std::vector<Indicator::Demand>;
    using Levels  = std::vector<std::uint8_t>;

    /// Raises @p levels to the @p demands, within their reach and the @p buffer.
    void
    cover(const Demands &demands, double cutback, double buffer, bool looks_ahead, Levels &levels)
      const;

    [[nodiscard]] Levels
    planned_levels(double cutback) const;

    /// Whether the region holds the point at some time in the next @p n_intervals.
    [[nodiscard]] bool
    is_in_region(const Point &point, unsigned int n_intervals) const;

    [[nodiscard]] std::uint8_t
    region_level(double cutback) const;

    void
    keep_children_of_region(double cutback, std::vector<Mark> &marks) const;

    const AdaptivitySettings &settings;
    const Mesh               &mesh;
    Flow                      flow;
    Neighborhood              neighborhood;
    bool                      region_moves;

    double wave_speed = 0;
    double duration   = 0; ///< The interval.
    double margin     = 0;
    double lead       = 0; ///< The farthest that a plan looks ahead of a feature.

    Demands travelling; ///< Empty without such indicators, as is the next.
    Demands fixed;

    mutable std::vector<Point> velocities; ///< Found for the first plan.
  };
} // namespace relaxflow::internal
