#pragma once

#include <relaxflow/grid.h>

#include <deal.II/base/point.h>

#include <algorithm>

namespace relaxflow::internal
{
  template <int dim>
  dealii::Point<dim>
  to_dealii(const Point &point)
  {
    dealii::Point<dim> result;
    std::copy_n(point.begin(), dim, &result[0]);
    return result;
  }

  template <int dim>
  Point
  from_dealii(const dealii::Point<dim> &point)
  {
    Point result{};
    for (unsigned int d = 0; d < dim; ++d)
      result[d] = point[d];
    return result;
  }
} // namespace relaxflow::internal
