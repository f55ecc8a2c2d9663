#pragma once

#include <relaxflow/grid.h>

namespace relaxflow::internal
{
  /// Quadrilaterals or hexahedra and the named faces among their sides, as a file has them.
  struct CellList
  {
    /// The corners of a cell or a face in deal.II's order, as indices into #vertices.
    /// The entries beyond its 2, 4 or 8 corners are zero.
    using Corners = std::array<std::uint32_t, 8>;

    struct Element
    {
      Corners       corners;
      std::uint64_t tag; ///< Its number in the file, for messages.
    };

    struct NamedFace
    {
      Corners      corners;
      unsigned int boundary; ///< Index into #names.
      int          patch;    ///< The curve or surface of the geometry that it lies on.
    };

    unsigned int             dimension = 0;
    std::vector<Point>       vertices;
    std::vector<Element>     cells;
    std::vector<NamedFace>   faces;
    std::vector<std::string> names;
  };

  /// The same for all orders of a face's or a cell's corners.
  CellList::Corners
  sorted(CellList::Corners corners);

  /// The normal of a face, times its area. Its sign follows the order of the corners.
  Point
  area_vector(const CellList &list, const CellList::Corners &face);

  /// Makes a list fit for a triangulation: every cell is there once and is right-handed,
  /// every vertex is used, and the faces are those of the boundary, once each. Throws an
  /// InputError with the cause and the cure if the cells are no valid mesh.
  void
  prepare(CellList &list);
} // namespace relaxflow::internal
