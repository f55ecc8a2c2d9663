#pragma once

#include <relaxflow/internal/base/communicator.h>

#include <optional>

namespace relaxflow::internal
{
  /// Collective. The weights under which a partition of the curve makes local steps fastest, given
  /// the time level of each owned cell. Nothing if equal numbers of cells are nearly as fast, or if
  /// local steps would cost more than the share @p largest_work of common ones.
  ///
  /// A sweep of one level ends when the process with the most cells of that level is done. So equal
  /// totals of work are not always best, and several weightings are tried.
  std::optional<std::vector<unsigned int>>
  work_weights(std::span<const int> levels,
               int                  highest_level,
               double               largest_work,
               const Communicator  &communicator);
} // namespace relaxflow::internal
