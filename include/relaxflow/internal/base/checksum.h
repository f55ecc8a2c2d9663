#pragma once

#include <relaxflow/internal/base/communicator.h>

#include <cstdint>
#include <string_view>

namespace relaxflow::internal
{
  /// The length and the CRC-32 of a sequence of bytes.
  struct Checksum
  {
    Checksum() = default;

    explicit Checksum(std::string_view bytes);

    /// Becomes that of its own bytes followed by those of @p next.
    Checksum &
    operator+=(const Checksum &next);

    /// Collective. That of all processes' bytes, in the order of the ranks.
    [[nodiscard]] Checksum
    joined(const Communicator &communicator) const;

    std::uint64_t length = 0;
    std::uint64_t crc    = 0;
  };
} // namespace relaxflow::internal
