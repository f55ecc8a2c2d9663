#pragma once

#include <relaxflow/internal/mesh/forest.h>

namespace relaxflow::internal
{
  /// Gives boundary faces the index of their side or part in Grid::boundary_names.
  class BoundaryLabels
  {
  public:
    /// Collective. Throws an InputError if a part is on no side, or has the name of one.
    BoundaryLabels(const Forest &forest, std::vector<BoundaryPart> all_parts);

    /// Replaces the face's boundary id.
    void
    label(BoundaryFace &face) const;

    std::vector<std::string> names;

  private:
    [[nodiscard]] unsigned int
    find(const std::string &name) const;

    std::vector<BoundaryPart>            parts;
    std::map<unsigned int, unsigned int> side_of_id;
    std::vector<unsigned int>            side_of_part;
  };
} // namespace relaxflow::internal
