#include <relaxflow/errors.h>
#include <relaxflow/internal/base/file.h>

#include <fcntl.h>
#include <sys/file.h>
#include <unistd.h>

#include <iostream>
#include <numeric>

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

    /// A hidden file beside the one that it is to replace, which a failure removes.
    class Draft
    {
    public:
      explicit Draft(const std::filesystem::path &target)
        : path(target.parent_path() / ("." + target.filename().string() + ".draft"))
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
    const Draft draft(path);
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

    const Draft draft(path);
    on_root(communicator, [&] { File(draft.path, File::Mode::replace).close(); });
    communicator.together([&] {
      if (parts.empty())
        return;
      File file(draft.path, File::Mode::update);
      for (const FilePart &part : parts)
        file.write(static_cast<std::uint64_t>(offsets[part.position]), part.bytes);
      file.close();
    });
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
