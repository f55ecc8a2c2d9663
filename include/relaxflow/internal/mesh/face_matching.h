#pragma once

#include <deal.II/grid/tria.h>
#include <deal.II/grid/tria_accessor.h>
#include <deal.II/grid/tria_iterator.h>
#include <deal.II/numerics/rtree.h>

#include <algorithm>
#include <optional>

// Finds whether one set of boundary faces is another, moved by a translation.
namespace relaxflow::internal::matching
{
  template <int dim>
  using CellIterator = typename dealii::Triangulation<dim>::cell_iterator;

  /// A face on the boundary.
  template <int dim>
  struct Side
  {
    Side(const CellIterator<dim> &cell, const unsigned int number)
      : cell(cell)
      , number(number)
      , center(face()->center())
      , normal(center - cell->center())
      , tolerance(0.05 * cell->minimum_vertex_distance())
    {
      if constexpr (dim > 1)
        {
          const auto             edge = vertex(1) - vertex(0);
          dealii::Tensor<1, dim> area;
          if constexpr (dim == 2)
            area = cross_product_2d(edge);
          else
            area = cross_product_3d(edge, vertex(2) - vertex(0));
          normal = (area * normal) * area;
        }
      normal /= normal.norm();
    }

    [[nodiscard]] auto
    face() const
    {
      return cell->face(number);
    }

    [[nodiscard]] dealii::Point<dim> &
    vertex(const unsigned int v) const
    {
      return cell->vertex(dealii::GeometryInfo<dim>::face_to_cell_vertices(number, v));
    }

    static constexpr unsigned int n_vertices = 1U << (dim - 1);

    CellIterator<dim>      cell;
    unsigned int           number;
    dealii::Point<dim>     center;
    dealii::Tensor<1, dim> normal;    ///< Outwards.
    double                 tolerance; ///< How far its vertices may be from their images.
  };

  template <int dim>
  using Sides = std::vector<Side<dim>>;

  /// Two sets of faces, of which one is the other moved by a translation.
  template <int dim>
  struct Match
  {
    Sides<dim>             lower;
    Sides<dim>             upper; ///< The image of each.
    dealii::Tensor<1, dim> translation = {};

    std::vector<std::array<dealii::Point<dim> *, 2>> vertices = {}; ///< Lower and upper.
  };

  /// The median is exact if most pairs are, as on a box.
  template <int dim>
  void
  take_median_translation(Match<dim> &match)
  {
    for (unsigned int d = 0; d < dim; ++d)
      {
        std::vector<double> shifts;
        for (const auto &[lower, upper] : match.vertices)
          shifts.push_back((*upper)[d] - (*lower)[d]);
        std::nth_element(shifts.begin(), shifts.begin() + shifts.size() / 2, shifts.end());
        match.translation[d] = shifts[shifts.size() / 2];
      }
  }

  template <int dim>
  std::optional<Match<dim>>
  try_to_match(const Sides<dim> &lower, const Sides<dim> &upper)
  {
    if (lower.empty() || lower.size() != upper.size())
      return std::nullopt;

    std::vector<std::pair<dealii::Point<dim>, unsigned int>> centers;
    dealii::Tensor<1, dim>                                   shift;
    for (unsigned int i = 0; i < upper.size(); ++i)
      {
        centers.emplace_back(upper[i].center, i);
        shift += (upper[i].center - lower[i].center) / static_cast<double>(upper.size());
      }
    const auto tree = dealii::pack_rtree(centers);

    Match<dim> match{lower, {}};
    for (const Side<dim> &side : lower)
      {
        const Side<dim> &image =
          upper[tree.qbegin(boost::geometry::index::nearest(side.center + shift, 1))->second];
        match.upper.push_back(image);
        const std::size_t n_expected = match.vertices.size() + side.n_vertices;
        for (unsigned int v = 0; v < side.n_vertices; ++v)
          for (unsigned int w = 0; w < side.n_vertices; ++w)
            if (image.vertex(w).distance(side.vertex(v) + shift) <
                std::min(side.tolerance, image.tolerance))
              match.vertices.push_back({&side.vertex(v), &image.vertex(w)});
        if (match.vertices.size() != n_expected || side.normal * image.normal > 0)
          return std::nullopt;
      }
    take_median_translation(match);
    return match;
  }
} // namespace relaxflow::internal::matching
