#include <relaxflow/errors.h>
#include <relaxflow/internal/output/output_directory.h>

#include <cstdlib>
#include <sstream>

namespace relaxflow::internal
{
  namespace fs = std::filesystem;

  namespace
  {
    constexpr const char *list_name = ".relaxflow-files";

    bool
    is_present(const fs::path &path)
    {
      std::error_code ignored;
      return fs::exists(fs::symlink_status(path, ignored));
    }

    /// The list may have been edited; nothing in it may lead out of the directory.
    bool
    is_plain_name(const std::string &name)
    {
      return !name.empty() && name.front() != '.' && name.find('/') == std::string::npos;
    }

    [[noreturn]] void
    refuse(const fs::path &directory, const std::string &cause)
    {
      throw InputError("Cannot write to the output directory " + directory.string() + ": " + cause +
                       ". Choose another with --output or Output/Directory.");
    }
  } // namespace

  OutputDirectory::OutputDirectory(fs::path path, const Communicator &communicator, Log &log)
    : directory(std::move(path))
    , communicator(communicator)
    , log(log)
  {
  }

  const fs::path &
  OutputDirectory::path() const
  {
    return directory;
  }

  void
  OutputDirectory::check() const
  {
    on_root(communicator, [&] {
      fs::path existing = fs::absolute(directory);
      for (; !is_present(existing); existing = existing.parent_path())
        if (existing.filename().string().size() > 255)
          refuse(directory, "the name is too long");

      // Permissions do not tell of read-only, full or virtual file systems; a trial does.
      std::string trial = existing / ".relaxflow-XXXXXX";
      if (::mkdtemp(trial.data()) == nullptr)
        refuse(directory, std::generic_category().message(errno));
      fs::remove(trial);
    });
  }

  bool
  OutputDirectory::holds_a_run() const
  {
    // A copy of the directory may lack the hidden file.
    return communicator.any(communicator.is_root() && (is_present(directory / list_name) ||
                                                       is_present(directory / "checkpoints")));
  }

  void
  OutputDirectory::open(const Earlier earlier)
  {
    is_resumed = earlier == Earlier::resume;
    on_root(communicator, [&] {
      std::error_code error;
      fs::create_directories(directory, error);
      if (error)
        refuse(directory, error.message());

      list = std::make_unique<File>(directory / list_name, File::Mode::update);
      if (!list->lock())
        refuse(directory, "another run is writing there");
      listed = list->read_all();
      if (!is_resumed)
        clear(earlier);
    });
  }

  fs::path
  OutputDirectory::claim(const std::string &name)
  {
    if (claimed.insert(name).second)
      on_root(communicator, [&] {
        const std::string line = name + '\n';
        if (('\n' + listed).find('\n' + line) != std::string::npos)
          return;
        if (!is_resumed)
          set_aside(name);
        list->write(listed.size(), line);
        listed += line;
      });
    return directory / name;
  }

  void
  OutputDirectory::write(const std::string &name, const std::string_view content)
  {
    const fs::path file = claim(name);
    on_root(communicator, [&] { replace_file(file, content); });
  }

  void
  OutputDirectory::clear(const Earlier earlier)
  {
    // The pictures that relaxflow-plot has made of a run go with it, but are never deleted.
    if (earlier == Earlier::keep && !listed.empty())
      set_aside("plots");

    std::istringstream names(listed);
    for (std::string name; std::getline(names, name);)
      if (is_plain_name(name) && earlier == Earlier::keep)
        set_aside(name);
      else if (is_plain_name(name))
        fs::remove_all(directory / name);

    if (!attic.empty())
      replace_file(attic / list_name, listed);
    else if (earlier == Earlier::remove && !listed.empty())
      log.say("Deleted the earlier run's files in " + directory.string());
    fs::resize_file(directory / list_name, 0);
    listed.clear();
  }

  void
  OutputDirectory::set_aside(const std::string &name)
  {
    if (!is_present(directory / name))
      return;

    if (attic.empty())
      {
        unsigned int number = 1;
        while (is_present(directory / "earlier" / std::to_string(number)))
          ++number;
        attic = directory / "earlier" / std::to_string(number);
        fs::create_directories(attic);
        log.say("Moved earlier results to " + attic.string());
      }
    fs::rename(directory / name, attic / name);
  }
} // namespace relaxflow::internal
