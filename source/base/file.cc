#include <relaxflow/errors.h>
#include <relaxflow/internal/base/file.h>

#include <fcntl.h>
#include <sys/file.h>
#include <unistd.h>

#include <iostream>
#include <numeric>
#include <optional>
#include <random>

namespace relaxflow::internal
{
  namespace
  {
    int
    open_flags(const File::Mode mode)
    {
      if (mode == File::Mode::read)
        return O_CLOEXEC | O_RDONLY;
      return O_CLOEXEC | O_RDWR | O_CREAT | (mode == File::Mode::replace ? O_TRUNC : 0);
    }

    /// A hidden file beside the one that it is to replace.
    std::filesystem::path
    draft_of(const std::filesystem::path &target)
    {
      return target.parent_path() / ("." + target.filename().string() + ".draft");
    }

    /// A file that a failure removes.
    class Draft
    {
    public:
      explicit Draft(std::filesystem::path path)
        : path(std::move(path))
      {
      }

      Draft(const Draft &) = delete;
      Draft &
      operator=(const Draft &) = delete;

      ~Draft()
      {
        std::error_code ignored;
        if (std::uncaught_exceptions() > 0)
          std::filesystem::remove(path, ignored);
      }

      const std::filesystem::path path;
    };

    /// Collective. Throws a RunError everywhere if an MPI-IO call has failed anywhere.
    void
    require_success(const int                    code,
                    const std::filesystem::path &path,
                    const Communicator          &communicator)
    {
      communicator.together([&] {
        if (code == MPI_SUCCESS)
          return;
        std::array<char, MPI_MAX_ERROR_STRING> cause{};
        int                                    length = 0;
        MPI_Error_string(code, cause.data(), &length);
        throw RunError("Cannot write " + path.string() + ": " + cause.data() + "." +
                       (code == MPI_ERR_IO ? " Is the disk full?" : ""));
      });
    }

    /// Returns MPI's error code.
    int
    write_ranges(MPI_File file, const std::span<const FileRange> ranges)
    {
      constexpr std::size_t longest = 1U << 30U; // MPI counts in an int.
      for (const auto &[offset, bytes] : ranges)
        for (std::size_t done = 0; done < bytes.size(); done += longest)
          {
            const int  length = static_cast<int>(std::min(longest, bytes.size() - done));
            MPI_Status status{};
            if (const int code =
                  MPI_File_write_at(file, offset + done, &bytes[done], length, MPI_BYTE, &status);
                code != MPI_SUCCESS)
              return code;

            // On a full disk, Open MPI returns success and a short count.
            int written = 0;
            MPI_Get_count(&status, MPI_BYTE, &written);
            if (written != length)
              return MPI_ERR_IO;
          }
      return MPI_SUCCESS;
    }
  } // namespace

  File::File(std::filesystem::path path, const Mode mode)
    : path(std::move(path))
    , descriptor(::open(this->path.c_str(), open_flags(mode), 0666))
  {
    if (descriptor < 0)
      fail(mode == Mode::read ? "read" : "write");
  }

  File::~File()
  {
    if (descriptor >= 0)
      ::close(descriptor);
  }

  void
  File::write(std::uint64_t offset, std::string_view bytes)
  {
    while (!bytes.empty())
      {
        const ssize_t count =
          ::pwrite(descriptor, bytes.data(), bytes.size(), static_cast<off_t>(offset));
        if (count < 0 && errno == EINTR)
          continue;
        if (count < 0)
          fail("write");
        bytes.remove_prefix(count);
        offset += count;
      }
  }

  std::string
  File::read(const std::uint64_t offset, const std::size_t length) const
  {
    std::string bytes(length, '\0');
    std::size_t done = 0;
    while (done < length)
      {
        const ssize_t count =
          ::pread(descriptor, &bytes[done], length - done, static_cast<off_t>(offset + done));
        if (count < 0 && errno == EINTR)
          continue;
        if (count < 0)
          fail("read");
        if (count == 0)
          break;
        done += count;
      }
    bytes.resize(done);
    return bytes;
  }

  std::string
  File::read_all() const
  {
    return read(0, std::filesystem::file_size(path));
  }

  void
  File::synchronize()
  {
    // Some file systems cannot, which is no reason to stop.
    if (::fsync(descriptor) != 0 && errno != EINVAL && errno != ENOTSUP)
      fail("write");
  }

  bool
  File::lock() const
  {
    return ::flock(descriptor, LOCK_EX | LOCK_NB) == 0 || errno != EWOULDBLOCK;
  }

  std::filesystem::path
  File::alias() const
  {
    return "/proc/self/fd/" + std::to_string(descriptor);
  }

  void
  File::close()
  {
    const int result = ::close(descriptor);
    descriptor       = -1;
    if (result != 0)
      fail("write");
  }

  void
  File::fail(const std::string &action) const
  {
    const std::string cause = std::generic_category().message(errno);
    throw RunError("Cannot " + action + " " + path.string() + ": " + cause + ".");
  }

  void
  replace_file(const std::filesystem::path &path, const std::string_view content)
  {
    const Draft draft(draft_of(path));
    File        file(draft.path, File::Mode::replace);
    file.write(0, content);
    file.close();
    std::filesystem::rename(draft.path, path);
  }

  void
  try_to_replace_file(const std::filesystem::path &path, const std::string_view content)
  {
    try
      {
        replace_file(path, content);
      }
    catch (const std::exception &error)
      {
        std::cerr << std::string("Warning: ") + error.what() + '\n';
      }
  }

  void
  write_together(const std::filesystem::path     &path,
                 const std::span<const FileRange> ranges,
                 const bool                       is_durable,
                 const Communicator              &communicator)
  {
    // Unlike MPI, the system can tell why a file cannot be made.
    const bool is_alone = communicator.size() == 1;
    on_root(communicator, [&] {
      File file(path, File::Mode::replace);
      if (is_alone)
        for (const auto &[offset, bytes] : ranges)
          file.write(offset, bytes);
      if (is_alone && is_durable)
        file.synchronize();
      file.close();
    });
    if (is_alone)
      return;

    // ROMIO takes what precedes a colon for the name of a file system.
    std::optional<File> folder;
    if (path.parent_path().string().find(':') != std::string::npos)
      communicator.together([&] { folder.emplace(path.parent_path(), File::Mode::read); });
    const std::filesystem::path name = folder ? folder->alias() / path.filename() : path;

    MPI_File file = MPI_FILE_NULL;
    require_success(
      MPI_File_open(communicator.get(), name.c_str(), MPI_MODE_WRONLY, MPI_INFO_NULL, &file), path,
      communicator);
    const std::array codes = {write_ranges(file, ranges),
                              is_durable ? MPI_File_sync(file) : MPI_SUCCESS,
                              MPI_File_close(&file)};
    for (const int code : codes)
      require_success(code, path, communicator);
  }

  std::filesystem::path
  fresh_path(const std::filesystem::path &stem, const Communicator &communicator)
  {
    namespace fs = std::filesystem;
    std::string ending;
    on_root(communicator, [&] {
      std::error_code       is_missing;
      std::vector<fs::path> leftovers;
      for (const auto &entry : fs::directory_iterator(fs::absolute(stem).parent_path(), is_missing))
        if (entry.path().filename().string().starts_with(stem.filename().string()))
          leftovers.push_back(entry.path());
      for (const fs::path &leftover : leftovers)
        fs::remove_all(leftover);

      std::random_device random;
      ending = '-' + std::to_string(std::uniform_int_distribution<std::uint64_t>()(random));
    });
    return stem.string() + communicator.broadcast(ending);
  }

  void
  replace_file(const std::filesystem::path &path,
               const std::vector<FilePart> &parts,
               const Communicator          &communicator)
  {
    std::size_t n_parts = 0;
    for (const FilePart &part : parts)
      n_parts = std::max(n_parts, part.position + 1);

    std::vector<double> offsets(
      static_cast<std::size_t>(communicator.max(static_cast<double>(n_parts))));
    for (const FilePart &part : parts)
      offsets[part.position] = static_cast<double>(part.bytes.size());
    communicator.sum(offsets);
    std::exclusive_scan(offsets.begin(), offsets.end(), offsets.begin(), 0.);

    std::vector<FileRange> ranges;
    ranges.reserve(parts.size());
    for (const FilePart &part : parts)
      ranges.push_back({static_cast<std::uint64_t>(offsets[part.position]), part.bytes});

    // A single process is on a single machine, and need not list the folder.
    const Draft draft(communicator.size() == 1 ? draft_of(path)
                                               : fresh_path(draft_of(path), communicator));
    write_together(draft.path, ranges, false, communicator);
    on_root(communicator, [&] { std::filesystem::rename(draft.path, path); });
  }

  void
  on_root(const Communicator &communicator, const std::function<void()> &work)
  {
    communicator.together([&] {
      if (communicator.is_root())
        work();
    });
  }
} // namespace relaxflow::internal
