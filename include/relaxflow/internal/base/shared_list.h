#pragma once

#include <relaxflow/internal/base/large_vector.h>

#include <algorithm>
#include <cstdint>
#include <span>

namespace relaxflow::internal
{
  /// Rounds records of @p length numbers to 40 bits, and moves the first of each kind to the front.
  /// Returns the index that each record then has.
  std::vector<std::uint32_t>
  merge_equal_records(std::span<double> numbers, std::size_t length);

  /// A list whose entries consist of doubles, and in which equal entries may share their memory.
  /// The geometry of a box repeats so often that it then never leaves the cache.
  template <typename T>
  class SharedList
  {
  public:
    SharedList() = default;

    /// Entries that differ by round-off alone count as equal.
    SharedList(LargeVector<T> all, const bool merges)
      : entries(std::move(all))
    {
      constexpr std::size_t length = sizeof(T) / sizeof(double);
      if (merges)
        {
          indices = merge_equal_records(
            {reinterpret_cast<double *>(entries.data()), entries.size() * length}, length);
          entries.resize(indices.empty() ? 0 : std::ranges::max(indices) + 1);
          entries.shrink_to_fit();
        }
    }

    [[nodiscard]] const T &
    operator[](const std::uint32_t i) const
    {
      return entries[indices.empty() ? i : indices[i]];
    }

  private:
    LargeVector<T>             entries;
    std::vector<std::uint32_t> indices;
  };
} // namespace relaxflow::internal
