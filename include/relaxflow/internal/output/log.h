#pragma once

#include <relaxflow/internal/base/communicator.h>

namespace relaxflow::internal
{
  /// What the program tells its user. Only the first process prints.
  class Log
  {
  public:
    explicit Log(const Communicator &communicator);

    void
    say(const std::string &text);

    /// Prints to the standard error.
    void
    warn(const std::string &text);

    /// On a terminal, each progress line replaces the last. Elsewhere they follow each
    /// other, ever more rarely as @p seconds grows, down to one a minute.
    void
    show_progress(double seconds, const std::string &text);

    /// Removes the progress line from a terminal.
    void
    end_progress();

  private:
    bool   is_root;
    bool   is_terminal;
    bool   shows_progress = false;
    double last_progress  = 0;
  };
} // namespace relaxflow::internal
