#pragma once

#include <relaxflow/internal/base/communicator.h>

#include <cstdint>

namespace relaxflow::internal
{
  /// The memory to allow for a cell in a run, deal.II's share included.
  double
  bytes_per_cell(unsigned int dimension);

  /// Collective. The number of cells that fit into the memory of the processes' machines.
  std::uint64_t
  cell_capacity(unsigned int dimension, const Communicator &communicator);
} // namespace relaxflow::internal
