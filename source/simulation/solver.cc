#include <relaxflow/internal/input/case_file.h>
#include <relaxflow/internal/mesh/forest.h>
#include <relaxflow/internal/mesh/triangulation.h>
#include <relaxflow/internal/simulation/problem.h>
#include <relaxflow/solver.h>

#include <cmath>

namespace relaxflow
{
  namespace
  {
    template <int dim>
    internal::Problem
    make_problem(internal::ParallelTriangulation<dim> &triangulation,
                 const std::string                    &parameters,
                 const internal::BoundaryNames        &boundary_names)
    {
      const internal::ProblemSettings settings =
        internal::CaseFile::from_text(parameters, {"Dimension=" + std::to_string(dim)},
                                      internal::Communicator(triangulation.get_communicator()))
          .read([](const Section &top) { return internal::ProblemSettings(top); });
      return {settings,
              internal::make_mesh<dim>(triangulation, boundary_names, settings.boundary_parts())};
    }
  } // namespace

  template <int dim>
  class Solver<dim>::Implementation
  {
  public:
    const internal::FiniteElementSolution<dim> &
    function()
    {
      if (!is_function_current)
        {
          const Flow flow = problem.flow();
          last_function.update(problem.mesh(), flow.equation, flow.field);
          is_function_current = true;
        }
      return last_function;
    }

    Triangulation                       &triangulation;
    internal::Problem                    problem;
    internal::FiniteElementSolution<dim> last_function{};
    bool                                 is_function_current = false;
  };

  template <int dim>
  Solver<dim>::Solver(Triangulation                                           &triangulation,
                      const std::string                                       &parameters,
                      const std::map<dealii::types::boundary_id, std::string> &boundary_names)
    : implementation(new Implementation{
        triangulation, make_problem<dim>(triangulation, parameters, boundary_names)})
  {
    implementation->problem.start();
  }

  template <int dim>
  Solver<dim>::~Solver() = default;

  template <int dim>
  void
  Solver<dim>::step(const double horizon)
  {
    if (!(std::isfinite(horizon) && horizon > time()))
      throw RunError("The horizon of a step must be a finite time after the present one.");

    implementation->is_function_current = false;
    if (implementation->problem.is_adaptation_due())
      implementation->problem.adapt();
    implementation->problem.step(horizon);
  }

  template <int dim>
  void
  Solver<dim>::advance_to(const double end)
  {
    while (time() < end)
      step(end);
  }

  template <int dim>
  void
  Solver<dim>::execute_coarsening_and_refinement()
  {
    using internal::Mark;
    const internal::Mesh &mesh          = implementation->problem.mesh();
    Triangulation        &triangulation = implementation->triangulation;

    // The mesh sets its own flags, once it has balanced these.
    std::vector<double> flags(triangulation.n_active_cells());
    for (const auto &cell : triangulation.active_cell_iterators())
      {
        const Mark mark = cell->refine_flag_set()    ? Mark::refine
                          : cell->coarsen_flag_set() ? Mark::coarsen
                                                     : Mark::keep;
        if (cell->is_locally_owned())
          flags[cell->active_cell_index()] = static_cast<int>(mark);
        cell->clear_refine_flag();
        cell->clear_coarsen_flag();
      }
    // In 1-D all processes hold all cells, and the triangulation's partition is not the grid's.
    if constexpr (dim == 1)
      mesh.communicator().sum(flags);

    const internal::Leaves &leaves = mesh.forest().leaves();
    std::vector<Mark>       marks(leaves.n_owned);
    for (std::size_t i = 0; i < marks.size(); ++i)
      {
        const auto [level, index] = leaves.handles[i];
        const dealii::CellAccessor<dim> cell(&triangulation, level, index);
        marks[i] = static_cast<Mark>(static_cast<int>(flags[cell.active_cell_index()]));
      }
    implementation->is_function_current = false;
    implementation->problem.adapt(std::move(marks));
  }

  template <int dim>
  double
  Solver<dim>::time() const
  {
    return implementation->problem.progress().time;
  }

  template <int dim>
  std::uint64_t
  Solver<dim>::n_steps() const
  {
    return implementation->problem.progress().step;
  }

  template <int dim>
  const dealii::DoFHandler<dim> &
  Solver<dim>::dof_handler() const
  {
    return implementation->function().dof_handler;
  }

  template <int dim>
  const typename Solver<dim>::Vector &
  Solver<dim>::solution() const
  {
    return implementation->function().vector;
  }

  template <int dim>
  const std::vector<std::string> &
  Solver<dim>::component_names() const
  {
    return implementation->problem.settings().equation->description().conserved;
  }

  template <int dim>
  Flow
  Solver<dim>::flow() const
  {
    return implementation->problem.flow();
  }

  template class Solver<1>;
  template class Solver<2>;
  template class Solver<3>;
} // namespace relaxflow
