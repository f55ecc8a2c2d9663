#include <relaxflow/internal/base/distributed_list.h>
#include <relaxflow/internal/layout/time_levels.h>
#include <relaxflow/internal/layout/work_weights.h>

#include <numeric>

namespace relaxflow::internal
{
  namespace
  {
    /// Weights must shorten a step to this share. They move the cuts among the fine cells, where
    /// ghosts are exchanged most often, and they make each change of the mesh dearer.
    constexpr double worthwhile_time = 0.8;

    /// The updates in a finest step: of all processes, and of those that the others wait for.
    struct Updates
    {
      double total   = 0;
      double awaited = 0;
    };

    /// p4est cuts the curve where the running sum of the weights passes each process's share.
    Updates
    updates_under(const std::span<const unsigned int> weights,
                  const std::span<const int>          levels,
                  const int                           highest_level,
                  const Communicator                 &communicator)
    {
      const std::size_t n_ranks = communicator.size();
      const auto        starts =
        starts_of(std::reduce(weights.begin(), weights.end(), std::uint64_t{0}), communicator);

      std::vector<double> counts((highest_level + 1) * n_ranks);
      std::uint64_t       sum = starts[communicator.rank()];
      for (std::size_t cell = 0; cell < weights.size(); sum += weights[cell++])
        ++counts[levels[cell] * n_ranks + sum * n_ranks / starts.back()];
      communicator.sum(counts);

      Updates updates;
      for (int level = 0; level <= highest_level; ++level)
        {
          const auto by_rank = std::span(counts).subspan(level * n_ranks, n_ranks);
          updates.total += std::ldexp(std::reduce(by_rank.begin(), by_rank.end()), -level);
          updates.awaited += std::ldexp(std::ranges::max(by_rank), -level);
        }
      return updates;
    }
  } // namespace

  std::optional<std::vector<unsigned int>>
  work_weights(const std::span<const int> levels,
               const int                  highest_level,
               const double               largest_work,
               const Communicator        &communicator)
  {
    std::vector<unsigned int> weights(levels.size(), 1);
    const Updates             equal = updates_under(weights, levels, highest_level, communicator);
    if (TimeLevels::overhead * equal.total >
        largest_work * communicator.sum(static_cast<double>(levels.size())))
      return std::nullopt;

    std::optional<std::vector<unsigned int>> best;
    double                                   shortest = worthwhile_time * equal.awaited;

    // With the exponent 1, a cell weighs its number of updates.
    for (const double exponent : {0.5, 1., 1.5, 2.})
      {
        std::ranges::transform(levels, weights.begin(), [&](const int level) {
          return std::lround(4 * std::exp2(exponent * (highest_level - level)));
        });
        if (const double time = updates_under(weights, levels, highest_level, communicator).awaited;
            time < shortest)
          {
            shortest = time;
            best     = weights;
          }
      }
    return best;
  }
} // namespace relaxflow::internal
