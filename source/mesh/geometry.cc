#include <relaxflow/internal/mesh/geometry.h>

#include <algorithm>
#include <cmath>

namespace relaxflow::internal
{
  namespace
  {
    /// A side of a cell, as that cell sees it.
    struct Side
    {
      Point  offset; ///< From the cell's center to the side's.
      Point  normal; ///< Outward.
      double area;
    };

    /// Cells that are boxes.
    class Boxes
    {
    public:
      explicit Boxes(const Leaves &leaves)
        : sizes(leaves.keys.size(), {1, 1, 1})
        , leaves(leaves)
      {
        for (std::size_t cell = 0; cell < sizes.size(); ++cell)
          for (unsigned int d = 0; d < leaves.dimension; ++d)
            sizes[cell][d] = upper(cell)[d] - lower(cell)[d];
      }

      [[nodiscard]] Cell
      cell(const std::uint32_t cell) const
      {
        const Point &size = sizes[cell];
        return {0.5 * (lower(cell) + upper(cell)), size[0] * size[1] * size[2],
                *std::min_element(size.begin(), size.begin() + leaves.dimension), 0};
      }

      [[nodiscard]] Side
      side(const std::uint32_t cell, const unsigned int side, const Point & /*center*/) const
      {
        static constexpr std::array<Point, 6> normals = {
          {{-1, 0, 0}, {1, 0, 0}, {0, -1, 0}, {0, 1, 0}, {0, 0, -1}, {0, 0, 1}}};
        const Point       &size = sizes[cell];
        const unsigned int axis = side / 2;
        return {0.5 * size[axis] * normals[side], normals[side],
                size[(axis + 1) % 3] * size[(axis + 2) % 3]};
      }

      /// From the center of cells[viewer] to the face that the other cell sees as @p side.
      [[nodiscard]] Point
      offset(const Leaves::Link      &link,
             const unsigned int       viewer,
             const Side              &side,
             const std::vector<Cell> &cells) const
      {
        const std::uint32_t cell = link.cells[viewer];
        const unsigned int  axis = link.sides[viewer] / 2;

        Point result{};
        if (viewer == 0)
          result = cells[link.cells[1]].center - cells[cell].center;
        result[axis] = -0.5 * side.normal[axis] * sizes[cell][axis];
        return result;
      }

    private:
      [[nodiscard]] const Point &
      lower(const std::size_t cell) const
      {
        return leaves.vertices[leaves.corners_of(cell).front()];
      }

      [[nodiscard]] const Point &
      upper(const std::size_t cell) const
      {
        return leaves.vertices[leaves.corners_of(cell).back()];
      }

      std::vector<Point> sizes;
      const Leaves      &leaves;
    };

    /// Cells of any shape. Every edge passes through its hanging vertex, and a face in 3-D
    /// is a fan of triangles on its edges, so that the surface of each cell is closed.
    class Polytopes
    {
    public:
      explicit Polytopes(const Leaves &leaves)
        : leaves(leaves)
      {
      }

      [[nodiscard]] Cell
      cell(const std::uint32_t cell) const
      {
        const double dim          = leaves.dimension;
        const Point &origin       = leaves.vertices[leaves.corners_of(cell)[0]];
        double       volume       = 0;
        double       largest_side = 0;
        Point        moment{};
        for (unsigned int side = 0; side < 2 * leaves.dimension; ++side)
          {
            const Facets parts = facets(cell, side, origin);
            for (const auto &[center, area] : parts.all())
              {
                const double cone = dot(center, area) / dim;
                volume += cone;
                moment = moment + cone * dim / (dim + 1) * center;
              }
            largest_side = std::max(largest_side, dot(parts.area, parts.area));
          }
        return {origin + 1 / volume * moment, volume, volume / std::sqrt(largest_side), 0};
      }

      [[nodiscard]] Side
      side(const std::uint32_t cell, const unsigned int side, const Point &center) const
      {
        const Facets parts   = facets(cell, side, center);
        const double squared = dot(parts.area, parts.area);
        Point        offset{};
        for (const auto &part : parts.all())
          offset = offset + dot(part.area, parts.area) / squared * part.center;
        return {offset, 1 / std::sqrt(squared) * parts.area, std::sqrt(squared)};
      }

      /// From the center of cells[viewer] to the face that the other cell sees as @p side.
      [[nodiscard]] Point
      offset(const Leaves::Link      &link,
             const unsigned int       viewer,
             const Side              &side,
             const std::vector<Cell> &cells) const
      {
        const Point between =
          cells[link.cells[1]].center - cells[link.cells[0]].center - leaves.shifts[link.shift];
        return viewer == 0 ? side.offset + between : side.offset - between;
      }

    private:
      /// The flat pieces of a side.
      struct Facets
      {
        struct Facet
        {
          Point center;
          Point area;
        };

        void
        add(const Point &center, const Point &facet_area)
        {
          facets[size++] = {center, facet_area};
          area           = area + facet_area;
        }

        [[nodiscard]] std::span<const Facet>
        all() const
        {
          return {facets.data(), size};
        }

        std::array<Facet, 8> facets;
        std::size_t          size = 0;
        Point                area{};
      };

      [[nodiscard]] const Point *
      midpoint(const std::uint32_t a, const std::uint32_t b) const
      {
        const auto found = leaves.midpoints.find(Leaves::vertex_pair(a, b));
        return found == leaves.midpoints.end() ? nullptr : &found->second;
      }

      /// Calls @p visit with the ends of each straight part of an edge, relative to @p origin.
      template <typename Visit>
      void
      follow_edge(const std::uint32_t from,
                  const std::uint32_t to,
                  const Point        &origin,
                  const Visit        &visit) const
      {
        Point start = leaves.vertices[from] - origin;
        if (const Point *middle = midpoint(from, to))
          {
            visit(start, *middle - origin);
            start = *middle - origin;
          }
        visit(start, leaves.vertices[to] - origin);
      }

      [[nodiscard]] Facets
      facets(const std::uint32_t cell, const unsigned int side, const Point &origin) const
      {
        // The corners of each side, counterclockwise as seen from above or from outside.
        static constexpr unsigned int ends[4][2]  = {{2, 0}, {1, 3}, {0, 1}, {3, 2}};
        static constexpr unsigned int loops[6][4] = {{0, 4, 6, 2}, {1, 3, 7, 5}, {0, 1, 5, 4},
                                                     {2, 6, 7, 3}, {0, 2, 3, 1}, {4, 5, 7, 6}};

        const auto corners = leaves.corners_of(cell);
        Facets     result;
        if (leaves.dimension == 2)
          {
            follow_edge(corners[ends[side][0]], corners[ends[side][1]], origin,
                        [&](const Point &a, const Point &b) {
                          result.add(0.5 * (a + b), {b[1] - a[1], a[0] - b[0], 0});
                        });
            return result;
          }

        const auto &loop = loops[side];
        Point       apex{};
        if (const Point *middle = midpoint(corners[loop[0]], corners[loop[2]]))
          apex = *middle - origin;
        else
          for (const unsigned int corner : loop)
            apex = apex + 0.25 * (leaves.vertices[corners[corner]] - origin);

        for (unsigned int edge = 0; edge < 4; ++edge)
          follow_edge(corners[loop[edge]], corners[loop[(edge + 1) % 4]], origin,
                      [&](const Point &a, const Point &b) {
                        result.add(1. / 3 * (a + b + apex), 0.5 * cross(a - apex, b - apex));
                      });
        return result;
      }

      const Leaves &leaves;
    };

    /// Only its owner knows all the hanging vertices of a cell.
    void
    import_ghost_cells(const GhostExchange &ghosts, Grid &grid)
    {
      constexpr unsigned int n = 5;
      std::vector<double>    sent;
      for (const std::uint32_t index : ghosts.sent_cells())
        {
          const Cell &cell = grid.cells[index];
          sent.insert(sent.end(),
                      {cell.center[0], cell.center[1], cell.center[2], cell.volume, cell.width});
        }
      std::vector<double> received(n * (grid.cells.size() - grid.n_owned_cells));
      ghosts.exchange(n, sent, received);
      for (std::size_t ghost = 0; ghost < received.size() / n; ++ghost)
        {
          const double *values                   = &received[n * ghost];
          grid.cells[grid.n_owned_cells + ghost] = {
            {values[0], values[1], values[2]}, values[3], values[4], 0};
        }
    }

    /// The faces, each measured on its cells[source].
    template <typename Shapes>
    void
    measure_faces(const Shapes                    &shapes,
                  const std::vector<Leaves::Link> &links,
                  const unsigned int               source,
                  const std::vector<Cell>         &cells,
                  std::vector<Face>               &faces)
    {
      faces.resize(links.size());
      for (std::size_t i = 0; i < links.size(); ++i)
        {
          const Leaves::Link &link = links[i];
          const std::uint32_t cell = link.cells[source];
          const Side          side = shapes.side(cell, link.sides[source], cells[cell].center);

          Face &face               = faces[i];
          face.cells               = link.cells;
          face.sides               = link.sides;
          face.offsets[source]     = side.offset;
          face.offsets[1 - source] = shapes.offset(link, 1 - source, side, cells);
          face.normal              = source == 0 ? side.normal : Point{} - side.normal;
          face.area                = side.area;
        }
    }

    template <typename Shapes>
    void
    measure_with(const Forest &forest, Grid &grid)
    {
      const Leaves &leaves = forest.leaves();
      const Shapes  shapes(leaves);

      grid.cells.resize(leaves.keys.size());
      for (std::uint32_t cell = 0; cell < leaves.n_owned; ++cell)
        grid.cells[cell] = shapes.cell(cell);
      import_ghost_cells(forest, grid);

      measure_faces(shapes, leaves.faces, 0, grid.cells, grid.faces);
      measure_faces(shapes, leaves.subfaces, 1, grid.cells, grid.subfaces);

      grid.boundary_faces.clear();
      for (const auto &[cell, number, id] : leaves.boundary_faces)
        {
          const Point &center = grid.cells[cell].center;
          const Side   side   = shapes.side(cell, number, center);
          grid.boundary_faces.push_back(
            {cell, number, id, center + side.offset, side.normal, side.area});
        }
    }
  } // namespace

  bool
  has_only_boxes(const Leaves &leaves)
  {
    for (std::uint32_t cell = 0; cell < leaves.n_owned; ++cell)
      {
        const auto corners = leaves.corners_of(cell);
        for (unsigned int d = 0; d < leaves.dimension; ++d)
          {
            const std::array ends      = {leaves.vertices[corners.front()][d],
                                          leaves.vertices[corners.back()][d]};
            const double     tolerance = 1e-15 * (std::abs(ends[0]) + std::abs(ends[1]));
            if (ends[1] <= ends[0])
              return false;
            for (unsigned int corner = 1; corner + 1 < corners.size(); ++corner)
              if (std::abs(leaves.vertices[corners[corner]][d] - ends[(corner >> d) % 2]) >
                  tolerance)
                return false;
          }
      }
    return true;
  }

  void
  measure(const Forest &forest, const unsigned int base_depth, Grid &grid)
  {
    const Leaves &leaves = forest.leaves();
    grid.dimension       = leaves.dimension;
    grid.is_cartesian    = leaves.is_cartesian;
    grid.n_global_cells  = leaves.n_global;
    grid.n_owned_cells   = leaves.n_owned;

    if (leaves.is_cartesian)
      measure_with<Boxes>(forest, grid);
    else
      measure_with<Polytopes>(forest, grid);
    for (std::size_t cell = 0; cell < grid.cells.size(); ++cell)
      grid.cells[cell].level = leaves.keys[cell].depth - base_depth;
  }
} // namespace relaxflow::internal
