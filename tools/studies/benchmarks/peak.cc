// Prints one core's peak rate of arithmetic and its memory bandwidth, as JSON.

#include <xsimd/xsimd.hpp>

#include <algorithm>
#include <array>
#include <chrono>
#include <iostream>
#include <limits>
#include <vector>

namespace
{
  using Batch = xsimd::batch<double>;

  // The compiler cannot know what it holds, nor leave out what is written to it.
  volatile double opaque = 0.5;

  template <typename Work>
  double
  least_seconds(const Work &work)
  {
    double least = std::numeric_limits<double>::infinity();
    for (unsigned int attempt = 0; attempt < 5; ++attempt)
      {
        const auto start = std::chrono::steady_clock::now();
        work();
        const std::chrono::duration<double> time = std::chrono::steady_clock::now() - start;
        least                                    = std::min(least, time.count());
      }
    return least;
  }

  /// Multiplies and adds, in enough independent chains to fill the pipelines.
  double
  flops_per_second()
  {
    constexpr unsigned int chains = 12;
    constexpr unsigned int rounds = 20'000'000;
    return 2. * Batch::size * chains * rounds / least_seconds([] {
             const Batch               factor(opaque);
             std::array<Batch, chains> values;
             for (Batch &value : values)
               value = Batch(opaque);
             for (unsigned int round = 0; round < rounds; ++round)
#pragma GCC unroll 12
               for (Batch &value : values)
                 value = xsimd::fma(value, factor, factor);
             for (const Batch &value : values)
               opaque = value.get(0) / 2;
           });
  }

  /// Reads two arrays, far larger than the caches, and writes one of them back.
  double
  bytes_per_second()
  {
    constexpr std::size_t     size = std::size_t{1} << 26;
    std::vector<double>       a(size, 1.);
    const std::vector<double> b(size, 1.);
    return 3. * sizeof(double) * size / least_seconds([&] {
             const double factor = opaque;
#pragma omp simd
             for (std::size_t i = 0; i < size; ++i)
               a[i] = factor * a[i] + factor * b[i];
             opaque = a[static_cast<std::size_t>(factor * size)] / 2;
           });
  }
} // namespace

int
main()
{
  std::cout << "{\"lanes\": " << Batch::size << ", \"flops\": " << flops_per_second()
            << ", \"bytes\": " << bytes_per_second() << "}\n";
}
