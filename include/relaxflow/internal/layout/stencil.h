#pragma once

#include <relaxflow/boundary_condition.h>
#include <relaxflow/internal/layout/schedule.h>

namespace relaxflow::internal
{
  /// The differences between the means of neighbouring cells, by which slopes are limited.
  /// Across a hanging side, all its cells see the same difference: that between the coarse
  /// cell and the mean of the fine ones. It lies along the normal, so that a tangential
  /// gradient does not look like an extremum.
  class Stencil
  {
  public:
    /// The sides of a batch that have no neighbour.
    struct Edges
    {
      std::array<Mask, 6> is_open;   ///< They set no bound on a slope.
      std::array<Mask, 6> is_mirror; ///< The neighbour is the cell's image.
    };

    Stencil(const CellSides &sides, std::span<const BoundaryCondition *const> conditions);

    /// The neighbour's value less the cell's own; zero on the boundary.
    template <typename Member>
    auto
    difference(const std::uint32_t batch, const unsigned int side, const Member &member) const
    {
      const Neighbor &neighbor = neighbors[std::size_t{batch} * n_sides + side];
      auto            result   = neighbor.nearest(member) - member(batch);
      for (std::uint32_t t = neighbor.first_term; t < neighbor.end_of_terms; ++t)
        result = result + terms[t].weight * (terms[t].cells(member) - member(batch));
      return result;
    }

    void
    prefetch(const std::uint32_t batch) const
    {
      for (unsigned int side = 0; side < n_sides; ++side)
        internal::prefetch(neighbors[std::size_t{batch} * n_sides + side]);
    }

    /// Null away from the boundary.
    [[nodiscard]] const Edges *
    edges(const std::uint32_t batch) const
    {
      return edge_indices[batch] < 0 ? nullptr : &all_edges[edge_indices[batch]];
    }

    /// The owned batches, in the order in which their neighbours' means become known. Each
    /// stage of the Schedule completes those up to its entry of #ends; the rest need ghosts.
    std::vector<std::uint32_t> order;
    std::vector<std::uint32_t> ends;

  private:
    struct Neighbor
    {
      Gather        nearest;
      std::uint32_t first_term;
      std::uint32_t end_of_terms;
    };

    struct Term
    {
      Pack   weight;
      Gather cells;
    };

    /// Returns the last batch that the side depends on.
    std::uint32_t
    add_side(const CellSides &sides, std::uint32_t batch, unsigned int number);

    void
    add_edges(const CellSides &sides, std::span<const BoundaryCondition *const> conditions);

    unsigned int              n_sides;
    LargeVector<Neighbor>     neighbors;
    std::vector<Term>         terms;
    std::vector<std::int32_t> edge_indices;
    std::vector<Edges>        all_edges;
  };

  /// Whether the limiter takes a boundary for a mirror, which only boxes allow exactly.
  inline bool
  is_mirror(const Grid &grid, const BoundaryCondition &condition)
  {
    return grid.is_cartesian && condition.closure() == BoundaryCondition::Closure::symmetry;
  }
} // namespace relaxflow::internal
