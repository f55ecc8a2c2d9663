#include <relaxflow/internal/output/log.h>

#include <sys/ioctl.h>
#include <unistd.h>

#include <algorithm>
#include <iostream>

namespace relaxflow::internal
{
  namespace
  {
    /// Zero unless the output goes to a real terminal. mpirun gives its ranks
    /// pseudo-terminals without a size, even where its own output goes to a file.
    unsigned int
    terminal_width()
    {
      winsize size{};
      return ::ioctl(STDOUT_FILENO, TIOCGWINSZ, &size) == 0 ? size.ws_col : 0;
    }
  } // namespace

  Log::Log(const Communicator &communicator)
    : is_root(communicator.is_root())
    , is_terminal(terminal_width() > 0)
  {
  }

  void
  Log::say(const std::string &text)
  {
    end_progress();
    if (is_root)
      std::cout << text << '\n' << std::flush;
  }

  void
  Log::warn(const std::string &text)
  {
    end_progress();
    if (is_root)
      std::cerr << "Warning: " + text + '\n';
  }

  void
  Log::show_progress(const double seconds, const std::string &text)
  {
    if (seconds < last_progress)
      last_progress = 0;
    const double pause = is_terminal ? 0.2 : std::clamp(last_progress / 2, 1., 60.);
    if (!is_root || seconds < last_progress + pause)
      return;

    last_progress  = seconds;
    shows_progress = is_terminal;
    if (is_terminal)
      std::cout << '\r' << text.substr(0, terminal_width() - 1) << "\033[K" << std::flush;
    else
      std::cout << text << '\n' << std::flush;
  }

  void
  Log::end_progress()
  {
    if (shows_progress)
      std::cout << "\r\033[K" << std::flush;
    shows_progress = false;
  }
} // namespace relaxflow::internal
