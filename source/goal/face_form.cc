#include <relaxflow/internal/goal/face_form.h>
#include <relaxflow/internal/steady/block_system.h>

#include <cmath>

namespace relaxflow::internal
{
  namespace
  {
    /// The fluxes fade over about 1 / sqrt(screening) cells. That keeps their equation regular, as
    /// it must be where a source has errors of its own.
    constexpr double screening = 1e-3;

    constexpr BlockSystem::Accuracy accuracy{1e-5, 150};

    /// Calls action(one cell, the other, conductance). Large cells have large errors, which the
    /// conductance keeps from straying into small ones.
    template <typename Action>
    void
    for_each_face(const Grid &grid, const Action &action)
    {
      for (const auto *faces : {&grid.faces, &grid.subfaces})
        for (const Face &face : *faces)
          {
            const auto [a, b] = face.cells;
            action(a, b, std::sqrt(grid.cells[a].volume * grid.cells[b].volume));
          }
    }
  } // namespace

  std::vector<double>
  sum_by_parts(const Mesh                   &mesh,
               const std::size_t             n,
               const std::span<const double> psi,
               const std::span<const double> tau)
  {
    const Grid       &grid    = mesh.grid();
    const std::size_t n_owned = grid.n_owned_cells;

    // The least fluxes are the differences of a potential.
    BlockSystem      laplacian(grid, 1, mesh.ghosts(), mesh.communicator());
    const std::array one = {1.};
    for (std::uint32_t cell = 0; cell < n_owned; ++cell)
      laplacian.add(cell, cell, screening * grid.cells[cell].volume, one);
    for_each_face(grid,
                  [&](const std::uint32_t a, const std::uint32_t b, const double conductance) {
                    laplacian.add(a, a, conductance, one);
                    laplacian.add(a, b, -conductance, one);
                    laplacian.add(b, a, -conductance, one);
                    laplacian.add(b, b, conductance, one);
                  });
    const bool is_regular = laplacian.factorize();

    std::vector<double> parts(grid.cells.size()), potential(parts), weights(parts),
      right_side(n_owned);
    for (std::size_t i = 0; i < n; ++i)
      {
        for (std::size_t cell = 0; cell < n_owned; ++cell)
          {
            weights[cell]    = psi[cell * n + i];
            right_side[cell] = tau[cell * n + i];
            parts[cell] += weights[cell] * right_side[cell];
          }
        laplacian.normalize(right_side);
        if (is_regular)
          laplacian.solve({}, right_side, std::span(potential).first(n_owned), accuracy);
        update_ghosts(mesh.ghosts(), n_owned, 1, potential);
        update_ghosts(mesh.ghosts(), n_owned, 1, weights);

        // This keeps the sum, however well the potential is known.
        for_each_face(grid,
                      [&](const std::uint32_t a, const std::uint32_t b, const double conductance) {
                        const double moved = conductance * (potential[a] - potential[b]) *
                                             (weights[a] + weights[b]) / 2;
                        parts[a] -= moved;
                        parts[b] += moved;
                      });
      }
    parts.resize(n_owned);
    return parts;
  }

  void
  smooth(const Mesh &mesh, std::vector<double> &parts)
  {
    constexpr int n_passes = 2;

    const Grid &grid = mesh.grid();
    parts.resize(grid.cells.size());
    for (int pass = 0; pass < n_passes; ++pass)
      {
        update_ghosts(mesh.ghosts(), grid.n_owned_cells, 1, parts);
        const std::vector<double> before = parts;
        for (const auto *faces : {&grid.faces, &grid.subfaces})
          {
            const double coarse_share = faces == &grid.faces ? 1 : std::exp2(1. - grid.dimension);
            for (const Face &face : *faces)
              {
                const auto [a, b]  = face.cells;
                const double moved = (coarse_share * before[a] - before[b]) / (4 * grid.dimension);
                parts[a] -= moved;
                parts[b] += moved;
              }
          }
      }
    parts.resize(grid.n_owned_cells);
  }
} // namespace relaxflow::internal
