#include <relaxflow/internal/base/distributed_list.h>

#include <algorithm>
#include <numeric>

namespace relaxflow::internal
{
  std::vector<std::uint64_t>
  starts_of(const std::uint64_t count, const Communicator &communicator)
  {
    std::vector<std::uint64_t> starts(communicator.size() + 1);
    MPI_Allgather(&count, 1, MPI_UINT64_T, &starts[1], 1, MPI_UINT64_T, communicator.get());
    std::partial_sum(starts.begin(), starts.end(), starts.begin());
    return starts;
  }

  void
  join_bytes(const std::span<const std::byte> own,
             const std::span<std::byte>       whole,
             const Communicator              &communicator)
  {
    const std::vector<std::uint64_t> starts = starts_of(own.size(), communicator);
    const std::vector<int>           offsets(starts.begin(), starts.end());
    std::vector<int>                 counts(offsets.size());
    std::adjacent_difference(offsets.begin(), offsets.end(), counts.begin());
    MPI_Allgatherv(own.data(), static_cast<int>(own.size()), MPI_BYTE, whole.data(), &counts[1],
                   offsets.data(), MPI_BYTE, communicator.get());
  }

  std::string
  in_whole_blocks(const std::string_view bytes,
                  const std::uint64_t    block_size,
                  const Communicator    &communicator)
  {
    const std::vector<std::uint64_t> starts = starts_of(bytes.size(), communicator);

    // A process's head is what it has of a block that an earlier process, its keeper, begins.
    const auto head_of = [&](const unsigned int rank) {
      return static_cast<int>(std::min((block_size - starts[rank] % block_size) % block_size,
                                       starts[rank + 1] - starts[rank]));
    };
    const auto keeper_of = [&](const unsigned int rank) -> unsigned int {
      const std::uint64_t first_byte = starts[rank] - starts[rank] % block_size;
      return std::ranges::upper_bound(starts, first_byte) - starts.begin() - 1;
    };

    constexpr int      tag  = 7002;
    const unsigned int rank = communicator.rank();
    MPI_Request        sent = MPI_REQUEST_NULL;
    if (head_of(rank) > 0)
      MPI_Isend(bytes.data(), head_of(rank), MPI_CHAR, keeper_of(rank), tag, communicator.get(),
                &sent);

    std::string blocks(bytes.substr(head_of(rank)));
    for (unsigned int later = rank + 1; later < communicator.size(); ++later)
      if (const int length = head_of(later); length > 0 && keeper_of(later) == rank)
        {
          blocks.resize(blocks.size() + length);
          MPI_Recv(&blocks[blocks.size() - length], length, MPI_CHAR, later, tag,
                   communicator.get(), MPI_STATUS_IGNORE);
        }
    MPI_Wait(&sent, MPI_STATUS_IGNORE);
    return blocks;
  }
} // namespace relaxflow::internal
