#pragma once

#include <relaxflow/internal/scheme/scheme.h>
#include <relaxflow/internal/simulation/environment.h>

namespace relaxflow::internal
{
  /// Lets the processes agree on the wall-clock time and on signals some twenty times a
  /// second, however short a step is, and shows how the run is getting on.
  class Pace
  {
  public:
    Pace(Environment &environment, const Progress &progress);

    [[nodiscard]] bool
    is_due(const Progress &progress) const
    {
      return progress.step >= next_step;
    }

    /// Collective.
    void
    update(const Progress &progress);

    /// Shows the progress line, with the residual if that is what the run waits for.
    void
    show(const Progress &progress, std::uint64_t n_cells, double end, bool with_residual);

    /// Environment::seconds() at the last update, the same on all processes.
    [[nodiscard]] double
    seconds() const;

    [[nodiscard]] bool
    is_asked_to_stop() const;

  private:
    struct Reading
    {
      double        seconds;
      double        time;
      std::uint64_t step;
      std::uint64_t cell_updates;
    };

    Environment &environment;
    Reading      last;
    double       first_seconds;

    /// Rates are taken since `older`, which covers the latest part of the run.
    Reading older;
    Reading newer;

    std::uint64_t next_step;
    bool          has_signal = false;
  };
} // namespace relaxflow::internal
