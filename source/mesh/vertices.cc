#include <relaxflow/internal/base/distributed_list.h>
#include <relaxflow/internal/mesh/geometry.h>
#include <relaxflow/internal/mesh/vertices.h>

#include <cmath>

namespace relaxflow::internal
{
  namespace
  {
    /// The value of a vertex of which this process knows too little.
    constexpr double unknown = -HUGE_VAL;
  } // namespace

  Vertices::Vertices(const Mesh &mesh)
    : mesh(mesh)
    , hanging(hanging_vertices(mesh))
    , numbers(mesh.forest().leaves().vertices.size(), unknown)
  {
    const Leaves &leaves = mesh.forest().leaves();

    std::vector<bool> is_taken(numbers.size());
    for (std::size_t ghost = leaves.n_owned; ghost < leaves.keys.size(); ++ghost)
      if (leaves.keys[ghost].precedes(leaves.keys[0]))
        for (const std::uint32_t vertex : leaves.corners_of(ghost))
          is_taken[vertex] = true;
    for (std::size_t cell = 0; cell < leaves.n_owned; ++cell)
      for (const std::uint32_t vertex : leaves.corners_of(cell))
        if (!is_taken[vertex])
          {
            is_taken[vertex] = true;
            owned.push_back(vertex);
          }

    const std::vector<std::uint64_t> starts = starts_of(owned.size(), mesh.communicator());
    for (std::size_t i = 0; i < owned.size(); ++i)
      numbers[owned[i]] = static_cast<double>(starts[mesh.communicator().rank()] + i);
    complete_from_ghosts(numbers);
    total = starts.back();
  }

  std::uint64_t
  Vertices::n_global() const
  {
    return total;
  }

  std::vector<Point>
  Vertices::positions() const
  {
    const Leaves      &leaves = mesh.forest().leaves();
    std::vector<Point> points;
    points.reserve(owned.size());
    for (const std::uint32_t vertex : owned)
      points.push_back(leaves.vertices[vertex]);
    return points;
  }

  std::int64_t
  Vertices::number(const std::uint32_t cell, const unsigned int corner) const
  {
    return static_cast<std::int64_t>(numbers[mesh.forest().leaves().corners_of(cell)[corner]]);
  }

  std::vector<double>
  Vertices::interpolate(std::vector<double> cell_values) const
  {
    const Leaves &leaves = mesh.forest().leaves();
    cell_values.resize(leaves.keys.size());
    update_ghosts(mesh.ghosts(), leaves.n_owned, 1, cell_values);

    std::vector<std::array<double, 2>> sums(numbers.size());
    for (std::size_t cell = 0; cell < cell_values.size(); ++cell)
      {
        const double weight = 1 / mesh.grid().cells[cell].volume;
        for (const std::uint32_t vertex : leaves.corners_of(cell))
          {
            auto &[values, weights] = sums[leaves.representatives[vertex]];
            values += weight * cell_values[cell];
            weights += weight;
          }
      }

    // Only the corners of owned cells have all their cells at hand.
    std::vector<double> values(numbers.size(), unknown);
    for (std::size_t cell = 0; cell < leaves.n_owned; ++cell)
      for (const std::uint32_t vertex : leaves.corners_of(cell))
        {
          const auto [sum, weights] = sums[leaves.representatives[vertex]];
          values[vertex]            = sum / weights;
        }
    complete_from_ghosts(values);

    for (const auto &[vertex, ends] : hanging)
      {
        const Point &start = leaves.vertices[ends[0]];
        const Point  edge  = leaves.vertices[ends[1]] - start;
        const double share = dot(leaves.vertices[vertex] - start, edge) / dot(edge, edge);
        values[vertex]     = std::lerp(values[ends[0]], values[ends[1]], share);
      }

    std::vector<double> result;
    result.reserve(owned.size());
    for (const std::uint32_t vertex : owned)
      result.push_back(values[vertex]);
    return result;
  }

  void
  Vertices::complete_from_ghosts(std::vector<double> &values) const
  {
    const Leaves       &leaves    = mesh.forest().leaves();
    const unsigned int  n_corners = 1U << leaves.dimension;
    std::vector<double> sent;
    for (const std::uint32_t cell : mesh.ghosts().sent_cells())
      for (const std::uint32_t vertex : leaves.corners_of(cell))
        sent.push_back(values[vertex]);

    const auto corners = std::span(leaves.corners).subspan(std::size_t{leaves.n_owned} * n_corners);
    std::vector<double> received(corners.size());
    mesh.ghosts().exchange(n_corners, sent, received);
    for (std::size_t i = 0; i < corners.size(); ++i)
      if (values[corners[i]] == unknown)
        values[corners[i]] = received[i];
  }
} // namespace relaxflow::internal
