#pragma once

#include <relaxflow/internal/base/vector.h>

#include <algorithm>
#include <cstdint>

namespace relaxflow::internal
{
  /// An index for each lane of a Pack.
  using Lanes = std::array<std::uint32_t, n_lanes>;

  /// Applies a function of Packs to Packs, or entry by entry to vectors of them.
  template <typename Function, std::same_as<Pack>... Others>
  Pack
  for_all_packs(const Function &function, const Pack &first, const Others &...others)
  {
    return function(first, others...);
  }

  template <typename Function, typename T, int n, typename... Others>
  Vector<T, n>
  for_all_packs(const Function &function, const Vector<T, n> &first, const Others &...others)
  {
    return make_vector<n>(
      [&](const int i) { return for_all_packs(function, first[i], others[i]...); });
  }

  /// Fills the lanes of a Pack from any places in an array of batches. Place p is lane
  /// p % n_lanes of batch p / n_lanes.
  ///
  /// Along a space-filling curve, the neighbours of a batch lie in two or three others, its
  /// *sources*. With AVX2 and AVX-512, permuting these whole batches is faster than a load for each
  /// lane.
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
#ifdef __AVX2__
    /// Returns the number of the source that holds a place, and adds it if it is new.
    unsigned int
    source_of(const std::uint32_t place)
    {
      const std::uint32_t batch = place / n_lanes;
      const unsigned int  k =
        std::find(sources.begin(), sources.begin() + n_sources, batch) - sources.begin();

      // The second source is read even if there is only one.
      if (k == n_sources)
        std::fill(sources.begin() + n_sources++, sources.end(), batch);
      return k;
    }

    Lanes        sources{};
    std::uint8_t n_sources = 0;
#endif

#if defined(__AVX512F__)
    std::array<std::uint8_t, n_lanes> index{}; ///< The lane, plus n_lanes in the second source.
    std::array<std::uint8_t, n_lanes> masks{}; ///< The lanes that each source fills.
#elif defined(__AVX2__)
    /// Four lanes are mostly a square of cells, whose neighbours take a single instruction.
    enum class Pattern : std::uint8_t
    {
      any,
      whole_batch,
      next_column,
      next_row
    };

    Pattern pattern = Pattern::any;

    /// AVX2 permutes freely only the halves of lanes. The sign bit selects the second source.
    std::array<std::uint8_t, 2 * n_lanes> halves{};
    std::array<std::uint8_t, n_lanes>     source_numbers{};
#else
    Lanes places{};
#endif
  };

#if defined(__AVX512F__)
  inline Gather::Gather(const Lanes &places)
  {
    for (int l = 0; l < n_lanes; ++l)
      {
        const unsigned int k = source_of(places[l]);
        masks[k] |= 1U << l;
        index[l] = places[l] % n_lanes + (k == 1 ? n_lanes : 0);
      }
  }

  template <typename Member>
  inline auto
  Gather::operator()(const Member &member) const
  {
    const __m512i lanes  = _mm512_maskz_cvtepu8_epi64(0xff, _mm_loadu_si64(index.data()));
    auto          result = for_all_packs(
      [&](const Pack &first, const Pack &second) {
        return _mm512_permutex2var_pd(first, lanes, second);
      },
      member(sources[0]), member(sources[1]));
#pragma GCC unroll 1
    for (std::uint32_t k = 2; k < n_sources; ++k)
      result = for_all_packs(
        [&](const Pack &others, const Pack &source) {
          return _mm512_mask_permutexvar_pd(others, masks[k], lanes, source);
        },
        result, member(sources[k]));
    return result;
  }
#elif defined(__AVX2__)
  inline Gather::Gather(const Lanes &places)
  {
    Lanes among_sources;
    for (std::size_t l = 0; l < n_lanes; ++l)
      {
        const unsigned int k = source_of(places[l]);
        source_numbers[l] = k;
        among_sources[l] = k * n_lanes + places[l] % n_lanes;
        for (const unsigned int half : {0, 1})
          halves[2 * l + half] = 2 * (places[l] % n_lanes) + half + (k == 1 ? 0x80 : 0);
      }

    if (among_sources == Lanes{0, 1, 2, 3})
      pattern = Pattern::whole_batch;
    else if (among_sources == Lanes{1, 4, 3, 6})
      pattern = Pattern::next_column;
    else if (among_sources == Lanes{2, 3, 4, 5})
      pattern = Pattern::next_row;
  }

  template <typename Member>
  inline auto
  Gather::operator()(const Member &member) const
  {
    const auto combine = [&](const auto &function) {
      return for_all_packs(function, member(sources[0]), member(sources[1]));
    };
    if (pattern == Pattern::whole_batch)
      return combine([](const Pack &first, const Pack &) { return first; });
    if (pattern == Pattern::next_column)
      return combine([](const Pack &first, const Pack &second) {
        return _mm256_shuffle_pd(first, second, 0b0101);
      });
    if (pattern == Pattern::next_row)
      return combine([](const Pack &first, const Pack &second) {
        return _mm256_permute2f128_pd(first, second, 0x21);
      });

    const __m256i index = _mm256_cvtepi8_epi32(_mm_loadu_si64(halves.data()));
    const auto permute = [&](const Pack &source) {
      return _mm256_castps_pd(_mm256_permutevar8x32_ps(_mm256_castpd_ps(source), index));
    };
    auto result = combine([&](const Pack &first, const Pack &second) {
      return _mm256_blendv_pd(permute(first), permute(second), _mm256_castsi256_pd(index));
    });
#pragma GCC unroll 1
    for (std::uint32_t k = 2; k < n_sources; ++k)
      {
        const __m256i numbers = _mm256_cvtepu8_epi64(_mm_loadu_si32(source_numbers.data()));
        const __m256d mask =
          _mm256_castsi256_pd(_mm256_cmpeq_epi64(numbers, _mm256_set1_epi64x(k)));
        result = for_all_packs(
          [&](const Pack &others, const Pack &source) {
            return _mm256_blendv_pd(others, permute(source), mask);
          },
          result, member(sources[k]));
      }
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
    return [&]<int... l>(std::integer_sequence<int, l...>)
    {
      return for_all_packs(
        [&](const auto &...sources) { return Pack{lane(sources, places[l] % n_lanes)...}; },
        member(places[l] / n_lanes)...);
    }
    (std::make_integer_sequence<int, n_lanes>());
  }
#endif
} // namespace relaxflow::internal
