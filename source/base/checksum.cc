#include <relaxflow/internal/base/checksum.h>

#include <zlib.h>

namespace relaxflow::internal
{
  Checksum::Checksum(const std::string_view bytes)
    : length(bytes.size())
    , crc(crc32_z(0, reinterpret_cast<const Bytef *>(bytes.data()), bytes.size()))
  {
  }

  Checksum &
  Checksum::operator+=(const Checksum &next)
  {
    crc = crc32_combine(crc, next.crc, static_cast<z_off_t>(next.length));
    length += next.length;
    return *this;
  }

  Checksum
  Checksum::joined(const Communicator &communicator) const
  {
    std::vector<Checksum> parts(communicator.size());
    MPI_Allgather(this, sizeof(Checksum), MPI_BYTE, parts.data(), sizeof(Checksum), MPI_BYTE,
                  communicator.get());
    Checksum whole;
    for (const Checksum &part : parts)
      whole += part;
    return whole;
  }
} // namespace relaxflow::internal
