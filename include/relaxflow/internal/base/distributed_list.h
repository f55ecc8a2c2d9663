#pragma once

#include <relaxflow/internal/base/communicator.h>

#include <cstdint>
#include <string_view>

// A distributed list consists of each process's items, in the order of the ranks.
namespace relaxflow::internal
{
  /// Collective. Where each process's items begin, given that this one has @p count of them.
  /// One more entry holds their total.
  std::vector<std::uint64_t>
  starts_of(std::uint64_t count, const Communicator &communicator);

  /// Collective. The same list of bytes, dealt so that no block of @p block_size is divided
  /// between processes: each block goes to the process that has its first byte.
  std::string
  in_whole_blocks(std::string_view    bytes,
                  std::uint64_t       block_size,
                  const Communicator &communicator);
} // namespace relaxflow::internal
