#pragma once

#include <relaxflow/errors.h>
#include <relaxflow/flow.h>

#include <deal.II/distributed/shared_tria.h>
#include <deal.II/distributed/tria.h>
#include <deal.II/dofs/dof_handler.h>
#include <deal.II/lac/la_parallel_vector.h>

#include <map>

namespace relaxflow
{
  /// The scheme on your own triangulation, for your own `main`. It writes no files:
  /// @code
  /// Solver<2> solver(triangulation, parameters, {{0, "outside"}});
  /// solver.advance_to(1.);
  /// data_out.add_data_vector(solver.dof_handler(), solver.solution(), solver.component_names());
  /// @endcode
  /// MPI must be running, and all processes of the triangulation make the same calls.
  template <int dim>
  class Solver
  {
  public:
    /// p4est has no forests in 1-D, so there it is the shared triangulation, which needs
    /// the smoothing `limit_level_difference_at_vertices`.
    using Triangulation = std::conditional_t<dim == 1,
                                             dealii::parallel::shared::Triangulation<dim>,
                                             dealii::parallel::distributed::Triangulation<dim>>;

    /// The coefficients of a finite element function.
    using Vector = dealii::LinearAlgebra::distributed::Vector<double>;

    /// Starts at time zero. A fault in the parameters throws an InputError.
    ///
    /// @param triangulation Must outlive the solver, and from now on only the solver may
    /// refine it. Its coarsest active cells are those of level zero, and stay so. Periodic
    /// faces must have been joined with `add_periodicity()`.
    /// @param parameters The text of a case file, without `Dimension` and without the
    /// subsections Mesh, Time, Output and Study.
    /// @param boundary_names What the subsections `Boundary NAME` call each boundary id. An
    /// id without a name is called by its number.
    Solver(Triangulation                                           &triangulation,
           const std::string                                       &parameters,
           const std::map<dealii::types::boundary_id, std::string> &boundary_names = {});

    ~Solver();

    /// Takes one of the equal steps that lead exactly to the later time @p horizon, after
    /// adapting the mesh if the subsection Refinement asks for that. If the result would not
    /// be physical, it keeps the state before the step and throws a RunError.
    ///
    /// The fluxes depend on the length of the step, so keep the horizon many steps away.
    void
    step(double horizon);

    /// Takes steps until @p end, if that lies ahead.
    void
    advance_to(double end);

    /// Use this in place of the triangulation's function of the same name: it carries out the
    /// flags of the locally owned cells, and takes the solution along conservatively.
    /// The subsection Refinement may undo this later, unless its `Levels` are zero.
    void
    execute_coarsening_and_refinement();

    /// The simulated time.
    [[nodiscard]] double
    time() const;

    /// The steps taken so far.
    [[nodiscard]] std::uint64_t
    n_steps() const;

    /// One `FE_DGQ(1)` for each conserved variable, on the present mesh.
    [[nodiscard]] const dealii::DoFHandler<dim> &
    dof_handler() const;

    /// The conserved variables now, with their ghost values. Ask again after a step or a change
    /// of the mesh; the first such call costs as much as several steps.
    [[nodiscard]] const Vector &
    solution() const;

    /// The names of the conserved variables.
    [[nodiscard]] const std::vector<std::string> &
    component_names() const;

    /// The present solution as an Output sees it, with the relaxation flux and the values on
    /// the boundary. It is valid until the next step or change of the mesh.
    [[nodiscard]] Flow
    flow() const;

  private:
    class Implementation;
    std::unique_ptr<Implementation> implementation;
  };
} // namespace relaxflow
