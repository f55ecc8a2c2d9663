#include <relaxflow/internal/base/distributed_list.h>
#include <relaxflow/internal/layout/work_weights.h>

#include <gtest/gtest.h>

#include <algorithm>
#include <numeric>

namespace relaxflow::internal
{
  namespace
  {
    constexpr int    highest_level = 4;
    constexpr double any_work      = 10;

    /// This process's equal share of the levels along a curve.
    std::vector<int>
    share_of(const std::vector<int> &levels, const Communicator &communicator)
    {
      const auto start = [&](const unsigned int rank) {
        return levels.begin() + levels.size() * rank / communicator.size();
      };
      return {start(communicator.rank()), start(communicator.rank() + 1)};
    }

    TEST(ParallelWorkWeights, ShareOutFineCellsThatOneProcessHas)
    {
      const Communicator communicator(MPI_COMM_WORLD);
      std::vector<int>   curve(1200, highest_level);
      std::fill_n(curve.begin(), 300, 0);

      const std::vector<int> levels  = share_of(curve, communicator);
      const auto             weights = work_weights(levels, highest_level, any_work, communicator);
      ASSERT_EQ(weights.has_value(), communicator.size() > 1);
      if (!weights)
        return;

      // With equal numbers of cells, the first process has all 300 fine ones.
      const auto starts =
        starts_of(std::reduce(weights->begin(), weights->end(), 0U), communicator);
      const double cells_of_first =
        starts.back() / (communicator.max(std::ranges::max(*weights)) * communicator.size());
      EXPECT_LT(cells_of_first, 1.2 * 300 / communicator.size());
    }

    TEST(ParallelWorkWeights, AreNotNeededWhereAllProcessesHaveAllLevels)
    {
      const Communicator communicator(MPI_COMM_WORLD);
      std::vector<int>   curve(1200);
      for (std::size_t cell = 0; cell < curve.size(); ++cell)
        curve[cell] = static_cast<int>(cell % (highest_level + 1));
      EXPECT_FALSE(
        work_weights(share_of(curve, communicator), highest_level, any_work, communicator));
    }

    TEST(ParallelWorkWeights, AreNotGivenWhereLocalStepsDoNotPay)
    {
      const Communicator communicator(MPI_COMM_WORLD);
      std::vector<int>   curve(1200, highest_level);
      std::fill_n(curve.begin(), 800, 0);
      EXPECT_FALSE(work_weights(share_of(curve, communicator), highest_level, 0.75, communicator));
    }
  } // namespace
} // namespace relaxflow::internal
