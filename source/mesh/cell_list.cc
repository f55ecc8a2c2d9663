#include <relaxflow/errors.h>
#include <relaxflow/internal/base/text.h>
#include <relaxflow/internal/mesh/cell_list.h>
#include <relaxflow/internal/mesh/geometry.h>

#include <algorithm>
#include <map>
#include <numeric>
#include <set>
#include <sstream>

namespace relaxflow::internal
{
  namespace
  {
    using Corners = CellList::Corners;

    const std::string inverted_cure =
      " Move the nodes there, smooth the mesh (Mesh.Smoothing = 10;) or make it finer.";

    /// The mean of the first @p n corners, for a message.
    std::string
    position(const CellList &list, const Corners &corners, const unsigned int n)
    {
      std::ostringstream text;
      for (unsigned int d = 0; d < list.dimension; ++d)
        {
          double sum = 0;
          for (unsigned int c = 0; c < n; ++c)
            sum += list.vertices[corners[c]][d];
          text << (d == 0 ? "(" : ", ") << sum / n;
        }
      return text.str() + ")";
    }

    std::string
    face_position(const CellList &list, const Corners &face)
    {
      return position(list, face, 1U << (list.dimension - 1));
    }

    /// Format 2.2 repeats an element for each physical group that it is in.
    void
    drop_repeated_cells(CellList &list)
    {
      std::set<Corners> seen;
      std::erase_if(list.cells,
                    [&](const auto &cell) { return !seen.insert(sorted(cell.corners)).second; });
    }

    void
    check_coordinates(const CellList &list)
    {
      const Point &first = list.vertices[list.cells[0].corners[0]];
      Point        reach{};
      for (const auto &cell : list.cells)
        for (unsigned int c = 0; c < 1U << list.dimension; ++c)
          for (unsigned int d = 0; d < 3; ++d)
            reach[d] = std::max(reach[d], std::abs(list.vertices[cell.corners[c]][d] - first[d]));

      if (std::ranges::max(reach) > 1e30)
        throw InputError("The mesh is more than 1e30 across. Check its coordinates.");
      if (list.dimension == 2 && reach[2] > 1e-6 * std::max(reach[0], reach[1]))
        throw InputError("The quadrilaterals do not lie in one plane of constant z. Draw the "
                         "geometry in x and y, or set Dimension = 3 and add a Physical Volume.");
    }

    /// The Jacobian determinant of the cell's multilinear map at a corner.
    double
    jacobian(const CellList &list, const Corners &cell, const unsigned int corner)
    {
      std::array<Point, 3> edges{{{}, {}, {0, 0, 1}}};
      for (unsigned int d = 0; d < list.dimension; ++d)
        edges[d] = list.vertices[cell[corner | 1U << d]] - list.vertices[cell[corner & ~(1U << d)]];
      return dot(cross(edges[0], edges[1]), edges[2]);
    }

    /// Mirrors the numbering of left-handed cells, and refuses those that are of both hands.
    void
    orient_cells(CellList &list)
    {
      const unsigned int n = 1U << list.dimension;
      for (auto &[corners, tag] : list.cells)
        {
          std::array<double, 8> jacobians{};
          for (unsigned int c = 0; c < n; ++c)
            jacobians[c] = jacobian(list, corners, c);
          const double sum = std::reduce(jacobians.begin(), jacobians.end());

          const char *fault = nullptr;
          if (std::ranges::any_of(jacobians, [&](double j) { return j * sum < -1e-8 * sum * sum; }))
            fault = "is inverted: it is twisted or not convex.";
          else if (sum == 0 || std::set(corners.begin(), corners.begin() + n).size() < n)
            fault = "is inverted or degenerate: it is twisted, flat, or has a node twice.";
          if (fault != nullptr)
            throw InputError("The cell at " + position(list, corners, n) + ", element " +
                             std::to_string(tag) + ", " + fault + inverted_cure);

          if (sum < 0)
            for (unsigned int c = 0; c < n; c += 2)
              std::swap(corners[c], corners[c + 1]);
        }
    }

    /// A side of a right-handed cell, in the order that makes area_vector() point outwards.
    Corners
    side_of(const Corners &cell, const unsigned int dimension, const unsigned int side)
    {
      const unsigned int axis = side / 2, is_upper = side % 2;
      const unsigned int is_reversed = dimension == 2 ? is_upper == axis : is_upper == 0;

      Corners face{};
      for (unsigned int c = 0; c < 1U << (dimension - 1); ++c)
        face[c ^ is_reversed] = cell[is_upper << axis | (c & 1) << (axis + 1) % dimension |
                                     (c >> 1) << (axis + 2) % dimension];
      return face;
    }

    /// The sides that belong to one cell only, by their sorted corners.
    std::map<Corners, Corners>
    find_boundary(const CellList &list)
    {
      struct Side
      {
        Corners      corners;
        unsigned int n_cells;
      };
      std::map<Corners, Side> sides;
      for (const auto &cell : list.cells)
        for (unsigned int s = 0; s < 2 * list.dimension; ++s)
          {
            const Corners face = side_of(cell.corners, list.dimension, s);
            Side         &side = sides.try_emplace(sorted(face), Side{face, 0}).first->second;
            if (++side.n_cells > 2 ||
                (side.n_cells == 2 &&
                 dot(area_vector(list, face), area_vector(list, side.corners)) > 0))
              throw InputError("At " + face_position(list, face) + ", element " +
                               std::to_string(cell.tag) +
                               " or its neighbour is inverted: the two overlap." + inverted_cure);
          }

      std::map<Corners, Corners> boundary;
      for (const auto &[key, side] : sides)
        if (side.n_cells == 1)
          boundary.emplace(key, side.corners);
      return boundary;
    }

    /// Keeps one named face for each side on the boundary. Those inside mean nothing here.
    void
    match_faces(CellList &list)
    {
      const std::string group = list.dimension == 2 ? "Physical Curve" : "Physical Surface";

      std::map<Corners, Corners>       unnamed = find_boundary(list);
      std::map<Corners, unsigned int>  named;
      std::vector<CellList::NamedFace> faces;
      for (const auto &face : list.faces)
        {
          const Corners key = sorted(face.corners);
          if (const auto side = unnamed.extract(key))
            {
              named.emplace(key, face.boundary);
              faces.push_back({side.mapped(), face.boundary, face.patch});
            }
          else if (named.contains(key) && named[key] != face.boundary)
            throw InputError("The boundary face at " + face_position(list, face.corners) +
                             " has two names, " + in_quotes(list.names[named[key]]) + " and " +
                             in_quotes(list.names[face.boundary]) + ". Put it in one " + group +
                             " only.");
        }

      if (!unnamed.empty())
        throw InputError(
          "The mesh has unnamed boundary faces (" + std::to_string(unnamed.size()) +
          "), such as the one at " + face_position(list, unnamed.begin()->second) +
          ". Put each part of the boundary in a " + group +
          "(\"name\"), and leave Mesh.SaveAll off. If that point is inside the domain, the cells "
          "there do not share their nodes: join the parts with Coherence.");
      list.faces = std::move(faces);
    }

    void
    drop_unused_vertices(CellList &list)
    {
      constexpr auto             unused = std::uint32_t(-1);
      std::vector<std::uint32_t> new_index(list.vertices.size(), unused);
      std::vector<Point>         vertices;

      const auto renumber = [&](Corners &corners, const unsigned int dimension) {
        for (unsigned int c = 0; c < 1U << dimension; ++c)
          {
            if (new_index[corners[c]] == unused)
              {
                new_index[corners[c]] = vertices.size();
                vertices.push_back(list.vertices[corners[c]]);
                if (list.dimension == 2)
                  vertices.back()[2] = 0;
              }
            corners[c] = new_index[corners[c]];
          }
      };
      for (auto &cell : list.cells)
        renumber(cell.corners, list.dimension);
      for (auto &face : list.faces)
        renumber(face.corners, list.dimension - 1);
      list.vertices = std::move(vertices);
    }
  } // namespace

  Corners
  sorted(Corners corners)
  {
    std::ranges::sort(corners);
    return corners;
  }

  Point
  area_vector(const CellList &list, const Corners &face)
  {
    const std::vector<Point> &x = list.vertices;
    return list.dimension == 2 ? cross(x[face[1]] - x[face[0]], {0, 0, 1})
                               : 0.5 * cross(x[face[3]] - x[face[0]], x[face[2]] - x[face[1]]);
  }

  void
  prepare(CellList &list)
  {
    drop_repeated_cells(list);
    check_coordinates(list);
    orient_cells(list);
    match_faces(list);
    drop_unused_vertices(list);
  }
} // namespace relaxflow::internal
