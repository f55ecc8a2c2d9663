#pragma once

#include <relaxflow/internal/mesh/mesh.h>

namespace relaxflow::internal
{
  /// Picks the cells that contribute most to an error. The choice does not depend on the partition.
  /// All functions are collective.
  class Selection
  {
  public:
    /// Each owned cell has a contribution to the goal's @p change. Cells at the level @p levels
    /// stay as they are.
    Selection(const Mesh             &mesh,
              std::span<const double> contributions,
              double                  change,
              unsigned int            levels);

    /// The share of all contributions that lies in cells which may be refined.
    [[nodiscard]] double
    open_share() const;

    /// Settled marks for the next mesh. Nothing if it would hardly be finer within the @p budget.
    [[nodiscard]] std::optional<std::vector<Mark>>
    marks(std::uint64_t budget) const;

  private:
    [[nodiscard]] std::vector<Mark>
    marks_above(double threshold) const;

    [[nodiscard]] double
    sum_above(double threshold) const;

    /// The least threshold above which @p is_too_low fails.
    [[nodiscard]] double
    find_threshold(const std::function<bool(double)> &is_too_low) const;

    const Mesh         &mesh;
    std::vector<double> weights; ///< Zero for cells that may not be refined.
    double              total;   ///< With those cells.
  };
} // namespace relaxflow::internal
