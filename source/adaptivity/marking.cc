#include <relaxflow/internal/adaptivity/marking.h>
#include <relaxflow/internal/mesh/geometry.h>

#include <algorithm>
#include <cmath>

namespace relaxflow::internal
{
  namespace
  {
    /// Bounds on the time steps between two looks at the flow.
    constexpr double fewest_steps = 4;
    constexpr double most_steps   = 64;

    /// The shares of the domain's size that a margin, and the room ahead of a feature, may take.
    constexpr double margin_share = 1. / 48;
    constexpr double lead_share   = 1. / 14;

    /// The intervals for which a plan looks ahead.
    constexpr double planned_intervals = 18;

    /// A plan's margin in units of the least, so that a feature at rest does not use it up.
    constexpr double planned_margin = 1.3;

    /// How far a demand must rise above a cell's level to force a plan, and to count in one.
    constexpr double patience   = 0.95;
    constexpr double hysteresis = Indicator::Demand::hysteresis;

    /// The intervals for which a plan follows a region that moves.
    constexpr unsigned int region_intervals = 3;

    /// By how many levels the region outranks a demand for the finest level.
    constexpr double region_rank = 16;

    double
    largest_wave_speed(const Flow &flow)
    {
      const unsigned int  n = flow.field.n_components();
      std::vector<double> q(n);
      double              speed = 0;
      for (std::uint32_t cell = 0; cell < flow.grid.n_owned_cells; ++cell)
        {
          flow.equation.to_primitive(flow.field.mean(cell), q);
          speed = std::max(speed, flow.equation.wave_speed(q));
        }
      for (std::size_t first = 0; first < flow.boundary.primitive.size(); first += n)
        speed = std::max(
          speed, flow.equation.wave_speed(std::span(flow.boundary.primitive).subspan(first, n)));
      return Communicator(flow.communicator).max(speed);
    }
  } // namespace

  Marking::Marking(const AdaptivitySettings &settings,
                   const Mesh               &mesh,
                   const Flow               &flow,
                   const double              time_step)
    : settings(settings)
    , mesh(mesh)
    , flow(flow)
    , neighborhood(mesh)
    , region_moves(!settings.region.empty() && settings.region.depends_on("t"))
    , wave_speed(largest_wave_speed(flow))
  {
    // From face to face, a diagonal is longer than it is straight.
    const double speed = std::sqrt(flow.grid.dimension) * wave_speed;
    duration           = std::clamp(margin_share * mesh.size() / speed, fewest_steps * time_step,
                                    most_steps * time_step);
    margin             = speed * duration;
    lead               = lead_share * mesh.size();

    for (const auto &indicator : settings.indicators)
      {
        Demands demands(flow.grid.n_owned_cells);
        indicator->evaluate(flow, settings.levels, demands);

        Demands &all = indicator->travels() ? travelling : fixed;
        all.resize(demands.size());
        for (std::size_t cell = 0; cell < all.size(); ++cell)
          all[cell] = {std::min(std::max(all[cell].level, demands[cell].level), full_cutback / 2),
                       std::max(all[cell].reach, demands[cell].reach)};
      }
  }

  double
  Marking::interval() const
  {
    return duration;
  }

  void
  Marking::cover(const Demands &demands,
                 const double   cutback,
                 const double   buffer,
                 const bool     looks_ahead,
                 Levels        &levels) const
  {
    if (!mesh.communicator().any(!demands.empty()))
      return;

    const double horizon = planned_intervals * duration;
    if (looks_ahead && !mesh.communicator().any(!velocities.empty()))
      velocities =
        feature_velocities(flow, mesh.ghosts(), wave_speed, std::min(wave_speed, lead / horizon));

    std::vector<double> reach(flow.grid.cells.size());
    for (unsigned int level = 1; level <= settings.levels; ++level)
      {
        // A cell gains one level at a time, so the coarser levels must be a plan ahead.
        const double plans     = looks_ahead ? std::min(1 + settings.levels - level, 3U) : 1;
        const double width     = buffer * (1 + plans) / 2;
        const double threshold = level - 1 + cutback;
        for (std::size_t cell = 0; cell < demands.size(); ++cell)
          reach[cell] =
            demands[cell].level > threshold ? demands[cell].reach + width : Neighborhood::nowhere;

        if (looks_ahead)
          neighborhood.spread(reach, velocities, plans * horizon);
        else
          neighborhood.spread(reach);

        for (std::size_t cell = 0; cell < levels.size(); ++cell)
          if (reach[cell] >= 0)
            levels[cell] = std::max<std::uint8_t>(levels[cell], level);
      }
  }

  bool
  Marking::is_in_region(const Point &point, const unsigned int n_intervals) const
  {
    if (settings.region.empty())
      return false;
    for (unsigned int sample = 0; sample <= (region_moves ? 2 * n_intervals : 0); ++sample)
      if (std::abs(settings.region(point, flow.time + 0.5 * sample * duration)) > 0)
        return true;
    return false;
  }

  std::uint8_t
  Marking::region_level(const double cutback) const
  {
    return static_cast<std::uint8_t>(
      std::clamp<double>(settings.levels + region_rank - cutback, 0, settings.levels));
  }

  bool
  Marking::is_outrun(const double cutback) const
  {
    Levels levels(flow.grid.n_owned_cells);
    cover(travelling, cutback + patience, margin, false, levels);
    cover(fixed, cutback + hysteresis, 0, false, levels);

    const unsigned int in_region = region_level(cutback);
    bool               is_short  = false;
    for (std::size_t i = 0; i < levels.size() && !is_short; ++i)
      {
        const Cell &cell = flow.grid.cells[i];
        is_short =
          cell.level < levels[i] || (cell.level < in_region && is_in_region(cell.center, 1));
      }
    return mesh.communicator().any(is_short);
  }

  bool
  Marking::has_idle_level(const double cutback) const
  {
    const auto cells = std::span(flow.grid.cells).first(flow.grid.n_owned_cells);

    // The highest level that there is, and that is asked for.
    std::array<double, 2> highest{};
    for (const Cell &cell : cells)
      highest[0] = std::max<double>(highest[0], cell.level);
    for (const Demands *demands : {&travelling, &fixed})
      for (const auto &demand : *demands)
        highest[1] = std::max(highest[1], demand.level - cutback);
    if (std::ranges::any_of(cells, [&](auto &cell) { return is_in_region(cell.center, 0); }))
      highest[1] = settings.levels;
    mesh.communicator().max(highest);
    return highest[0] > std::ceil(highest[1]);
  }

  Marking::Levels
  Marking::planned_levels(const double cutback) const
  {
    Levels levels(flow.grid.n_owned_cells);
    cover(travelling, cutback, planned_margin * margin, true, levels);
    cover(fixed, cutback, 0, false, levels);
    return levels;
  }

  std::vector<Mark>
  Marking::marks(const double cutback) const
  {
    const Levels       least     = planned_levels(cutback + hysteresis);
    const Levels       most      = planned_levels(cutback);
    const std::uint8_t in_region = region_level(cutback);

    std::vector<Mark> result(least.size());
    for (std::size_t i = 0; i < result.size(); ++i)
      {
        const Cell        &cell  = flow.grid.cells[i];
        const std::uint8_t floor = is_in_region(cell.center, region_intervals) ? in_region : 0;
        result[i]                = cell.level < std::max(least[i], floor)  ? Mark::refine
                                   : cell.level > std::max(most[i], floor) ? Mark::coarsen
                                                                           : Mark::keep;
      }
    if (!settings.region.empty())
      keep_children_of_region(cutback, result);
    return result;
  }

  // The region may hold the center of a parent, and none of its children's.
  void
  Marking::keep_children_of_region(const double cutback, std::vector<Mark> &marks) const
  {
    const Grid &grid = flow.grid;
    const auto  keys = mesh.forest().leaves().owned_keys();
    for (std::size_t first = 0; first < marks.size(); ++first)
      if (marks[first] == Mark::coarsen && grid.cells[first].level <= region_level(cutback) &&
          begins_with_family(keys.subspan(first), grid.dimension))
        {
          Point  moment{};
          double volume = 0;
          for (const Cell &child : std::span(grid.cells).subspan(first, 1U << grid.dimension))
            {
              moment = moment + child.volume * child.center;
              volume += child.volume;
            }
          if (is_in_region(1 / volume * moment, region_intervals))
            marks[first] = Mark::keep;
        }
  }

  double
  Marking::cells_of_region() const
  {
    double count = 0;
    for (const Cell &cell : std::span(flow.grid.cells).first(flow.grid.n_owned_cells))
      if (is_in_region(cell.center, 0))
        count += std::exp2(flow.grid.dimension * (1. * settings.levels - cell.level));
    return mesh.communicator().sum(count);
  }
} // namespace relaxflow::internal
