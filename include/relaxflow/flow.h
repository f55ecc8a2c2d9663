#pragma once

#include <relaxflow/boundary_condition.h>
#include <relaxflow/field.h>

#include <mpi.h>

namespace relaxflow
{
  /// The state on the boundary, in the order of Grid::boundary_faces, with
  /// Equation::n_components() values a face.
  struct BoundaryValues
  {
    std::vector<double> primitive; ///< The primitive variables on the face.
    std::vector<double> flux;      ///< v . n: what leaves the domain, per area and time.
  };

  /// This process's part of the solution at one instant, as outputs and indicators see it.
  struct Flow
  {
    MPI_Comm        communicator; ///< The processes that share the mesh.
    const Equation &equation;     ///< The law being solved.
    const Grid     &grid;         ///< The mesh.

    /// The condition on each of Grid::boundary_names.
    std::span<const BoundaryCondition *const> conditions;

    double        time; ///< The simulated time.
    std::uint64_t step; ///< The steps taken since time zero.

    const Field          &field;    ///< The state of all Grid::cells, ghosts included.
    const BoundaryValues &boundary; ///< The state on the boundary.
  };
} // namespace relaxflow
