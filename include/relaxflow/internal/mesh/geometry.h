#pragma once

#include <relaxflow/internal/mesh/forest.h>

namespace relaxflow::internal
{
  inline Point
  operator+(const Point &a, const Point &b)
  {
    return {a[0] + b[0], a[1] + b[1], a[2] + b[2]};
  }

  inline Point
  operator-(const Point &a, const Point &b)
  {
    return {a[0] - b[0], a[1] - b[1], a[2] - b[2]};
  }

  inline Point
  operator*(const double factor, const Point &a)
  {
    return {factor * a[0], factor * a[1], factor * a[2]};
  }

  inline double
  dot(const Point &a, const Point &b)
  {
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
  }

  inline Point
  cross(const Point &a, const Point &b)
  {
    return {a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]};
  }

  /// The multiples of three vectors that add up to @p sum.
  inline Point
  solve_for_coefficients(const std::array<Point, 3> &vectors, const Point &sum)
  {
    const auto &[a, b, c] = vectors;
    return 1 / dot(cross(a, b), c) *
           Point{dot(cross(b, c), sum), dot(cross(c, a), sum), dot(cross(a, b), sum)};
  }

  /// The least and the greatest coordinates of a cell, widened by a share of its size.
  std::array<Point, 2>
  bounds(std::span<const Point> vertices, double margin);

  /// How far a point is outside the cell with these vertices, in units of the cell's size; zero
  /// if it is inside.
  double
  distance_outside(const std::array<Point, 8> &vertices,
                   unsigned int                dimension,
                   const Point                &point);

  /// Whether every owned cell is a box whose side 2d + 1 faces along axis d.
  bool
  has_only_boxes(const Leaves &leaves);

  /// Collective. Fills in all of @p grid but its boundary names, and leaves deal.II's
  /// boundary ids in BoundaryFace::boundary.
  void
  measure(const Forest &forest, unsigned int base_depth, Grid &grid);
} // namespace relaxflow::internal
