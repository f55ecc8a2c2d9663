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

  /// Collective. Takes a field from the owned cells of one mesh to those of the next, in
  /// which each cell has stayed, or has been refined or coarsened once.
  Field
  transfer(const CellRun      &from,
           const Field        &field,
           const CellRun      &to,
           unsigned int        dimension,
           const TransferRule &rule,
           const Communicator &communicator);
} // namespace relaxflow::internal
