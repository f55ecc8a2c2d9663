#pragma once

// GCC 12 warns of the undefined registers in its own AVX-512 header.
#pragma GCC diagnostic push
#pragma GCC diagnostic ignored "-Wuninitialized"
#ifndef __clang__
#pragma GCC diagnostic ignored "-Wmaybe-uninitialized"
#endif
#include <xsimd/xsimd.hpp>
#pragma GCC diagnostic pop

#include <cmath>

namespace relaxflow::internal
{
  /// As many doubles as the machine handles at once. deal.II's VectorizedArray has the width
  /// that deal.II was built with, which on Debian is one.
  using Pack = xsimd::batch<double>;
  using Mask = xsimd::batch_bool<double>;

  inline constexpr int n_lanes = Pack::size;

  // With these, one formula serves both a double and a Pack.
  using std::abs;
  using std::log;
  using std::max;
  using std::min;
  using std::pow;
  using std::sqrt;

  inline double
  select(const bool condition, const double if_true, const double if_false)
  {
    return condition ? if_true : if_false;
  }

  inline bool
  all(const bool condition)
  {
    return condition;
  }

  /// a b + c, rounded in the same way wherever it is inlined.
  inline Pack
  multiply_add(const Pack &a, const Pack &b, const Pack &c)
  {
    return xsimd::fma(a, b, c);
  }

  inline double
  multiply_add(const double a, const double b, const double c)
  {
    return a * b + c;
  }

  /// Starts to bring an object into the cache.
  template <typename T>
  void
  prefetch(const T &object)
  {
    constexpr std::size_t line = 64;
#pragma GCC unroll 128
    for (std::size_t offset = 0; offset < sizeof(T); offset += line)
      __builtin_prefetch(reinterpret_cast<const char *>(&object) + offset, 0, 3);

    // Without this, GCC finds that a function which only prefetches has no effect, and drops it.
    asm volatile("");
  }

  /// Asks for the entry that a loop now at @p index will soon reach. The kernels read so many
  /// lists, and each so slowly, that the processor does not see that they are read in order.
  template <typename List>
  void
  prefetch_ahead(const List &list, const std::size_t index, const std::size_t lead = 8)
  {
    if (index + lead < list.size())
      prefetch(list[index + lead]);
  }

  inline double &
  lane(Pack &pack, const unsigned int index)
  {
    return reinterpret_cast<double *>(&pack)[index];
  }

  inline double
  lane(const Pack &pack, const unsigned int index)
  {
    return reinterpret_cast<const double *>(&pack)[index];
  }

  inline double
  sum_of_lanes(const Pack &pack)
  {
    double sum = 0;
    for (int l = 0; l < n_lanes; ++l)
      sum += lane(pack, l);
    return sum;
  }

  inline double
  max_of_lanes(const Pack &pack)
  {
    double largest = lane(pack, 0);
    for (int l = 1; l < n_lanes; ++l)
      largest = max(largest, lane(pack, l));
    return largest;
  }
} // namespace relaxflow::internal
