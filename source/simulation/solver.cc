#include <relaxflow/internal/input/parameter_handler.h>
#include <relaxflow/internal/mesh/dealii_points.h>
#include <relaxflow/internal/mesh/triangulation.h>
#include <relaxflow/internal/simulation/resuming.h>
#include <relaxflow/solver.h>

#include <deal.II/lac/vector.h>

#include <cmath>

namespace relaxflow
{
  namespace
  {
    /// The entries that a Solver takes from a ParameterHandler.
    internal::Outline
    outline_in(const int dimension)
    {
      internal::Outline outline =
        internal::CaseFile::from_text("set Dimension = " + std::to_string(dimension))
          .declare([](const Section &top) { static_cast<void>(internal::ProblemSettings(top)); });

      // The entries of plugins are known only once these are loaded, which is the program's job.
      std::erase_if(outline.declarations, [](const internal::Declaration &declaration) {
        return declaration.entry.name == "Dimension" || declaration.entry.name == "Plugins";
      });
      return outline;
    }

    std::vector<std::string>
    subsections_of(const internal::BoundaryNames &boundary_names)
    {
      std::vector<std::string> subsections;
      for (const auto &[id, name] : boundary_names)
        subsections.push_back("Boundary " + name);
      return subsections;
    }

    template <int dim>
    Expression
    expression_of(dealii::Function<dim> &function)
    {
      return internal::as_expression(
        [&function, buffer = dealii::Vector<double>(function.n_components)](
          const Point &point, const double time, const std::span<double> values) mutable {
          if (function.get_time() != time)
            function.set_time(time);
          function.vector_value(internal::to_dealii<dim>(point), buffer);
          std::ranges::copy(buffer, values.begin());
        },
        function.n_components);
    }

    template <int dim>
    internal::CaseFile
    case_of(internal::Document                     document,
            const typename Solver<dim>::Functions &functions,
            MPI_Comm                               communicator)
    {
      document.add_override("Dimension=" + std::to_string(dim));
      for (const auto &[entry, function] : functions)
        {
          if (function == nullptr)
            throw InputError("The function for " + entry + " is a null pointer.");
          document.add_function(entry, expression_of(*function));
        }
      return {std::move(document), internal::Communicator(communicator)};
    }

    template <int dim>
    internal::Problem
    make_problem(internal::ParallelTriangulation<dim> &triangulation,
                 internal::CaseFile                   &file,
                 const internal::BoundaryNames        &boundary_names)
    {
      const internal::ProblemSettings settings =
        file.read([](const Section &top) { return internal::ProblemSettings(top); });
      settings.adaptivity.section.require(
        settings.adaptivity.goal.empty(), "Goal",
        "only the program refines towards a goal, as that needs its steady mode");
      return {settings,
              internal::make_mesh<dim>(triangulation, boundary_names, settings.boundary_parts())};
    }
  } // namespace

  template <int dim>
  class Solver<dim>::Implementation
  {
  public:
    Implementation(Triangulation       &triangulation,
                   internal::Document   document,
                   const BoundaryNames &boundary_names,
                   const Functions     &functions)
      : triangulation(triangulation)
      , file(case_of<dim>(std::move(document), functions, triangulation.get_communicator()))
      , problem(make_problem<dim>(triangulation, file, boundary_names))
    {
      problem.start();
    }

    [[nodiscard]] internal::CheckpointDescription::Texts
    identity() const
    {
      return internal::identity_of(problem.settings(), file, problem.mesh());
    }

    const internal::FiniteElementSolution<dim> &
    function()
    {
      if (!is_function_current)
        {
          const Flow flow = problem.scheme.flow();
          last_function.update(problem.mesh(), flow.equation, flow.field);
          is_function_current = true;
        }
      return last_function;
    }

    Triangulation                       &triangulation;
    internal::CaseFile                   file;
    internal::Problem                    problem;
    internal::FiniteElementSolution<dim> last_function{};
    bool                                 is_function_current = false;
  };

  template <int dim>
  void
  Solver<dim>::declare_parameters(dealii::ParameterHandler &parameters,
                                  const BoundaryNames      &boundary_names)
  {
    internal::declare_entries(outline_in(dim), subsections_of(boundary_names), parameters);
  }

  template <int dim>
  Solver<dim>::Solver(Triangulation       &triangulation,
                      const std::string   &parameters,
                      const BoundaryNames &boundary_names,
                      const Functions     &functions)
    : implementation(std::make_unique<Implementation>(
        triangulation,
        internal::parse_document(parameters,
                                 internal::Communicator(triangulation.get_communicator())),
        boundary_names,
        functions))
  {
  }

  template <int dim>
  Solver<dim>::Solver(Triangulation                  &triangulation,
                      const dealii::ParameterHandler &parameters,
                      const BoundaryNames            &boundary_names,
                      const Functions                &functions)
    : implementation(std::make_unique<Implementation>(
        triangulation,
        internal::document_of(outline_in(dim), subsections_of(boundary_names), parameters),
        boundary_names,
        functions))
  {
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
    internal::Problem &problem          = implementation->problem;
    if (problem.adaptivity.is_due(problem.scheme.progress()))
      problem.adaptivity.update(problem.scheme);
    problem.scheme.step(horizon);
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
    implementation->problem.adaptivity.apply(std::move(marks), implementation->problem.scheme);
  }

  template <int dim>
  double
  Solver<dim>::time() const
  {
    return implementation->problem.scheme.progress().time;
  }

  template <int dim>
  std::uint64_t
  Solver<dim>::n_steps() const
  {
    return implementation->problem.scheme.progress().step;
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
  void
  Solver<dim>::set_solution(const Vector &conserved)
  {
    const internal::Mesh &mesh     = implementation->problem.mesh();
    const auto           &function = implementation->function();
    if (mesh.communicator().any(conserved.size() != function.vector.size() ||
                                conserved.locally_owned_elements() !=
                                  function.vector.locally_owned_elements()))
      throw RunError("The vector does not belong to the solver's DoFHandler on the present mesh.");

    implementation->problem.set_means(function.means_of(mesh, conserved));
    implementation->is_function_current = false;
  }

  template <int dim>
  void
  Solver<dim>::save(const std::filesystem::path &path) const
  {
    const internal::Problem &problem = implementation->problem;
    internal::write_checkpoint(path,
                               {implementation->identity(),
                                implementation->file.values_in_force(),
                                problem.scheme.progress(),
                                {},
                                {},
                                problem.adaptivity.memory()},
                               problem.mesh(), problem.scheme.field(internal::FieldForm::stored));
  }

  template <int dim>
  void
  Solver<dim>::load(const std::filesystem::path &path)
  {
    internal::Problem   &problem = implementation->problem;
    internal::Checkpoint checkpoint;
    try
      {
        checkpoint = internal::read_checkpoint(path, problem.mesh().communicator());
      }
    catch (const RunError &error)
      {
        throw InputError("The checkpoint " + path.string() + " cannot be used. " + error.what());
      }
    internal::check_identity(checkpoint, implementation->identity());

    implementation->is_function_current = false;
    problem.resume(checkpoint.state_file, checkpoint.description.progress,
                   checkpoint.description.adaptivity);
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
    return implementation->problem.scheme.flow();
  }

  template class Solver<1>;
  template class Solver<2>;
  template class Solver<3>;
} // namespace relaxflow
