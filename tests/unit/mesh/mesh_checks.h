#pragma once

#include "meshes.h"

#include <relaxflow/internal/base/text.h>

#include <set>

namespace relaxflow::internal::test_meshes
{
  using Names = std::set<std::string>;

  inline Mesh
  make(const unsigned int dimension, const std::vector<std::string> &entries)
  {
    const MeshSettings settings =
      CaseFile::from_text("set Dimension = " + to_text(dimension) + "\nsubsection Mesh\nset " +
                          join(entries, "\nset ") + "\nend")
        .read([](const Section &top) { return MeshSettings(top.subsection("Mesh")); });
    return {settings, {}, Communicator(MPI_COMM_SELF)};
  }

  inline std::string
  refusal(const std::function<void()> &action)
  {
    try
      {
        action();
      }
    catch (const InputError &error)
      {
        return error.what();
      }
    return "accepted";
  }

  inline Names
  names_of(const Mesh &mesh)
  {
    return {mesh.grid().boundary_names.begin(), mesh.grid().boundary_names.end()};
  }

  /// Fails if any corner of any cell is left-handed.
  inline double
  checked_volume(const Mesh &mesh)
  {
    const Grid  &grid       = mesh.grid();
    double       volume     = 0;
    unsigned int n_inverted = 0;
    for (std::uint32_t cell = 0; cell < grid.n_owned_cells; ++cell)
      {
        volume += grid.cells[cell].volume;
        const std::array<Point, 8> x = mesh.vertices(cell);
        for (unsigned int c = 0; c < 1U << grid.dimension; ++c)
          {
            const Point up = grid.dimension == 3 ? x[c | 4U] - x[c & ~4U] : Point{0, 0, 1};
            n_inverted += dot(cross(x[c | 1U] - x[c & ~1U], x[c | 2U] - x[c & ~2U]), up) <= 0;
          }
      }
    EXPECT_EQ(n_inverted, 0U);
    return volume;
  }

  /// The largest value of a function at the vertices of a boundary.
  inline double
  largest_on(const Mesh &mesh, const std::string &name, const std::function<double(Point)> &value)
  {
    const Grid &grid    = mesh.grid();
    double      largest = -1;
    for (const BoundaryFace &face : grid.boundary_faces)
      for (unsigned int c = 0; c < 1U << grid.dimension; ++c)
        if (grid.boundary_names[face.boundary] == name && (c >> face.side / 2 & 1) == face.side % 2)
          largest = std::max(largest, std::abs(value(mesh.vertices(face.cell)[c])));
    EXPECT_GE(largest, 0) << name;
    return largest;
  }

  inline double
  off_unit_sphere(const Point &x)
  {
    return std::sqrt(dot(x, x)) - 1;
  }
} // namespace relaxflow::internal::test_meshes

#define EXPECT_REFUSED(action, words)                                                              \
  EXPECT_PRED_FORMAT2(testing::IsSubstring, words, refusal([&] { action; }))
