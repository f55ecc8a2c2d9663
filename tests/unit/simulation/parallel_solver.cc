#include <relaxflow/solver.h>

#include <deal.II/base/function_parser.h>
#include <deal.II/dofs/dof_accessor.h>
#include <deal.II/grid/grid_generator.h>

#include <gtest/gtest.h>
#include <unistd.h>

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
  unit_cube(const unsigned int refinements, MPI_Comm communicator = MPI_COMM_WORLD)
  {
    auto triangulation = std::make_unique<typename Solver<dim>::Triangulation>(
      communicator, dealii::Triangulation<dim>::limit_level_difference_at_vertices);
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

  /// Relative to the second solution. The two must be partitioned alike.
  template <int dim>
  double
  distance(const Solver<dim> &one, const Solver<dim> &other)
  {
    typename Solver<dim>::Vector difference = one.solution();
    difference -= other.solution();
    return difference.linfty_norm() / other.solution().linfty_norm();
  }

  template <typename Action>
  std::string
  refusal_of(const Action &action)
  {
    try
      {
        action();
      }
    catch (const relaxflow::InputError &error)
      {
        return error.what();
      }
    return "nothing was refused";
  }

#define EXPECT_REFUSAL(statement, words)                                                           \
  EXPECT_PRED_FORMAT2(testing::IsSubstring, words, refusal_of([&] { statement; }))

  TEST(ParallelSolver, FunctionsAndAParameterHandlerMeanWhatTextDoes)
  {
    const std::string state  = "1 + x*y/5; sin(t)/4; x/9; 1 + t/7";
    const std::string source = "x*t; 0; y/3; 1 + t";
    const auto        theirs = unit_cube<2>(3), ours = unit_cube<2>(3);
    Solver<2>         by_text(
              *theirs, "subsection Physics\n set Viscosity = 0.02\n set Source = " + source +
                         "\n end\n subsection Initial state\n set Values = " + state +
                         "\n end\n subsection Boundary 0\n set Type = far field\n set Values = " + state +
                         "\n end");

    dealii::ParameterHandler parameters;
    parameters.declare_entry("Mine", "0");
    parameters.enter_subsection("Flow");
    Solver<2>::declare_parameters(parameters, {{0, "all round"}});
    parameters.leave_subsection();
    parameters.parse_input_from_string(R"(
      set Mine = 1
      subsection Flow
        set Constants = Re=50
        subsection Physics
          set Viscosity = 1/Re
        end
        subsection Boundary all round
          set Type = far field
        end
      end)");
    EXPECT_REFUSAL(Solver<2>(*ours, parameters, {{0, "all round"}}), "declare_parameters");

    dealii::FunctionParser<2> state_function(state, "", "x,y,t"),
      source_function(source, "", "x,y,t");
    parameters.enter_subsection("Flow");
    Solver<2> by_functions(*ours, parameters, {{0, "all round"}},
                           {{"Initial state/Values", &state_function},
                            {"Boundary all round/Values", &state_function},
                            {"Physics/Source", &source_function}});
    by_text.advance_to(0.3);
    by_functions.advance_to(0.3);
    EXPECT_LT(distance(by_functions, by_text), 1e-12);
  }

  TEST(ParallelSolver, RefusesAFunctionThatDoesNotFitItsEntry)
  {
    const auto                         triangulation = unit_cube<2>(1);
    dealii::Functions::ZeroFunction<2> scalar, vector(2);
    const auto with = [&](const std::string &entry, dealii::Function<2> *function) {
      return std::make_unique<Solver<2>>(*triangulation, ramp, Solver<2>::BoundaryNames(),
                                         Solver<2>::Functions{{entry, function}});
    };
    EXPECT_REFUSAL(with("Initial state/Values", &vector), "has 2 components, and must have 1");
    EXPECT_REFUSAL(with("Initial state/Value", &scalar), "Did you mean 'Values'");
    EXPECT_REFUSAL(with("Boundary 0/Temperature", &scalar), "no formula");
    EXPECT_REFUSAL(with("Physics/Source", nullptr), "null pointer");
  }

  template <int dim>
  void
  take_a_vector_back()
  {
    const auto  triangulation = unit_cube<dim>(3);
    Solver<dim> solver(*triangulation, ramp);
    solver.advance_to(0.25);
    const std::uint64_t n_steps = solver.n_steps();

    typename Solver<dim>::Vector vector = solver.solution();
    vector.zero_out_ghost_values();
    std::ranges::fill(vector, std::numeric_limits<double>::infinity());
    EXPECT_THROW(solver.set_solution(vector), relaxflow::RunError);
    EXPECT_THROW(solver.set_solution({}), relaxflow::RunError);

    // The exact solution at this time takes the place of the computed one.
    std::vector<dealii::types::global_dof_index> dofs(1U << dim);
    for (const auto &cell : solver.dof_handler().active_cell_iterators())
      if (cell->is_locally_owned())
        {
          cell->get_dof_indices(dofs);
          for (const unsigned int v : cell->vertex_indices())
            vector[dofs[v]] = cell->vertex(v)[0] / 1.25;
        }
    EXPECT_GT(largest_error_at_vertices(solver), 1e-9);
    solver.set_solution(vector);
    EXPECT_LT(largest_error_at_vertices(solver), 1e-12);
    EXPECT_EQ(solver.time(), 0.25);
    EXPECT_EQ(solver.n_steps(), n_steps);

    solver.advance_to(0.5);
    EXPECT_LT(largest_error_at_vertices(solver), 0.01);
  }

  TEST(ParallelSolver, TakesAVectorBack)
  {
    take_a_vector_back<1>();
    take_a_vector_back<2>();
    take_a_vector_back<3>();
  }

  TEST(ParallelSolver, GoesOnFromWhatItSaved)
  {
    namespace fs  = std::filesystem;
    namespace MPI = dealii::Utilities::MPI;
    const fs::path folder =
      MPI::broadcast(MPI_COMM_WORLD, testing::TempDir() + "solver-" + std::to_string(getpid()));
    const std::string moving = ramp + R"(
      subsection Refinement
        set Levels    = 1
        set Indicator = none
        set Region    = abs(x - 2*t) < 0.2
      end)";

    const auto first = unit_cube<2>(3), second = unit_cube<2>(3);
    Solver<2>  straight(*first, moving), resumed(*second, moving);
    straight.save(folder / "state/");
    straight.advance_to(0.25);
    straight.save(folder / "state");
    EXPECT_THROW(straight.save(folder), relaxflow::RunError);
    straight.advance_to(0.5);

    resumed.load(folder / "state");
    EXPECT_EQ(resumed.time(), 0.25);
    resumed.advance_to(0.5);
    ASSERT_EQ(second->n_global_active_cells(), first->n_global_active_cells());
    EXPECT_EQ(resumed.n_steps(), straight.n_steps());
    EXPECT_EQ(distance(resumed, straight), 0);

    const auto whole = unit_cube<2>(3, MPI_COMM_SELF);
    Solver<2>  alone(*whole, moving);
    alone.load(folder / "state");
    alone.advance_to(0.5);
    EXPECT_NEAR(alone.solution().l2_norm(), straight.solution().l2_norm(), 1e-10);

    const auto coarser = unit_cube<2>(2);
    Solver<2>  other(*coarser, moving);
    EXPECT_REFUSAL(other.load(folder / "state"), "belongs to another case");
    EXPECT_REFUSAL(other.load(folder / "missing"), "cannot be used");
    if (MPI::this_mpi_process(MPI_COMM_WORLD) == 0)
      fs::remove_all(folder);
  }
} // namespace
