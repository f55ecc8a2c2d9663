#pragma once

#include <relaxflow/internal/mesh/coarse_mesh.h>
#include <relaxflow/internal/mesh/mesh.h>

#include <deal.II/distributed/shared_tria.h>
#include <deal.II/distributed/tria.h>
#include <deal.II/dofs/dof_handler.h>
#include <deal.II/lac/la_parallel_vector.h>

namespace relaxflow::internal
{
  /// p4est has no forests in 1-D, so there every process holds all cells.
  template <int dim>
  using ParallelTriangulation =
    std::conditional_t<dim == 1,
                       dealii::parallel::shared::Triangulation<dim>,
                       dealii::parallel::distributed::Triangulation<dim>>;

  /// Collective. A mesh on a user's triangulation, which must outlive it, and which only
  /// the mesh may change from now on. Its coarsest active cells define the base level.
  /// A boundary id without a name is known by its number.
  template <int dim>
  std::unique_ptr<Mesh>
  make_mesh(ParallelTriangulation<dim> &triangulation,
            const BoundaryNames        &names,
            std::vector<BoundaryPart>   parts = {});

  /// The triangulation under a mesh of this dimension.
  template <int dim>
  const ParallelTriangulation<dim> &
  triangulation_of(const Mesh &mesh);

  /// The conserved variables as a finite element function, one FE_DGQ(1) for each.
  template <int dim>
  class FiniteElementSolution
  {
  public:
    /// Collective. Follows the mesh and the field as they are now. The vector has its
    /// ghost values, and the function has the field's cell means.
    void
    update(const Mesh &mesh, const Equation &equation, const Field &field);

    /// Collective. For a function with these @p coefficients on the mesh of the last update(),
    /// the means over the owned cells.
    [[nodiscard]] std::vector<double>
    means_of(const Mesh                                               &mesh,
             const dealii::LinearAlgebra::distributed::Vector<double> &coefficients) const;

    dealii::DoFHandler<dim>                            dof_handler;
    dealii::LinearAlgebra::distributed::Vector<double> vector;
  };
} // namespace relaxflow::internal
