#pragma once

#include <relaxflow/internal/sweep/stepper.h>

namespace relaxflow::internal
{
  /// The relaxed viscous flux g . n of split grp on all faces, and its way to and from a Field.
  ///
  /// A stored Field holds, in the place of the flux and its gradient, the outward flux through each
  /// side of the cell in turn. A transferable one holds the linear vector field that fits them.
  class FaceMemory
  {
  public:
    FaceMemory(const Layout &layout, const GhostExchange &ghosts, std::size_t n_components);

    /// The index of the entry for a batch of the Schedule. An entry has a Pack for each component.
    [[nodiscard]] static std::size_t
    of_faces(const std::uint32_t b)
    {
      return b;
    }

    [[nodiscard]] std::size_t
    of_subfaces(const std::uint32_t b, const unsigned int k) const
    {
      return first_subfaces + std::size_t{b} * layout.sides.n_subfaces + k;
    }

    [[nodiscard]] std::size_t
    of_boundary(const std::uint32_t b) const
    {
      return first_boundary + b;
    }

    [[nodiscard]] std::span<Pack>
    packs()
    {
      return values;
    }

    void
    write(FieldForm form, Field &field) const;

    /// Collective.
    void
    read(FieldForm form, const Field &field);

  private:
    /// Visits each lane of each row of #values. The actions get the row, the lane, and where the
    /// sides that meet there lie in a list of all sides of all cells: both, or the fine one.
    template <typename OnFace, typename OnSubface, typename OnBoundary>
    void
    for_each_place(const OnFace     &on_face,
                   const OnSubface  &on_subface,
                   const OnBoundary &on_boundary) const;

    const Layout        &layout;
    const GhostExchange &ghosts;
    const std::size_t    n;
    const std::size_t    first_subfaces;
    const std::size_t    first_boundary;
    LargeVector<Pack>    values;
  };
} // namespace relaxflow::internal
