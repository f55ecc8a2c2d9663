#pragma once

#include <relaxflow/internal/base/file.h>
#include <relaxflow/internal/output/log.h>

#include <memory>
#include <set>

namespace relaxflow::internal
{
  /// The directory of a run. It lists what the run writes in a hidden file, so that the
  /// next run can set exactly that aside. All member functions but path() are collective.
  class OutputDirectory
  {
  public:
    /// What becomes of the files of an earlier run.
    enum class Earlier
    {
      keep,
      remove,
      resume
    };

    /// Touches nothing.
    OutputDirectory(std::filesystem::path path, const Communicator &communicator, Log &log);

    [[nodiscard]] const std::filesystem::path &
    path() const;

    /// Throws an InputError unless open() can succeed. Leaves nothing behind.
    void
    check() const;

    /// Whether a run has started here.
    [[nodiscard]] bool
    holds_a_run() const;

    /// Creates the directory, and keeps other runs out of it.
    void
    open(Earlier earlier);

    /// The path of the file or folder @p name, which from now on belongs to the run.
    /// Whatever else had this name is set aside.
    std::filesystem::path
    claim(const std::string &name);

    /// Replaces the file @p name by the first process's @p content.
    void
    write(const std::string &name, std::string_view content);

  private:
    void
    clear(Earlier earlier);

    void
    set_aside(const std::string &name);

    std::filesystem::path directory;
    Communicator          communicator;
    Log                  &log;
    bool                  is_resumed = false;
    std::set<std::string> claimed;

    // On the first process only.
    std::unique_ptr<File> list;
    std::string           listed;
    std::filesystem::path attic;
  };
} // namespace relaxflow::internal
