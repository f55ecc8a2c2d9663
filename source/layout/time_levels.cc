#include <relaxflow/internal/base/communicator.h>
#include <relaxflow/internal/layout/time_levels.h>
#include <relaxflow/internal/mesh/ghost_exchange.h>

#include <bit>

namespace relaxflow::internal
{
  namespace
  {
    using Set = TimeLevels::Set;

    /// A face's predictor advances the cells behind its own two, which must bear its step too.
    constexpr int buffer = 1;

    /// Calls @p action with the faces of each side between cells: one, or all its subfaces.
    template <typename Action>
    void
    for_each_side(const CellSides &sides, const Action &action)
    {
      for (const Face &face : sides.grid.faces)
        action(std::span(&face, 1));
      for (std::uint32_t f = 0; f < sides.grid.subfaces.size(); f += sides.n_subfaces)
        action(sides.siblings(f));
    }

    Set
    union_of(const std::span<const Face> side, const std::vector<Set> &sets)
    {
      Set all = 0;
      for (const Face &face : side)
        all |= sets[face.cells[0]] | sets[face.cells[1]];
      return all;
    }

    Set
    lowest(const Set set)
    {
      return set & -set;
    }

    /// Collective. Adds to each cell's set what @p of_side gives for each of its sides.
    template <typename OfSide>
    std::vector<Set>
    spread(const CellSides     &sides,
           const GhostExchange &ghosts,
           std::vector<Set>     sets,
           const OfSide        &of_side)
    {
      for_each_side(sides, [&](const std::span<const Face> side) {
        const Set added = of_side(side);
        for (const Face &face : side)
          for (const std::uint32_t cell : face.cells)
            sets[cell] |= added;
      });

      std::vector<double> numbers(sets.begin(), sets.end());
      update_ghosts(ghosts, sides.grid.n_owned_cells, 1, numbers);
      std::ranges::copy(numbers, sets.begin());
      return sets;
    }

    std::vector<Set>
    widen(const CellSides &sides, const GhostExchange &ghosts, const std::vector<Set> &sets)
    {
      return spread(sides, ghosts, sets, [&](const auto side) { return union_of(side, sets); });
    }

    std::vector<Set>
    by_batch(const CellSides &sides, const std::vector<Set> &sets)
    {
      std::vector<Set> result(sides.n_owned_batches);
      for (std::uint32_t cell = 0; cell < sides.grid.n_owned_cells; ++cell)
        result[cell / n_lanes] |= sets[cell];
      return result;
    }

    /// @p level_of gives the level of a lane of a batch, as a set.
    template <typename LevelOf>
    std::vector<Set>
    sort_faces(TimeLevels                   &levels,
               const TimeLevels::Mixed::Kind kind,
               const std::size_t             n_batches,
               const LevelOf                &level_of)
    {
      std::vector<Set> sets(n_batches);
      for (std::uint32_t b = 0; b < n_batches; ++b)
        {
          Pack spans;
          for (int l = 0; l < n_lanes; ++l)
            {
              sets[b] |= level_of(b, l);
              lane(spans, l) = level_of(b, l);
            }
          for (int k = 0; k <= levels.depth && !std::has_single_bit(sets[b]); ++k)
            if ((sets[b] >> k) % 2 == 1)
              levels.mixed[k].push_back({spans == Pack(1 << k), kind, b});
        }
      return sets;
    }

    void
    lay_out(TimeLevels             &levels,
            const CellSides        &sides,
            const Schedule         &schedule,
            const std::vector<Set> &own)
    {
      const Grid &grid    = sides.grid;
      const auto  of_side = [&](const std::span<const Face> side) {
        return lowest(union_of(side, own));
      };

      levels.spans.resize(std::size_t{sides.n_owned_batches} * (1 + sides.n_sides));
      for (std::uint32_t place = 0; place < sides.n_owned_batches * n_lanes; ++place)
        {
          const std::uint32_t cell = sides.cell(place / n_lanes, place % n_lanes);
          Pack *const rows = &levels.spans[std::size_t{place / n_lanes} * (1 + sides.n_sides)];
          lane(rows[0], place % n_lanes) = own[cell];
          for (unsigned int s = 0; s < sides.n_sides; ++s)
            {
              using enum CellSides::Side::Kind;
              const auto &side = sides.side(cell, s);
              lane(rows[1 + s], place % n_lanes) =
                side.kind == boundary
                  ? own[cell]
                  : of_side(side.kind == face ? sides.faces(side) : sides.siblings(side.index));
            }
        }

      using Mixed = TimeLevels::Mixed;
      levels.mixed.resize(levels.depth + 1);
      levels.faces =
        sort_faces(levels, Mixed::faces, schedule.faces.size(), [&](const auto b, const int l) {
          return of_side({&grid.faces[schedule.face_indices[b][l]], 1});
        });
      levels.hanging =
        sort_faces(levels, Mixed::hanging, schedule.hanging.size(), [&](const auto b, const int l) {
          return of_side(sides.siblings(schedule.hanging[b].first_subfaces[l]));
        });
      levels.boundary = sort_faces(
        levels, Mixed::boundary, schedule.boundary.size(), [&](const auto b, const int l) {
          return own[grid.boundary_faces[schedule.boundary[b].faces[l]].cell];
        });
    }
  } // namespace

  std::vector<int>
  TimeLevels::by_size(const std::span<const double> surface_ratios,
                      const int                     highest_level,
                      const Communicator           &communicator)
  {
    const double finest =
      communicator.max(surface_ratios.empty() ? 0 : std::ranges::max(surface_ratios));

    // Cells that differ by a factor of two, less round-off, are a level apart.
    std::vector<int> levels;
    for (const double ratio : surface_ratios)
      levels.push_back(std::min(std::ilogb(1.0001 * finest / ratio), highest_level));
    return levels;
  }

  std::optional<TimeLevels>
  TimeLevels::find(const CellSides              &sides,
                   const Schedule               &schedule,
                   const std::span<const double> surface_ratios,
                   const int                     highest_level,
                   const double                  largest_work,
                   const GhostExchange          &ghosts,
                   const Communicator           &communicator)
  {
    const Grid      &grid = sides.grid;
    std::vector<Set> own;
    for (const int level : by_size(surface_ratios, highest_level, communicator))
      own.push_back(1 << level);
    if (!communicator.any(std::ranges::any_of(own, [](const Set set) { return set > 1; })))
      return std::nullopt;
    for (int layer = 0; layer < buffer; ++layer)
      own = widen(sides, ghosts, own);
    std::ranges::transform(own, own.begin(), lowest);

    TimeLevels levels;
    levels.depth = std::ilogb(communicator.max(own.empty() ? 1 : std::ranges::max(own)));

    std::vector<Set> near =
      spread(sides, ghosts, own, [&](const auto side) { return lowest(union_of(side, own)); });
    std::array<double, 2> counts{};
    for (int distance = 0; distance <= reach; ++distance)
      {
        levels.nearby[distance] = by_batch(sides, near);

        // On average, the parts of a step reach one cell beyond those that they update.
        for (std::uint32_t cell = 0; cell < grid.n_owned_cells && distance == 1; ++cell)
          {
            counts[0] += std::ldexp(1. / own[cell], levels.depth);
            for (int k = 0; k <= levels.depth; ++k)
              counts[1] += (near[cell] >> k) % 2 << (levels.depth - k);
          }
        if (distance < reach)
          near = widen(sides, ghosts, near);
      }
    levels.readers = std::move(near);
    communicator.sum(counts);
    levels.updates = std::llround(counts[0]);
    levels.work =
      overhead * std::ldexp(counts[1], -levels.depth) / static_cast<double>(grid.n_global_cells);
    if (levels.depth == 0 || levels.work > largest_work)
      return std::nullopt;

    lay_out(levels, sides, schedule, own);
    return levels;
  }
} // namespace relaxflow::internal
