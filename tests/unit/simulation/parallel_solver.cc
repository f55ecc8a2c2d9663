#include <relaxflow/solver.h>

#include <deal.II/dofs/dof_accessor.h>
#include <deal.II/grid/grid_generator.h>

#include <gtest/gtest.h>

namespace
{
  using relaxflow::Solver;

  /// Burgers' equation has the solution u = x / (1 + t), which is linear in space.
  const std::string ramp = R"(
    set Equation = burgers
    subsection Physics
      set Viscosity = 0.01
    end
    subsection Initial state
      set Values = x
    end
    subsection Boundary 0
      set Values = x / (1 + t)
    end
  )";

  template <int dim>
  std::unique_ptr<typename Solver<dim>::Triangulation>
  unit_cube(const unsigned int refinements)
  {
    auto triangulation = std::make_unique<typename Solver<dim>::Triangulation>(
      MPI_COMM_WORLD, dealii::Triangulation<dim>::limit_level_difference_at_vertices);
    dealii::GridGenerator::hyper_cube(*triangulation);
    for (const auto &face : triangulation->begin()->face_iterators())
      face->set_boundary_id(0);
    triangulation->refine_global(refinements);
    return triangulation;
  }

  template <int dim>
  double
  largest_error_at_vertices(const Solver<dim> &solver)
  {
    double error = 0;
    for (const auto &cell : solver.dof_handler().active_cell_iterators())
      if (cell->is_locally_owned())
        {
          std::vector<dealii::types::global_dof_index> dofs(cell->n_vertices());
          cell->get_dof_indices(dofs);
          for (const unsigned int v : cell->vertex_indices())
            error = std::max(error, std::abs(solver.solution()[dofs[v]] -
                                             cell->vertex(v)[0] / (1 + solver.time())));
        }
    return dealii::Utilities::MPI::max(error, MPI_COMM_WORLD);
  }

  template <int dim>
  void
  follow_a_users_flags()
  {
    const auto          triangulation = unit_cube<dim>(3);
    const std::uint64_t n_cells       = triangulation->n_global_active_cells();
    Solver<dim>         solver(*triangulation, ramp);
    EXPECT_LT(largest_error_at_vertices(solver), 1e-12);

    for (const auto &cell : triangulation->active_cell_iterators())
      if (cell->is_locally_owned() && cell->center()[0] < 0.5)
        cell->set_refine_flag();
    solver.execute_coarsening_and_refinement();
    EXPECT_EQ(triangulation->n_global_active_cells(), n_cells / 2 * (1 + (1U << dim)));
    EXPECT_LT(largest_error_at_vertices(solver), 1e-12);

    solver.advance_to(0.25);
    EXPECT_EQ(solver.time(), 0.25);
    EXPECT_LT(largest_error_at_vertices(solver), 0.01);

    for (const auto &cell : triangulation->active_cell_iterators())
      if (cell->is_locally_owned())
        cell->set_coarsen_flag();
    solver.execute_coarsening_and_refinement();
    EXPECT_EQ(triangulation->n_global_active_cells(), n_cells);
    EXPECT_LT(largest_error_at_vertices(solver), 0.01);
  }

  TEST(ParallelSolver, FollowsAUsersFlagsInEachDimension)
  {
    follow_a_users_flags<1>();
    follow_a_users_flags<2>();
    follow_a_users_flags<3>();
  }

  TEST(ParallelSolver, RefusesAMissingBoundaryAndAPastHorizon)
  {
    const auto triangulation = unit_cube<2>(2);
    EXPECT_THROW(Solver<2>(*triangulation, ramp, {{0, "outside"}}), relaxflow::InputError);

    Solver<2> solver(*triangulation, ramp);
    EXPECT_THROW(solver.step(0), relaxflow::RunError);
    EXPECT_EQ(solver.n_steps(), 0U);
  }
} // namespace
