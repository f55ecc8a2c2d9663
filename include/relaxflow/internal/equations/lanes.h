#pragma once

#include <relaxflow/internal/base/vector.h>

// A law that computes only on Packs serves a single double through these.
namespace relaxflow::internal
{
  /// A double in all lanes, or the first lane as a double; entry by entry for vectors.
  template <typename Number, typename From>
  auto
  as(const From &from)
  {
    if constexpr (std::is_same_v<From, Number>)
      return from;
    else if constexpr (std::is_same_v<From, double>)
      return Pack(from);
    else if constexpr (std::is_same_v<From, Pack>)
      return lane(from, 0);
    else
      return make_vector<std::tuple_size_v<decltype(from.entries)>>(
        [&](const int i) { return as<Number>(from[i]); });
  }
} // namespace relaxflow::internal
