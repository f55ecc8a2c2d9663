#pragma once

#include <relaxflow/internal/mesh/forest.h>
#include <relaxflow/plugins.h>

#include <deal.II/grid/tria.h>

namespace relaxflow::internal
{
  /// A source of coarse cells, chosen by `Mesh/Type` and constructed from that subsection.
  class CoarseMesh
  {
  public:
    virtual ~CoarseMesh() = default;

    /// Creates the cells, boundary ids and manifolds in an empty triangulation, without
    /// refining it. Every process calls it, and all must throw the same InputError or none.
    /// The caller joins the periodic sides, and drops the names
    /// that this leaves without faces.
    virtual BoundaryNames
    create(dealii::Triangulation<1, 1> &triangulation) const = 0;
    virtual BoundaryNames
    create(dealii::Triangulation<2, 2> &triangulation) const = 0;
    virtual BoundaryNames
    create(dealii::Triangulation<3, 3> &triangulation) const = 0;

    /// What the user should be told of the mesh that create() has made.
    [[nodiscard]] virtual std::vector<std::string>
    remarks() const
    {
      return {};
    }

    /// The same source with only those curved walls that version 0.1.0 had, for its checkpoints.
    /// Null if nothing has changed since.
    [[nodiscard]] virtual std::shared_ptr<const CoarseMesh>
    with_round_walls_only() const
    {
      return nullptr;
    }

    /// The global refinements that turn the coarse cells into the base mesh.
    [[nodiscard]] virtual unsigned int
    refinements() const
    {
      return 0;
    }

    /// The number of base cells if it is known before create(), and zero otherwise.
    [[nodiscard]] virtual double
    expected_cells() const
    {
      return 0;
    }
  };

  /// Offers @p Source as a `Mesh/Type`. Define one at namespace scope.
  template <typename Source>
  class CoarseMeshRegistration
  {
  public:
    CoarseMeshRegistration(const char *name, const char *description) noexcept
    {
      register_plugin(typeid(CoarseMesh), name, description,
                      [](const Section &section, const Equation *) {
                        return std::shared_ptr<CoarseMesh>(std::make_shared<Source>(section));
                      });
    }
  };
} // namespace relaxflow::internal
