#pragma once

#include <relaxflow/internal/input/case_file.h>
#include <relaxflow/internal/mesh/geometry.h>

#include <gtest/gtest.h>

#include <cmath>

namespace relaxflow::internal::test_meshes
{
  /// A box from the entries of the subsection Mesh, each as `Name=value`.
  inline std::unique_ptr<Mesh>
  box(const unsigned int        dimension,
      std::vector<std::string>  entries,
      MPI_Comm                  communicator = MPI_COMM_WORLD,
      std::vector<BoundaryPart> parts        = {},
      const unsigned int        refinements  = 0)
  {
    for (std::string &entry : entries)
      entry.insert(0, "Mesh/");
    const MeshSettings settings =
      CaseFile::from_text("set Dimension = " + std::to_string(dimension), entries)
        .read([](const Section &top) { return MeshSettings(top.subsection("Mesh")); });
    return std::make_unique<Mesh>(settings, std::move(parts), Communicator(communicator),
                                  refinements);
  }

  /// Marks that look random, but depend only on the cell and the seed.
  inline std::vector<Mark>
  scattered_marks(const Mesh &mesh, const unsigned int seed, const unsigned int levels = 3)
  {
    std::vector<Mark> marks;
    for (const CellKey &key : mesh.forest().leaves().owned_keys())
      {
        const double phase  = std::ldexp(static_cast<double>(key.path), -50) + 1031. * key.tree;
        const double chance = std::fmod(1e4 * std::abs(std::sin(phase + 7 * key.depth + seed)), 1);
        const bool   may_refine = mesh.grid().cells[marks.size()].level < levels;
        marks.push_back(may_refine && (chance < 0.12 || (seed == 0 && phase == 0)) ? Mark::refine
                                                                                   : Mark::coarsen);
      }
    return marks;
  }

  /// The sum of a function of the owned cells over all processes.
  inline double
  total(const Mesh &mesh, const std::function<double(std::uint32_t)> &function)
  {
    double sum = 0;
    for (std::uint32_t cell = 0; cell < mesh.grid().n_owned_cells; ++cell)
      sum += function(cell);
    return mesh.communicator().sum(sum);
  }

  /// The divergence theorem on each owned cell: for constants to round-off, and for linear
  /// functions to the @p tolerance.
  inline void
  expect_closed_cells(const Grid &grid, const double tolerance = 1e-11)
  {
    std::vector<Point>                closure(grid.cells.size());
    std::vector<std::array<Point, 3>> moments(grid.cells.size());
    const auto add = [&](const std::uint32_t cell, const Point &area, const Point &offset) {
      closure[cell] = closure[cell] + area;
      for (unsigned int d = 0; d < 3; ++d)
        moments[cell][d] = moments[cell][d] + offset[d] * area;
    };
    for (const auto *faces : {&grid.faces, &grid.subfaces})
      for (const Face &face : *faces)
        {
          add(face.cells[0], face.area * face.normal, face.offsets[0]);
          add(face.cells[1], -face.area * face.normal, face.offsets[1]);
        }
    for (const BoundaryFace &face : grid.boundary_faces)
      add(face.cell, face.area * face.normal, face.center - grid.cells[face.cell].center);

    double gap   = 0;
    double error = 0;
    for (std::uint32_t i = 0; i < grid.n_owned_cells; ++i)
      {
        const Cell &cell = grid.cells[i];
        gap = std::max(gap, std::sqrt(dot(closure[i], closure[i])) * cell.width / cell.volume);
        for (unsigned int d = 0; d < grid.dimension; ++d)
          for (unsigned int e = 0; e < grid.dimension; ++e)
            error = std::max(error, std::abs(moments[i][d][e] / cell.volume - (d == e ? 1 : 0)));
      }
    EXPECT_LT(gap, 1e-13);
    EXPECT_LT(error, tolerance);
  }
} // namespace relaxflow::internal::test_meshes
