#pragma once

#include <relaxflow/internal/equations/law.h>

// Functions of small matrices with real eigenvalues, a matrix to a lane. None needs an
// eigenvector or a pivot, and none depends on the units of the components.
namespace relaxflow::internal
{
  /// Row after row.
  template <int n>
  using Matrix = Vector<Vector<Pack, n>, n>;

  template <int n, typename Function>
  Matrix<n>
  make_matrix(const Function &entry)
  {
    return make_vector<n>([&](const int i) {
      return make_vector<n>([&](const int j) -> Pack { return entry(i, j); });
    });
  }

  /// @p matrix + @p shift I.
  template <int n>
  Matrix<n>
  shifted(Matrix<n> matrix, const Pack &shift)
  {
    unroll<n>([&](const int i) { matrix[i][i] += shift; });
    return matrix;
  }

  template <int n>
  Matrix<n>
  product(const Matrix<n> &a, const Matrix<n> &b)
  {
    return make_vector<n>([&](const int i) { return dot(a[i], b); });
  }

  template <int n>
  Vector<Pack, n>
  product(const Matrix<n> &matrix, const Vector<Pack, n> &vector)
  {
    return make_vector<n>([&](const int i) { return dot(matrix[i], vector); });
  }

  template <int n>
  Pack
  trace(const Matrix<n> &matrix)
  {
    return sum_of<n>([&](const int i) { return matrix[i][i]; });
  }

  template <int n>
  Pack
  trace_of_product(const Matrix<n> &a, const Matrix<n> &b)
  {
    return sum_of<n * n>([&](const int k) { return a[k / n][k % n] * b[k % n][k / n]; });
  }

  template <int n>
  Pack
  mean_eigenvalue(const Matrix<n> &matrix)
  {
    return (1. / n) * trace(matrix);
  }

  /// With the eigenvalues moved so that their mean is zero.
  template <int n>
  Matrix<n>
  centered(const Matrix<n> &matrix)
  {
    return shifted(matrix, -mean_eigenvalue(matrix));
  }

  /// The farthest that one of n numbers can lie from their mean, given the sum of the squares
  /// of all those distances (the inequality of Laguerre and Samuelson).
  template <int n>
  Pack
  largest_deviation(const Pack &sum_of_squares)
  {
    if constexpr (n == 1)
      return Pack(0.);
    else
      return sqrt((1 - 1. / n) * abs(sum_of_squares));
  }

  /// An upper bound of the eigenvalues, which is the largest of them for n <= 2.
  template <int n>
  Pack
  eigenvalue_bound(const Matrix<n> &matrix)
  {
    const Matrix<n> deviation = centered(matrix);
    return mean_eigenvalue(matrix) + largest_deviation<n>(trace_of_product(deviation, deviation));
  }

  /// The scaled Newton-Schulz iteration of Chen and Chow. Each step multiplies by the cubic
  /// that brings the numbers in [lowest, 1] closest to one.
  class NewtonSchulz
  {
  public:
    explicit NewtonSchulz(const double lowest)
      : lowest(lowest)
    {
    }

    [[nodiscard]] bool
    has_converged() const
    {
      return lowest > 1 - 1e-15;
    }

    /// The factor for X in this step, from X^2.
    template <int n>
    Matrix<n>
    next_factor(const Matrix<n> &square)
    {
      const double scale     = sqrt(3 / (1 + lowest * (1 + lowest)));
      const double linear    = 1.5 * scale;
      const double quadratic = -0.5 * scale * scale * scale;
      lowest *= linear + quadratic * lowest * lowest;
      return shifted(quadratic * square, Pack(linear));
    }

  private:
    double lowest;
  };

  /// The matrix with the same eigenvectors and the signs of the eigenvalues. Those below a
  /// thousandth of the largest get values between -1 and 1.
  template <int n>
  Matrix<n>
  sign(const Matrix<n> &matrix)
  {
    const Pack bound  = 1.01 * sqrt(abs(trace_of_product(matrix, matrix)));
    Matrix<n>  result = select(bound > Pack(0.), 1. / bound, Pack(0.)) * matrix;
    for (NewtonSchulz iteration(1e-3 / sqrt(2. * n)); !iteration.has_converged();)
      result = product(result, iteration.next_factor(product(result, result)));
    return result;
  }

  /// K^(1/2) and K^(-1/2).
  template <int n>
  struct SquareRoots
  {
    Matrix<n> root;
    Matrix<n> inverse_root;
  };

  template <int n>
  bool
  is_lower_triangular(const Matrix<n> &matrix)
  {
    const Pack above = sum_of<n * n>(
      [&](const int k) { return k % n > k / n ? abs(matrix[k / n][k % n]) : Pack(0.); });
    return all(above == Pack(0.));
  }

  /// By the recurrence of Bjorck and Hammarling. A speed of zero gets an inverse of zero.
  template <int n>
  SquareRoots<n>
  triangular_square_roots(const Matrix<n> &k)
  {
    const auto inverse = [](const Pack &x) {
      return select(x > Pack(0.), 1. / x, Pack(0.));
    };
    const auto zero = make_matrix<n>([](int, int) { return Pack(0.); });

    SquareRoots<n> roots{zero, zero};
    Matrix<n>     &u = roots.root;
    Matrix<n>     &v = roots.inverse_root;
    unroll<n>([&](const auto row) {
      constexpr int i = row;
      u[i][i]         = sqrt(k[i][i]);
      v[i][i]         = inverse(u[i][i]);
      unroll<i>([&](const int distance) {
        const int j    = i - 1 - distance;
        Pack      rest = k[i][j];
        for (int m = j + 1; m < i; ++m)
          rest -= u[i][m] * u[m][j];
        u[i][j] = rest * inverse(u[i][i] + u[j][j]);

        Pack sum = u[i][j] * v[j][j];
        for (int m = j + 1; m < i; ++m)
          sum += u[i][m] * v[m][j];
        v[i][j] = -sum * v[i][i];
      });
    });
    return roots;
  }

  /// For a matrix whose eigenvalues are at least @p lowest.
  template <int n>
  RELAXFLOW_KERNEL SquareRoots<n>
                   iterated_square_roots(const Matrix<n> &k, const double lowest)
  {
    // A singular matrix is moved this far, relative to its largest eigenvalue.
    constexpr double smallest_ratio = 1e-12;

    const Pack bound = max(1.01 * (trace(k) - (n - 1) * lowest), Pack(1e-200));
    const Pack ratio = lowest / bound;
    const Pack kept  = select(ratio > Pack(smallest_ratio), ratio, Pack(smallest_ratio));

    Matrix<n> y = shifted((1. / bound) * k, kept - ratio);
    Matrix<n> z = make_matrix<n>([](const int i, const int j) { return Pack(i == j ? 1. : 0.); });
    for (NewtonSchulz iteration(sqrt(-max_of_lanes(-kept))); !iteration.has_converged();)
      {
        const Matrix<n> factor = iteration.next_factor(product(z, y));
        y                      = product(y, factor);
        z                      = product(factor, z);
      }
    const Pack scale = sqrt(bound);
    return {scale * y, (1. / scale) * z};
  }

  /// The roots of a^2 I + B / epsilon. Along an axis, B is triangular for most physical
  /// systems, as each quantity diffuses by its own gradient and those of earlier ones.
  template <int n>
  SquareRoots<n>
  square_roots(const Matrix<n> &b, const Stiffness<Pack> &stiffness)
  {
    const double    lowest = stiffness.speed * stiffness.speed;
    const Matrix<n> k      = shifted(stiffness.rate * b, Pack(lowest));
    if constexpr (n > 1)
      if (!is_lower_triangular(k))
        return iterated_square_roots(k, lowest);
    return triangular_square_roots(k);
  }
} // namespace relaxflow::internal
