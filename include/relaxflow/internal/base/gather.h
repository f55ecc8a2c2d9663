#pragma once

#include <relaxflow/internal/base/vector.h>

#include <algorithm>
#include <cstdint>

namespace relaxflow::internal
{
  /// An index for each lane of a Pack.
  using Lanes = std::array<std::uint32_t, n_lanes>;

  /// Fills the lanes of a Pack from any places in an array of batches. Place p is lane
  /// p % n_lanes of batch p / n_lanes.
  ///
  /// Along a space-filling curve, the neighbours of a batch lie in two or three others. With
  /// AVX-512, one permutation of two whole batches then stands for eight scattered loads.
  class Gather
  {
  public:
    Gather() = default;

    explicit Gather(const Lanes &places);

    /// @p member maps the index of a batch to the Pack, or the vector of them, to gather.
    template <typename Member>
    auto
    operator()(const Member &member) const;

  private:
#ifdef __AVX512F__
    static Pack
    permute(const Pack &first, const Pack &second, const __m512i index)
    {
      return _mm512_permutex2var_pd(first, index, second);
    }

    static Pack
    permute(const Pack &others, const Pack &source, const __m512i index, const __mmask8 mask)
    {
      return _mm512_mask_permutexvar_pd(others, mask, index, source);
    }

    template <typename T, int n, typename... Selection>
    static Vector<T, n>
    permute(const Vector<T, n> &first, const Vector<T, n> &second, const Selection... selection)
    {
      return make_vector<n>(
        [&](const int i) { return permute(first[i], second[i], selection...); });
    }

    std::array<std::uint8_t, n_lanes> index{}; ///< The lane, plus n_lanes in the second source.
    std::array<std::uint8_t, n_lanes> masks{}; ///< The lanes that each source fills.
    std::uint32_t                     n_sources = 0;
    Lanes                             sources{};
#else
    template <int... l, std::same_as<Pack>... Packs>
    Pack
    pick(std::integer_sequence<int, l...>, const Packs &...sources) const
    {
      return Pack{lane(sources, places[l] % n_lanes)...};
    }

    template <int... l, typename... T, int n>
    auto
    pick(const std::integer_sequence<int, l...> lanes, const Vector<T, n> &...sources) const
    {
      return make_vector<n>([&](const int i) { return pick(lanes, sources[i]...); });
    }

    Lanes places{};
#endif
  };

#ifdef __AVX512F__
  inline Gather::Gather(const Lanes &places)
  {
    sources.fill(places[0] / n_lanes);
    for (int l = 0; l < n_lanes; ++l)
      {
        const std::uint32_t batch = places[l] / n_lanes;
        const std::uint32_t k =
          std::find(sources.begin(), sources.begin() + n_sources, batch) - sources.begin();
        n_sources  = std::max(n_sources, k + 1);
        sources[k] = batch;
        masks[k] |= 1U << l;
        index[l] = places[l] % n_lanes + (k == 1 ? n_lanes : 0);
      }
  }

  template <typename Member>
  inline auto
  Gather::operator()(const Member &member) const
  {
    const __m512i lanes  = _mm512_maskz_cvtepu8_epi64(0xff, _mm_loadu_si64(index.data()));
    auto          result = permute(member(sources[0]), member(sources[1]), lanes);
#pragma GCC unroll 1
    for (std::uint32_t k = 2; k < n_sources; ++k)
      result = permute(result, member(sources[k]), lanes, __mmask8{masks[k]});
    return result;
  }
#else
  inline Gather::Gather(const Lanes &places)
    : places(places)
  {
  }

  template <typename Member>
  inline auto
  Gather::operator()(const Member &member) const
  {
    return [&]<int... l>(const std::integer_sequence<int, l...> lanes)
    {
      return pick(lanes, member(places[l] / n_lanes)...);
    }
    (std::make_integer_sequence<int, n_lanes>());
  }
#endif
} // namespace relaxflow::internal
