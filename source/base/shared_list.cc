#include <relaxflow/internal/base/shared_list.h>

#include <bit>
#include <string_view>
#include <unordered_map>

namespace relaxflow::internal
{
  std::vector<std::uint32_t>
  merge_equal_records(const std::span<double> numbers, const std::size_t length)
  {
    constexpr std::uint64_t unit = std::uint64_t{1} << 12U;
    for (double &number : numbers)
      number =
        std::bit_cast<double>((std::bit_cast<std::uint64_t>(number) + unit / 2) & ~(unit - 1));

    const auto bytes_of = [&](const std::size_t record) {
      return std::string_view(reinterpret_cast<const char *>(&numbers[record * length]),
                              length * sizeof(double));
    };
    std::unordered_map<std::string_view, std::uint32_t> known;
    std::vector<std::uint32_t>                          indices(numbers.size() / length);
    for (std::size_t record = 0; record < indices.size(); ++record)
      {
        // The first free place holds the record while it is looked up.
        const std::uint32_t next = known.size();
        if (next != record)
          std::ranges::copy(numbers.subspan(record * length, length), &numbers[next * length]);
        indices[record] = known.try_emplace(bytes_of(next), next).first->second;
      }
    return indices;
  }
} // namespace relaxflow::internal
