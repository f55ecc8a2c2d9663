#include <relaxflow/internal/layout/stencil.h>

#include <numeric>

namespace relaxflow::internal
{
  using Kind = CellSides::Side::Kind;

  Stencil::Stencil(const CellSides                                &sides,
                   const std::span<const BoundaryCondition *const> conditions)
    : n_sides(sides.n_sides)
  {
    const std::uint32_t n_stages =
      (sides.n_owned_batches + Schedule::batches_per_stage - 1) / Schedule::batches_per_stage;

    std::vector<std::uint32_t> stage_of(sides.n_owned_batches);
    ends.resize(n_stages + 1);
    neighbors.reserve(std::size_t{sides.n_owned_batches} * n_sides);
    for (std::uint32_t batch = 0; batch < sides.n_owned_batches; ++batch)
      {
        std::uint32_t last = batch;
        for (unsigned int number = 0; number < n_sides; ++number)
          last = std::max(last, add_side(sides, batch, number));
        stage_of[batch] =
          last < sides.n_owned_batches ? last / Schedule::batches_per_stage : n_stages;
        ++ends[stage_of[batch]];
      }

    // A counting sort by stage, which turns each start into an end.
    std::exclusive_scan(ends.begin(), ends.end(), ends.begin(), 0U);
    order.resize(sides.n_owned_batches);
    for (std::uint32_t batch = 0; batch < sides.n_owned_batches; ++batch)
      order[ends[stage_of[batch]]++] = batch;
    ends.pop_back();

    add_edges(sides, conditions);
  }

  std::uint32_t
  Stencil::add_side(const CellSides &sides, const std::uint32_t batch, const unsigned int number)
  {
    Lanes nearest;
    bool  is_hanging = false;
    for (int l = 0; l < n_lanes; ++l)
      {
        const auto &side = sides.side(sides.cell(batch, l), number);
        nearest[l]       = side.kind == Kind::face || side.kind == Kind::fine
                             ? sides.place(sides.faces(side)[0].cells[1 - side.end])
                             : batch * n_lanes + l;
        is_hanging       = is_hanging || side.kind == Kind::coarse || side.kind == Kind::fine;
      }

    std::uint32_t       last       = std::ranges::max(nearest);
    const std::uint32_t first_term = terms.size();
    for (unsigned int k = 0; is_hanging && k < sides.n_subfaces; ++k)
      {
        Lanes places;
        Pack  weight(0.);
        for (int l = 0; l < n_lanes; ++l)
          {
            const auto &side = sides.side(sides.cell(batch, l), number);
            places[l]        = batch * n_lanes + l;
            if (side.kind != Kind::coarse && side.kind != Kind::fine)
              continue;
            const auto siblings = sides.siblings(side.index);
            places[l]           = sides.place(siblings[k].cells[1]);
            lane(weight, l) =
              (side.kind == Kind::coarse ? 1 : -1) * siblings[k].area / total_area(siblings);
          }
        terms.push_back({weight, Gather(places)});
        last = std::max(last, std::ranges::max(places));
      }

    neighbors.push_back({Gather(nearest), first_term, static_cast<std::uint32_t>(terms.size())});
    return last / n_lanes;
  }

  void
  Stencil::add_edges(const CellSides                                &sides,
                     const std::span<const BoundaryCondition *const> conditions)
  {
    edge_indices.assign(sides.n_owned_batches, -1);
    for (const BoundaryFace &any_face : sides.grid.boundary_faces)
      {
        const std::uint32_t batch = any_face.cell / n_lanes;
        if (edge_indices[batch] >= 0)
          continue;
        edge_indices[batch] = static_cast<std::int32_t>(all_edges.size());
        Edges &edges        = all_edges.emplace_back();
        for (unsigned int number = 0; number < n_sides; ++number)
          {
            Pack open(0.);
            Pack mirror(0.);
            for (int l = 0; l < n_lanes; ++l)
              if (const auto &side = sides.side(sides.cell(batch, l), number);
                  side.kind == Kind::boundary)
                {
                  const auto &condition =
                    *conditions[sides.grid.boundary_faces[side.index].boundary];
                  lane(is_mirror(sides.grid, condition) ? mirror : open, l) = 1;
                }
            edges.is_open[number]   = open > Pack(0.);
            edges.is_mirror[number] = mirror > Pack(0.);
          }
      }
  }
} // namespace relaxflow::internal
