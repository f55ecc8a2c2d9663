#pragma once

#include <relaxflow/internal/mesh/mesh.h>

#include <any>
#include <map>
#include <unordered_map>

namespace relaxflow::internal
{
  /// The name of each boundary id.
  using BoundaryNames = std::map<unsigned int, std::string>;

  /// A cell's place on the space-filling curve, which no partition changes.
  struct CellKey
  {
    static constexpr unsigned int path_bits = 60;

    std::uint32_t tree;  ///< In the order of the curve.
    std::uint32_t depth; ///< Refinements of the tree's root.
    std::uint64_t path;  ///< The child taken at each depth, from the highest bit down.

    [[nodiscard]] CellKey
    child(const unsigned int dimension, const std::uint64_t number) const
    {
      return {tree, depth + 1, path | number << (path_bits - dimension * (depth + 1))};
    }

    [[nodiscard]] bool
    is_first_child(const unsigned int dimension) const
    {
      return depth > 0 && (path >> (path_bits - dimension * depth)) % (1U << dimension) == 0;
    }

    /// Whether this cell begins earlier. A parent begins where its first child does.
    [[nodiscard]] bool
    precedes(const CellKey &other) const
    {
      return tree != other.tree ? tree < other.tree : path < other.path;
    }

    bool
    operator==(const CellKey &) const = default;
  };

  /// Whether the keys begin with all the children of one parent.
  inline bool
  begins_with_family(const std::span<const CellKey> keys, const unsigned int dimension)
  {
    const unsigned int n_children = 1U << dimension;
    if (keys.size() < n_children || !keys[0].is_first_child(dimension))
      return false;
    for (unsigned int child = 1; child < n_children; ++child)
      if (keys[child].depth != keys[0].depth)
        return false;
    return true;
  }

  /// The owned and the ghost cells of a forest and how they are joined, in the order of
  /// Grid's lists. All that follows from it is done without deal.II's iterators.
  struct Leaves
  {
    struct Link
    {
      std::array<std::uint32_t, 2> cells;
      std::array<std::uint8_t, 2>  sides;
      std::uint32_t                shift; ///< Index into #shifts.
    };

    struct BoundaryLink
    {
      std::uint32_t cell;
      std::uint8_t  side;
      unsigned int  id;
    };

    /// The key of #midpoints.
    static std::uint64_t
    vertex_pair(const std::uint64_t a, const std::uint64_t b)
    {
      return std::min(a, b) << 32U | std::max(a, b);
    }

    /// Indices into #vertices.
    [[nodiscard]] std::span<const std::uint32_t>
    corners_of(const std::size_t cell) const
    {
      return std::span(corners).subspan(cell << dimension, 1U << dimension);
    }

    [[nodiscard]] std::span<const CellKey>
    owned_keys() const
    {
      return std::span(keys).first(n_owned);
    }

    unsigned int  dimension    = 0;
    bool          is_cartesian = false;
    std::uint32_t n_owned      = 0;
    std::uint64_t n_global     = 0;

    std::vector<CellKey>            keys;
    std::vector<std::array<int, 2>> handles; ///< Each cell's level and index in deal.II.
    std::vector<std::uint32_t>      corners;
    std::vector<Point>              vertices;

    /// For each vertex, one and the same of those that periodicity makes it coincide with.
    std::vector<std::uint32_t> representatives;

    /// The hanging vertices, by the ends of their edge or of either diagonal of their face.
    /// On a curved mesh they are off the straight line. Empty on a Cartesian one.
    std::unordered_map<std::uint64_t, Point> midpoints;

    std::vector<Link>         faces;
    std::vector<Link>         subfaces;
    std::vector<BoundaryLink> boundary_faces;

    /// From a face as cells[0] sees it to where cells[1] does. The first is zero.
    std::vector<Point> shifts{Point{}};
  };

  /// A triangulation of any dimension.
  class Forest : public GhostExchange
  {
  public:
    [[nodiscard]] virtual const Leaves &
    leaves() const = 0;

    /// Frees Leaves::faces and Leaves::subfaces, once a Grid has been made of them.
    virtual void
    forget_faces() = 0;

    /// Collective. Carries out the owned cells' marks, and repartitions.
    virtual void
    execute(std::span<const Mark> marks) = 0;

    /// Collective. Gives each process an equal share of the owned cells' @p weights.
    virtual void
    repartition(std::span<const unsigned int> weights) = 0;

    [[nodiscard]] virtual const BoundaryNames &
    boundary_names() const = 0;

    [[nodiscard]] virtual Communicator
    communicator() const = 0;

    /// A pointer to the ParallelTriangulation, for triangulation_of(). deal.II's classes cannot
    /// be declared ahead in a form that suits all its releases.
    [[nodiscard]] virtual std::any
    triangulation() const = 0;
  };

  /// Collective. The base mesh, after @p refinements more than its source asks for.
  std::unique_ptr<Forest>
  make_forest(const MeshSettings &settings,
              unsigned int        refinements,
              const Communicator &communicator);

  /// The deepest refinement of a tree that p4est allows.
  constexpr unsigned int
  max_depth(const unsigned int dimension)
  {
    return dimension == 3 ? 18 : 29;
  }
} // namespace relaxflow::internal
