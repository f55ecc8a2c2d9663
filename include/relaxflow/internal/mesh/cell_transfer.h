#pragma once

#include <relaxflow/internal/mesh/forest.h>

namespace relaxflow::internal
{
  /// A run of consecutive cells of the space-filling curve.
  struct CellRun
  {
    std::span<const CellKey> keys;
    std::span<const Cell>    cells;
  };

  /// Collective. Takes records of some @p length from the owned cells of one mesh to those of the
  /// next, in which each cell has stayed, or has been refined or coarsened once.
  void
  transfer(const CellRun          &from,
           std::span<const double> old_records,
           const CellRun          &to,
           std::span<double>       new_records,
           std::size_t             length,
           unsigned int            dimension,
           const TransferRule     &rule,
           const Communicator     &communicator);
} // namespace relaxflow::internal
