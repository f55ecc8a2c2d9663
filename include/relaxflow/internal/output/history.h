#pragma once

#include <relaxflow/internal/output/log.h>

#include <cstdint>
#include <filesystem>

namespace relaxflow::internal
{
  /// A CSV file that gains a row at each record. Only the first process keeps one.
  class History
  {
  public:
    /// A new file.
    explicit History(std::filesystem::path path);

    /// A file as it was when it had @p length bytes. Later rows are dropped.
    History(std::filesystem::path path, std::uint64_t length, Log &log);

    /// Holds the row back until flush(). Other @p columns than before begin a new file,
    /// and the old one is renamed.
    void
    append(const std::vector<std::string> &columns, std::span<const double> row, Log &log);

    void
    flush();

    /// Flushes, waits for the disk, and returns the length of the file.
    std::uint64_t
    synchronize();

  private:
    std::filesystem::path path;
    std::string           header;
    std::string           pending;
    std::uint64_t         written = 0;
  };
} // namespace relaxflow::internal
