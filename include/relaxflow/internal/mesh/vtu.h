#pragma once

#include <relaxflow/internal/mesh/mesh.h>

namespace relaxflow::internal
{
  /// One quantity on the owned cells.
  struct CellData
  {
    std::string        name;
    std::vector<float> values;            ///< Cell after cell.
    bool               is_vector = false; ///< If so, a cell has one value a dimension.
  };

  /// Collective. Writes `stem.vtu`, or from several processes `stem.pvtu` and its pieces
  /// `stem.RANK.vtu`, and returns the name of the file to open, without the directory.
  /// Throws a RunError everywhere on failure.
  std::string
  write_vtu(const Mesh                  &mesh,
            const std::vector<CellData> &data,
            double                       time,
            const std::filesystem::path &stem);
} // namespace relaxflow::internal
