#pragma once

#include <relaxflow/internal/base/simd.h>

#include <array>
#include <utility>

// Compiles all that a function calls into it. With a sanitizer's checks, that takes minutes.
#if defined(NDEBUG) && !defined(__SANITIZE_ADDRESS__)
#define RELAXFLOW_KERNEL [[gnu::flatten, gnu::noinline]]
#else
#define RELAXFLOW_KERNEL
#endif

namespace relaxflow::internal
{
  /// A short vector of numbers, or of vectors, that the compiler keeps in registers.
  template <typename T, int n>
  struct Vector
  {
    std::array<T, n> entries;

    T &
    operator[](const int i)
    {
      return entries[i];
    }

    const T &
    operator[](const int i) const
    {
      return entries[i];
    }
  };

  /// The vector of entry(0), ..., entry(n - 1).
  template <int n, typename Function>
  inline auto
  make_vector(const Function &entry)
  {
    return [&]<int... i>(std::integer_sequence<int, i...>)
    {
      return Vector<decltype(entry(0)), n>{{entry(i)...}};
    }
    (std::make_integer_sequence<int, n>());
  }

  /// term(0) + ... + term(n - 1).
  template <int n, typename Function>
  inline auto
  sum_of(const Function &term)
  {
    return [&]<int... i>(std::integer_sequence<int, i...>)
    {
      return (... + term(i));
    }
    (std::make_integer_sequence<int, n>());
  }

  /// Calls action(i) for i < n, with i a compile-time constant.
  template <int n, typename Function>
  inline void
  unroll(const Function &action)
  {
    [&]<int... i>(std::integer_sequence<int, i...>)
    {
      (action(std::integral_constant<int, i>()), ...);
    }
    (std::make_integer_sequence<int, n>());
  }

  template <typename Number, int n>
  Vector<Number, n>
  zeros()
  {
    return make_vector<n>([](int) { return Number(0.); });
  }

  template <typename T, int n>
  Vector<T, n>
  operator+(const Vector<T, n> &a, const Vector<T, n> &b)
  {
    return make_vector<n>([&](const int i) -> T { return a[i] + b[i]; });
  }

  template <typename T, int n>
  Vector<T, n>
  operator-(const Vector<T, n> &a, const Vector<T, n> &b)
  {
    return make_vector<n>([&](const int i) -> T { return a[i] - b[i]; });
  }

  template <typename T, int n>
  Vector<T, n>
  operator-(const Vector<T, n> &a)
  {
    return make_vector<n>([&](const int i) -> T { return -a[i]; });
  }

  template <typename Factor, typename T, int n>
  Vector<T, n>
  operator*(const Factor &factor, const Vector<T, n> &a)
  {
    return make_vector<n>([&](const int i) -> T { return factor * a[i]; });
  }

  template <typename Condition, typename T, int n>
  Vector<T, n>
  select(const Condition &condition, const Vector<T, n> &a, const Vector<T, n> &b)
  {
    return make_vector<n>([&](const int i) -> T { return select(condition, a[i], b[i]); });
  }

  /// The sum of a[i] b[i], where the entries of @p b may be vectors themselves.
  template <typename Number, typename T, int n>
  T
  dot(const Vector<Number, n> &a, const Vector<T, n> &b)
  {
    return sum_of<n>([&](const int i) -> T { return a[i] * b[i]; });
  }

  /// The @p count entries from @p first on.
  template <int first, int count, typename T, int n>
  Vector<T, count>
  slice(const Vector<T, n> &a)
  {
    return make_vector<count>([&](const int i) { return a[first + i]; });
  }

  /// The unit vector along an axis. As a normal, it lets the compiler drop the products
  /// with zero and one, which is all that sets a Cartesian face apart.
  template <int direction>
  struct Axis
  {
    static constexpr int index = direction;
  };

  template <int direction, typename T, int n>
  T
  dot(Axis<direction>, const Vector<T, n> &b)
  {
    return b[direction];
  }

  /// a + length * normal.
  template <typename T, typename Number, int n>
  Vector<T, n>
  add_along(const Vector<T, n> &a, const T &length, const Vector<Number, n> &normal)
  {
    return make_vector<n>([&](const int i) -> T { return a[i] + normal[i] * length; });
  }

  template <typename T, int n, int direction>
  Vector<T, n>
  add_along(Vector<T, n> a, const T &length, Axis<direction>)
  {
    a[direction] = a[direction] + length;
    return a;
  }

  /// Entry by entry, since GCC would send a whole vector through the stack and memcpy.
  template <typename T, int n>
  void
  assign(Vector<T, n> &to, const Vector<T, n> &from)
  {
    unroll<n>([&](const int i) {
      if constexpr (std::is_same_v<T, Pack>)
        to[i] = from[i];
      else
        assign(to[i], from[i]);
    });
  }
} // namespace relaxflow::internal
