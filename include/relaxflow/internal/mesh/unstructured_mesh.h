#pragma once

#include <relaxflow/errors.h>
#include <relaxflow/internal/mesh/coarse_mesh.h>

namespace relaxflow::internal
{
  /// What mesh files and generators have in common. @p Source has a template create_in()
  /// for triangulations in 2-D and 3-D.
  template <typename Source>
  class UnstructuredMesh : public CoarseMesh
  {
  public:
    explicit UnstructuredMesh(const Section &section)
      : section(section)
    {
      section.require(section.dimension() > 1, "Type", "a mesh in 1-D must be a box");
    }

    BoundaryNames
    create(dealii::Triangulation<1, 1> &) const override
    {
      throw InputError("A mesh in 1-D must be a box.");
    }

    BoundaryNames
    create(dealii::Triangulation<2, 2> &triangulation) const override
    {
      return static_cast<const Source &>(*this).create_in(triangulation);
    }

    BoundaryNames
    create(dealii::Triangulation<3, 3> &triangulation) const override
    {
      return static_cast<const Source &>(*this).create_in(triangulation);
    }

  protected:
    Section section; ///< To refuse entries once the cells are known.
  };
} // namespace relaxflow::internal
