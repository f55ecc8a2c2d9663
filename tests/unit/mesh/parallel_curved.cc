#include "meshes.h"

#include <relaxflow/internal/mesh/triangulation.h>

#include <deal.II/grid/grid_generator.h>
#include <deal.II/grid/grid_tools.h>

using namespace relaxflow::internal;
using namespace relaxflow::internal::test_meshes;

namespace
{
  /// Adapts at random, and compares the volume with that of the curved domain.
  template <int dim>
  void
  expect_sound(ParallelTriangulation<dim> &triangulation, const double volume)
  {
    const auto mesh = make_mesh<dim>(triangulation, {});
    for (unsigned int seed = 0; seed < 4; ++seed)
      {
        mesh->adapt(scattered_marks(*mesh, seed, 2));
        const relaxflow::Grid &grid = mesh->grid();
        EXPECT_FALSE(grid.is_cartesian);
        EXPECT_TRUE(mesh->communicator().any(!grid.subfaces.empty()));

        // The midpoint rule is exact on straight edges, but not on twisted faces.
        expect_closed_cells(grid, dim == 2 ? 1e-12 : 0.2);
        EXPECT_NEAR(total(*mesh, [&](auto cell) { return grid.cells[cell].volume; }) / volume, 1,
                    0.15);
      }
  }
} // namespace

TEST(ParallelCurved, CellsOfADiskAreClosed)
{
  ParallelTriangulation<2> triangulation(MPI_COMM_WORLD);
  dealii::GridGenerator::hyper_ball(triangulation);
  triangulation.refine_global(2);
  expect_sound<2>(triangulation, M_PI);
}

TEST(ParallelCurved, CellsOfASphericalShellAreClosed)
{
  ParallelTriangulation<3> triangulation(MPI_COMM_WORLD);
  dealii::GridGenerator::hyper_shell(triangulation, {}, 1, 2, 6);
  triangulation.refine_global(2);
  expect_sound<3>(triangulation, 28 * M_PI / 3);
}

TEST(ParallelCurved, CellsAreClosedWherePeriodicEdgesAreCurved)
{
  ParallelTriangulation<3> triangulation(MPI_COMM_WORLD);
  dealii::GridGenerator::cylinder_shell(triangulation, 1, 1, 2, 12, 2);
  for (const auto &face : triangulation.active_face_iterators())
    if (const double z = face->center()[2]; face->at_boundary() && std::abs(z - 0.5) > 0.49)
      face->set_boundary_id(z < 0.5 ? 1 : 2);
  std::vector<dealii::GridTools::PeriodicFacePair<dealii::Triangulation<3>::cell_iterator>> pairs;
  dealii::GridTools::collect_periodic_faces<dealii::Triangulation<3>>(triangulation, 1, 2, 2,
                                                                      pairs);
  triangulation.add_periodicity(pairs);
  expect_sound<3>(triangulation, 3 * M_PI);
}
