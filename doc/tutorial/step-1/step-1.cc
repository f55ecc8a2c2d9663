// A viscous shock of Burgers' equation crosses a disc. deal.II makes the mesh, measures the error
// and writes the files; relaxflow takes the steps. README.md has the introduction and the results.

#include <relaxflow/solver.h>

#include <deal.II/base/convergence_table.h>
#include <deal.II/base/function.h>
#include <deal.II/base/parameter_handler.h>
#include <deal.II/base/quadrature_lib.h>
#include <deal.II/grid/grid_generator.h>
#include <deal.II/numerics/data_out.h>
#include <deal.II/numerics/vector_tools_integrate_difference.h>

#include <iostream>

namespace Step1
{
  using namespace dealii;
  using Solver = relaxflow::Solver<2>;

  constexpr double viscosity = 0.04;

  // The exact solution serves as the initial state, as the boundary values and as the measure of
  // the error. The solver sets its time whenever it needs a value.
  class ExactSolution : public Function<2>
  {
  public:
    double
    value(const Point<2> &p, const unsigned int /*component*/) const override
    {
      return (1 - std::tanh((p[0] + p[1] + 0.5 - get_time()) / (4 * viscosity))) / 2;
    }
  };

  // The mesh has one boundary id, which the parameters know by this name.
  const Solver::BoundaryNames boundary_names = {{0, "circle"}};

  // The solver declares the entries of a case file in our ParameterHandler. A larger program would
  // add its own, and read them all with parse_input(). We leave the subsection Scheme alone, so the
  // solver chooses the method and the time step.
  void
  set_parameters(ParameterHandler &parameters, const unsigned int levels)
  {
    Solver::declare_parameters(parameters, boundary_names);
    parameters.set("Equation", "burgers");

    parameters.enter_subsection("Physics");
    parameters.set("Viscosity", viscosity);
    parameters.leave_subsection();

    parameters.enter_subsection("Boundary circle");
    parameters.set("Type", "dirichlet");
    parameters.leave_subsection();

    parameters.enter_subsection("Refinement");
    parameters.set("Levels", std::to_string(levels));
    parameters.set("Tolerance", 0.2);
    parameters.leave_subsection();
  }

  // The solver hands out an ordinary finite element function, discontinuous and linear on each
  // cell. So its error is found as in any deal.II program.
  double
  l1_error(const Solver &solver)
  {
    ExactSolution exact;
    exact.set_time(solver.time());

    const Triangulation<2> &triangulation = solver.dof_handler().get_triangulation();
    Vector<double>          cell_errors(triangulation.n_active_cells());
    VectorTools::integrate_difference(solver.dof_handler(), solver.solution(), exact, cell_errors,
                                      QGauss<2>(3), VectorTools::L1_norm);
    return VectorTools::compute_global_error(triangulation, cell_errors, VectorTools::L1_norm);
  }

  // And so is its picture.
  void
  output(const Solver &solver, const std::string &name)
  {
    DataOut<2> data_out;
    data_out.attach_dof_handler(solver.dof_handler());
    data_out.add_data_vector(solver.solution(), solver.component_names());
    data_out.build_patches();
    data_out.write_vtu_in_parallel(name + ".vtu", MPI_COMM_WORLD);
  }

  // One run, on a disc that is refined globally, and up to so many levels further where the solver
  // finds it worthwhile. A Function can stand for any entry that a case file gives as a formula.
  // The triangulation and the function are declared first because they have to outlive the solver.
  void
  run(const unsigned int refinements, const unsigned int levels, ConvergenceTable &table)
  {
    Solver::Triangulation triangulation(MPI_COMM_WORLD);
    GridGenerator::hyper_ball_balanced(triangulation);
    triangulation.refine_global(refinements);

    ParameterHandler parameters;
    set_parameters(parameters, levels);

    ExactSolution exact;
    Solver        solver(triangulation, parameters, boundary_names,
                         {{"Initial state/Values", &exact}, {"Boundary circle/Values", &exact}});
    solver.advance_to(1.);

    table.add_value("levels", levels);
    table.add_value("cells", triangulation.n_global_active_cells());
    table.add_value("steps", solver.n_steps());
    table.add_value("L1", l1_error(solver));
    output(solver, levels == 0 ? "uniform" : "adaptive");
  }
} // namespace Step1

// Four uniform meshes show the order. Then an adaptive one, whose smallest cells are those of the
// finest of them, shows how many of its cells were needed.
int
main(int argc, char **argv)
try
  {
    using namespace dealii;
    const Utilities::MPI::MPI_InitFinalize mpi(argc, argv, 1);

    ConvergenceTable uniform;
    for (unsigned int refinements = 2; refinements <= 5; ++refinements)
      Step1::run(refinements, 0, uniform);
    uniform.evaluate_convergence_rates("L1", ConvergenceTable::reduction_rate_log2);

    ConvergenceTable adaptive;
    Step1::run(3, 2, adaptive);

    if (Utilities::MPI::this_mpi_process(MPI_COMM_WORLD) == 0)
      for (ConvergenceTable *table : {&uniform, &adaptive})
        {
          table->set_scientific("L1", true);
          table->write_text(std::cout);
        }
  }
catch (const std::exception &error)
  {
    std::cerr << error.what() << '\n';
    return 1;
  }
