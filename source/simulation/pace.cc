#include <relaxflow/internal/output/formats.h>
#include <relaxflow/internal/simulation/pace.h>

#include <algorithm>
#include <cmath>
#include <utility>

namespace relaxflow::internal
{
  Pace::Pace(Environment &environment, const Progress &progress)
    : environment(environment)
    , last{environment.communicator.max(environment.seconds()), progress.time, progress.step,
           progress.cell_updates}
    , first_seconds(last.seconds)
    , older(last)
    , newer(last)
    , next_step(progress.step + 1)
  {
  }

  void
  Pace::update(const Progress &progress)
  {
    std::array agreed = {environment.seconds(), Environment::is_asked_to_stop() ? 1. : 0.};
    environment.communicator.max(agreed);
    has_signal = agreed[1] > 0;

    constexpr double pause   = 0.05;
    const auto       n_steps = static_cast<double>(progress.step - last.step);
    const double     growth  = std::min(2., pause / std::max(agreed[0] - last.seconds, 1e-9));
    next_step                = progress.step + std::max<std::uint64_t>(1, n_steps * growth);
    last                     = {agreed[0], progress.time, progress.step, progress.cell_updates};

    if (last.seconds - newer.seconds > std::max(2., (last.seconds - first_seconds) / 10))
      older = std::exchange(newer, last);
  }

  void
  Pace::show(const Progress     &progress,
             const std::uint64_t n_cells,
             const double        end,
             const bool          with_residual)
  {
    const double span = last.seconds - older.seconds;
    const double rate = static_cast<double>(last.cell_updates - older.cell_updates) / span;
    const double left = span * (end - last.time) / (last.time - older.time);

    std::string text = "t = " + rounded_text(progress.time) + "  step " +
                       std::to_string(progress.step) + "  " + std::to_string(n_cells) + " cells  ";
    if (with_residual)
      text += "residual " + rounded_text(progress.residual, 2) + "  ";
    text += rounded_text(rate / 1e6, 3) + " M updates/s";
    if (!std::isnan(end))
      text += (with_residual ? "  at most " : "  ") + duration_text(left) + " left";
    environment.log.show_progress(last.seconds - first_seconds, text);
  }

  double
  Pace::seconds() const
  {
    return last.seconds;
  }

  bool
  Pace::is_asked_to_stop() const
  {
    return has_signal;
  }
} // namespace relaxflow::internal
