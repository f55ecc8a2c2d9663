#include <relaxflow/internal/base/gather.h>

#include <gtest/gtest.h>

#include <random>

namespace relaxflow::internal
{
  namespace
  {
    /// Few batches make the patterns likely for which there are shortcuts.
    TEST(Gather, FetchesAnyPlaces)
    {
      std::vector<Pack> batches(12);
      for (unsigned int place = 0; place < batches.size() * n_lanes; ++place)
        lane(batches[place / n_lanes], place % n_lanes) = place;

      std::mt19937 random(7);
      for (const unsigned int n_batches : {1, 2, 3, 5, 12})
        for (int sample = 0; sample < 20000; ++sample)
          {
            Lanes places{};
            for (std::uint32_t &place : places)
              place = random() % n_batches * n_lanes + random() % n_lanes;
            const Pack result = Gather(places)([&](const std::uint32_t b) { return batches[b]; });
            for (int l = 0; l < n_lanes; ++l)
              ASSERT_EQ(lane(result, l), places[l]);
          }
    }
  } // namespace
} // namespace relaxflow::internal
