#pragma once

#include <array>
#include <chrono>
#include <numeric>
#include <utility>

namespace relaxflow::internal
{
  /// Shares out the wall-clock time. The clock is read only when the activity changes.
  class Timer
  {
  public:
    enum Activity
    {
      setup,
      stepping,
      adapting,
      output,
      checkpoints
    };

    static constexpr std::array names = {"setup", "stepping", "adapting", "output", "checkpoints"};

    using Seconds = std::array<double, names.size()>;

    /// Turns to an activity for as long as it lives.
    class Scope
    {
    public:
      Scope(Timer &timer, const Activity activity)
        : timer(timer)
        , outer(timer.turn_to(activity))
      {
      }

      Scope(const Scope &) = delete;
      Scope &
      operator=(const Scope &) = delete;

      ~Scope()
      {
        timer.turn_to(outer);
      }

    private:
      Timer   &timer;
      Activity outer;
    };

    /// Adds what an earlier process spent on the same run.
    void
    add(const Seconds &earlier)
    {
      for (std::size_t i = 0; i < spent.size(); ++i)
        spent[i] += earlier[i];
    }

    [[nodiscard]] Seconds
    seconds() const
    {
      Seconds result = spent;
      result[present] += std::chrono::duration<double>(Clock::now() - since).count();
      return result;
    }

    [[nodiscard]] static double
    total(const Seconds &seconds)
    {
      return std::reduce(seconds.begin(), seconds.end());
    }

  private:
    using Clock = std::chrono::steady_clock;

    Activity
    turn_to(const Activity activity)
    {
      spent = seconds();
      since = Clock::now();
      return std::exchange(present, activity);
    }

    Seconds           spent{};
    Activity          present = setup;
    Clock::time_point since   = Clock::now();
  };
} // namespace relaxflow::internal
