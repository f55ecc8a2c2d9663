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

  /// A distributed list, as a whole.
  template <typename Item>
  struct WholeList
  {
    std::vector<Item> items;
    std::size_t       first_own; ///< Where this process's items begin.
  };

  /// Collective. Copies each process's @p own bytes to their place in @p whole, on all processes.
  void
  join_bytes(std::span<const std::byte> own,
             std::span<std::byte>       whole,
             const Communicator        &communicator);

  /// Collective. Gives every process the items of all.
  template <typename Item>
  WholeList<Item>
  whole_list(const std::vector<Item> &own, const Communicator &communicator)
  {
    static_assert(std::is_trivially_copyable_v<Item>);
    const std::vector<std::uint64_t> starts = starts_of(own.size(), communicator);

    WholeList<Item> list{std::vector<Item>(starts.back()), starts[communicator.rank()]};
    join_bytes(std::as_bytes(std::span(own)), std::as_writable_bytes(std::span(list.items)),
               communicator);
    return list;
  }

  /// Collective. The same list of bytes, dealt so that no block of @p block_size is divided
  /// between processes: each block goes to the process that has its first byte.
  std::string
  in_whole_blocks(std::string_view    bytes,
                  std::uint64_t       block_size,
                  const Communicator &communicator);
} // namespace relaxflow::internal
