#pragma once

#include <relaxflow/internal/base/communicator.h>

#include <cstdint>
#include <filesystem>
#include <string_view>

namespace relaxflow::internal
{
  /// An open file of which every failure, a full disk too, is a RunError with the cause.
  class File
  {
  public:
    enum class Mode
    {
      read,
      update, ///< Creates the file if need be, and keeps what it holds.
      replace
    };

    File(std::filesystem::path path, Mode mode);
    File(const File &) = delete;
    File &
    operator=(const File &) = delete;
    ~File();

    void
    write(std::uint64_t offset, std::string_view bytes);

    /// Fewer than @p length bytes only at the end of the file.
    [[nodiscard]] std::string
    read(std::uint64_t offset, std::size_t length) const;

    [[nodiscard]] std::string
    read_all() const;

    /// Waits until the disk has the content.
    void
    synchronize();

    /// Keeps other processes from locking the file while it is open. False if one has.
    [[nodiscard]] bool
    lock() const;

    /// Another path to the file, which holds in this process while the file is open.
    [[nodiscard]] std::filesystem::path
    alias() const;

    /// Network file systems may report a failed write only now.
    void
    close();

  private:
    [[noreturn]] void
    fail(const std::string &action) const;

    std::filesystem::path path;
    int                   descriptor;
  };

  /// Replaces a file at one stroke, so that no reader sees a part of it.
  void
  replace_file(const std::filesystem::path &path, std::string_view content);

  /// The same, but it only warns: for a run that has failed already, perhaps of a full disk.
  void
  try_to_replace_file(const std::filesystem::path &path, std::string_view content);

  /// Bytes of a file, and their distance from its start.
  struct FileRange
  {
    std::uint64_t    offset;
    std::string_view bytes;
  };

  /// Collective. Creates a file of all processes' ranges, which must not overlap. Several
  /// processes write through MPI-IO, which takes the locks that a network file system needs.
  /// If @p is_durable, it waits until the disk has the content. Throws a RunError everywhere.
  void
  write_together(const std::filesystem::path &path,
                 std::span<const FileRange>   ranges,
                 bool                         is_durable,
                 const Communicator          &communicator);

  /// Collective. A path that begins with @p stem and has never been in use, since another
  /// machine may still take a used name for the file that had it. Removes what an interrupted
  /// run has left of such paths.
  [[nodiscard]] std::filesystem::path
  fresh_path(const std::filesystem::path &stem, const Communicator &communicator);

  /// A stretch of a file, and its place among those of all processes.
  struct FilePart
  {
    std::size_t position;
    std::string bytes;
  };

  /// Collective: as replace_file(), with each process writing its own parts.
  void
  replace_file(const std::filesystem::path &path,
               const std::vector<FilePart> &parts,
               const Communicator          &communicator);

  /// The bytes of values as they lie in memory.
  template <typename Value>
  std::string_view
  bytes_of(const std::span<Value> values)
  {
    return {reinterpret_cast<const char *>(values.data()), values.size_bytes()};
  }

  /// Collective: runs @p work on the first process, and throws its error on all.
  void
  on_root(const Communicator &communicator, const std::function<void()> &work);
} // namespace relaxflow::internal
