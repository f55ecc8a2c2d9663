#pragma once

#include <relaxflow/internal/mesh/mesh.h>

namespace relaxflow::internal
{
  /// A vertex of small cells that lies on an edge or a face of a large one, between two other
  /// vertices. All three are indices into Leaves::vertices.
  struct HangingVertex
  {
    std::uint32_t                vertex;
    std::array<std::uint32_t, 2> ends;
  };

  /// Those on the edges and faces of the owned and the ghost cells. A vertex comes after its
  /// ends if they hang too, and may be listed more than once.
  std::vector<HangingVertex>
  hanging_vertices(const Mesh &mesh);

  /// The vertices of a mesh, each once over all processes, and continuous functions on them.
  /// A vertex belongs to the first cell along the curve that has it, and they are numbered in
  /// that order, so that nothing depends on the partition. The mesh must not change meanwhile.
  class Vertices
  {
  public:
    /// Collective.
    explicit Vertices(const Mesh &mesh);

    [[nodiscard]] std::uint64_t
    n_global() const;

    /// Of the vertices that this process owns.
    [[nodiscard]] std::vector<Point>
    positions() const;

    /// The global number of a corner, in deal.II's order, of an owned cell.
    [[nodiscard]] std::int64_t
    number(std::uint32_t cell, unsigned int corner) const;

    /// Collective. From a value for each owned cell, one for each owned vertex: the mean of the
    /// cells around it, weighted by the inverse of their volumes. Inside a grid of boxes that is
    /// multilinear interpolation, and nowhere does it make a new extremum. A hanging vertex
    /// takes the value that the large cell has there.
    [[nodiscard]] std::vector<double>
    interpolate(std::vector<double> cell_values) const;

  private:
    /// Collective. Fills in the unknown values at the ghost cells' corners from their owners.
    void
    complete_from_ghosts(std::vector<double> &values) const;

    const Mesh                &mesh;
    std::vector<HangingVertex> hanging;
    std::vector<std::uint32_t> owned;   ///< Indices into Leaves::vertices.
    std::vector<double>        numbers; ///< For each of Leaves::vertices.
    std::uint64_t              total = 0;
  };
} // namespace relaxflow::internal
