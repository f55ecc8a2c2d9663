#include <relaxflow/internal/layout/schedule.h>

#include <limits>

namespace relaxflow::internal
{
  namespace
  {
    using Kind = CellSides::Side::Kind;

    constexpr std::uint32_t none = std::numeric_limits<std::uint32_t>::max();

    /// Deals items into batches. Only items of one group share a batch.
    class Batcher
    {
    public:
      struct Batch
      {
        Lanes         items;
        unsigned int  group;
        std::uint32_t last_stage = 0; ///< The last that reads its solution.
      };

      Batcher(const std::size_t n_items, const std::size_t n_groups)
        : places(n_items, none)
        , open(n_groups, none)
      {
      }

      [[nodiscard]] bool
      has(const std::uint32_t item) const
      {
        return places[item] != none;
      }

      /// Into the next free lane. A batch that an earlier stage left open is filled first:
      /// to solve a face early does no harm.
      void
      add(const std::uint32_t item, const unsigned int group)
      {
        std::uint32_t &next = open[group];
        if (next == none)
          next = begin_batch(item, group);
        put(item, next);
        if (++next % n_lanes == 0)
          next = none;
      }

      /// Returns the place of the new batch's first lane. All lanes start as @p item.
      std::uint32_t
      begin_batch(const std::uint32_t item, const unsigned int group)
      {
        batches.push_back({{}, group});
        batches.back().items.fill(item);
        return (batches.size() - 1) * n_lanes;
      }

      void
      put(const std::uint32_t item, const std::uint32_t place)
      {
        places[item]                                    = place;
        batches[place / n_lanes].items[place % n_lanes] = item;
      }

      void
      use(const std::uint32_t item, const std::uint32_t stage)
      {
        batches[places[item] / n_lanes].last_stage = stage;
      }

      std::vector<Batch>         batches;
      std::vector<std::uint32_t> places;

    private:
      std::vector<std::uint32_t> open;
    };

    /// Hands out records, and takes them back after their last stage.
    class RecordPool
    {
    public:
      explicit RecordPool(const std::size_t n_stages)
        : freed_after(n_stages)
      {
      }

      std::uint32_t
      take(const std::uint32_t last_stage)
      {
        if (spare.empty())
          spare.push_back(size++);
        freed_after[last_stage].push_back(spare.back());
        spare.pop_back();
        return freed_after[last_stage].back();
      }

      void
      finish(const std::uint32_t stage)
      {
        spare.insert(spare.end(), freed_after[stage].begin(), freed_after[stage].end());
      }

      std::uint32_t size = 0;

    private:
      std::vector<std::vector<std::uint32_t>> freed_after;
      std::vector<std::uint32_t>              spare;
    };

    class Planner
    {
    public:
      Planner(const CellSides &sides, Schedule &schedule)
        : sides(sides)
        , grid(sides.grid)
        , schedule(schedule)
        , faces(grid.faces.size(), grid.dimension)
        , hanging(grid.subfaces.size() / sides.n_subfaces, 1)
        , boundary(grid.boundary_faces.size(), grid.boundary_names.size())
      {
      }

      void
      deal_faces()
      {
        schedule.left_ends.resize(grid.faces.size());
        for (std::uint32_t batch = 0; batch < sides.n_owned_batches; ++batch)
          {
            // The upper sides come first, as the curve has mostly been past the lower ones.
            for (const unsigned int upper : {1, 0})
              for (unsigned int axis = 0; axis < grid.dimension; ++axis)
                deal_side(batch, 2 * axis + upper);

            const std::uint32_t end = batch + 1;
            if (end % Schedule::batches_per_stage == 0 || end == sides.n_owned_batches)
              schedule.stages.push_back({count(faces), count(hanging), count(boundary), end});
          }
      }

      void
      assign_records()
      {
        RecordPool pool(schedule.stages.size());
        schedule.faces.reserve(count(faces));
        for (std::uint32_t stage = 0; stage < schedule.stages.size(); ++stage)
          {
            while (schedule.faces.size() < schedule.stages[stage].faces)
              add_faces(faces.batches[schedule.faces.size()], pool);
            while (schedule.hanging.size() < schedule.stages[stage].hanging)
              add_hanging(hanging.batches[schedule.hanging.size()], pool);
            while (schedule.boundary.size() < schedule.stages[stage].boundary)
              add_boundary(boundary.batches[schedule.boundary.size()], pool);
            pool.finish(stage);
          }
        schedule.n_records = pool.size;
      }

      void
      link_solutions()
      {
        schedule.solutions.reserve(std::size_t{sides.n_owned_batches} * sides.n_sides);
        for (std::uint32_t batch = 0; batch < sides.n_owned_batches; ++batch)
          for (unsigned int number = 0; number < sides.n_sides; ++number)
            {
              Lanes places;
              for (int l = 0; l < n_lanes; ++l)
                places[l] = place_of_solution(sides.side(sides.cell(batch, l), number));
              schedule.solutions.emplace_back(places);
            }
      }

      void
      order_reads()
      {
        constexpr std::size_t lead = 2;

        std::vector<bool> is_read(sides.n_batches);

        for (std::size_t b = 0; b < faces.batches.size() + lead; ++b)
          {
            for (int l = 0; l < n_lanes && b < faces.batches.size(); ++l)
              for (const std::uint32_t cell : grid.faces[faces.batches[b].items[l]].cells)
                if (const std::uint32_t batch = sides.place(cell) / n_lanes; !is_read[batch])
                  {
                    is_read[batch] = true;
                    schedule.first_reads.push_back(batch);
                  }
            if (b >= lead)
              schedule.reads_due.push_back(schedule.first_reads.size());
          }
      }

    private:
      static std::uint32_t
      count(const Batcher &batcher)
      {
        return batcher.batches.size();
      }

      void
      deal_side(const std::uint32_t batch, const unsigned int number)
      {
        const unsigned int group = grid.is_cartesian ? number / 2 : 0;
        const auto         side  = [&](const int l) {
          return sides.side(sides.cell(batch, l), number);
        };
        const auto is_new = [&](const int l) {
          return side(l).kind == Kind::face && !faces.has(side(l).index);
        };

        // Faces that nearly fill a batch keep their cells' lanes, which makes gathers short.
        int n_new = 0;
        for (int l = 0; l < n_lanes; ++l)
          n_new += is_new(l) ? 1 : 0;
        const bool    keep_lanes = 4 * n_new >= 3 * n_lanes;
        std::uint32_t first      = none;

        for (int l = 0; l < n_lanes; ++l)
          {
            const std::uint32_t index = side(l).index;
            if (is_new(l))
              {
                schedule.left_ends[index] = grid.is_cartesian ? 0 : side(l).end;
                if (keep_lanes && first == none)
                  first = faces.begin_batch(index, group);
                if (keep_lanes)
                  faces.put(index, first + l);
                else
                  faces.add(index, group);
              }
            note_use(side(l), batch / Schedule::batches_per_stage);
          }
      }

      void
      note_use(const CellSides::Side &side, const std::uint32_t stage)
      {
        if (side.kind == Kind::face)
          return faces.use(side.index, stage);

        const bool          is_boundary = side.kind == Kind::boundary;
        Batcher            &batcher     = is_boundary ? boundary : hanging;
        const std::uint32_t item        = is_boundary ? side.index : side.index / sides.n_subfaces;
        if (!batcher.has(item))
          batcher.add(item, is_boundary ? grid.boundary_faces[item].boundary : 0);
        batcher.use(item, stage);
      }

      template <typename CellOf>
      [[nodiscard]] Gather
      gather(const Lanes &items, const CellOf &cell_of) const
      {
        Lanes places;
        for (int l = 0; l < n_lanes; ++l)
          places[l] = sides.place(cell_of(items[l]));
        return Gather(places);
      }

      void
      add_faces(const Batcher::Batch &batch, RecordPool &pool)
      {
        const auto cells = [&](const unsigned int right) {
          return gather(batch.items, [&](const std::uint32_t f) {
            return grid.faces[f].cells[schedule.left_ends[f] ^ right];
          });
        };
        schedule.faces.push_back(
          {cells(0), cells(1), pool.take(batch.last_stage), static_cast<int>(batch.group)});
        schedule.face_indices.push_back(batch.items);
      }

      void
      add_hanging(const Batcher::Batch &batch, RecordPool &pool)
      {
        Schedule::HangingBatch &entry = schedule.hanging.emplace_back();
        for (int l = 0; l < n_lanes; ++l)
          entry.first_subfaces[l] = batch.items[l] * sides.n_subfaces;

        entry.coarse        = gather(entry.first_subfaces,
                                     [&](const std::uint32_t f) { return grid.subfaces[f].cells[0]; });
        entry.coarse_record = pool.take(batch.last_stage);
        for (unsigned int k = 0; k < sides.n_subfaces; ++k)
          {
            entry.fine[k]         = gather(entry.first_subfaces, [&](const std::uint32_t f) {
              return grid.subfaces[f + k].cells[1];
            });
            entry.fine_records[k] = pool.take(batch.last_stage);
          }
      }

      void
      add_boundary(const Batcher::Batch &batch, RecordPool &pool)
      {
        schedule.boundary.push_back(
          {gather(batch.items, [&](const std::uint32_t f) { return grid.boundary_faces[f].cell; }),
           pool.take(batch.last_stage), batch.group, batch.items});
      }

      [[nodiscard]] std::uint32_t
      place_of_solution(const CellSides::Side &side) const
      {
        const auto in = [](const std::uint32_t record, const std::uint32_t place) {
          return record * n_lanes + place % n_lanes;
        };
        if (side.kind == Kind::face)
          return in(schedule.faces[faces.places[side.index] / n_lanes].record,
                    faces.places[side.index]);
        if (side.kind == Kind::boundary)
          return in(schedule.boundary[boundary.places[side.index] / n_lanes].record,
                    boundary.places[side.index]);

        const std::uint32_t place = hanging.places[side.index / sides.n_subfaces];
        const auto         &batch = schedule.hanging[place / n_lanes];
        return in(side.kind == Kind::coarse ? batch.coarse_record
                                            : batch.fine_records[side.index % sides.n_subfaces],
                  place);
      }

      const CellSides &sides;
      const Grid      &grid;
      Schedule        &schedule;
      Batcher          faces;
      Batcher          hanging;
      Batcher          boundary;
    };
  } // namespace

  void
  Schedule::BoundaryBatch::unpack(const std::span<const Pack> rows,
                                  const std::span<double>     records) const
  {
    for (int l = 0; l < n_lanes; ++l)
      for (std::size_t i = 0; i < rows.size(); ++i)
        records[faces[l] * rows.size() + i] = lane(rows[i], l);
  }

  Schedule::Schedule(const CellSides &sides)
  {
    Planner planner(sides, *this);
    planner.deal_faces();
    planner.assign_records();
    planner.link_solutions();
    planner.order_reads();
  }
} // namespace relaxflow::internal
