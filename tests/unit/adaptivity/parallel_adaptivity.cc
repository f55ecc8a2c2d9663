#include "../mesh/meshes.h"

#include <relaxflow/internal/adaptivity/conservative_transfer.h>
#include <relaxflow/internal/adaptivity/neighborhood.h>
#include <relaxflow/internal/base/registry.h>

#include <algorithm>
#include <random>

using namespace relaxflow;
using namespace relaxflow::internal;
using namespace relaxflow::internal::test_meshes;

namespace
{
  std::shared_ptr<Equation>
  gas(const unsigned int dimension)
  {
    return CaseFile::from_text("set Dimension = " + std::to_string(dimension))
      .read([](const Section &top) {
        return make_plugin<Equation>("navier stokes", top.subsection("Physics"), nullptr);
      });
  }

  std::unique_ptr<Mesh>
  graded_box(const unsigned int dimension)
  {
    return box(dimension, {dimension == 1 ? "Cells=12" : "Cells=4", "Cluster x=0",
                           dimension == 1 ? "Cluster width x=0.03" : "Cluster width x=0.1"});
  }

  /// Each conserved variable and each component of v is linear, with a slope of its own.
  Field
  linear_field(const Grid &grid, const Equation &equation)
  {
    const std::size_t n     = equation.n_components();
    const auto        slope = [](const std::size_t i) {
      const auto phase = static_cast<double>(i);
      return 0.2 * Point{std::sin(phase + 1), std::cos(2 * phase), std::sin(3 * phase + 2)};
    };

    Field               field(grid.dimension, n, grid.n_owned_cells);
    std::vector<double> q(n);
    std::vector<double> dw(n);
    for (std::uint32_t cell = 0; cell < grid.n_owned_cells; ++cell)
      {
        const Point &center = grid.cells[cell].center;
        for (std::size_t i = 0; i < n; ++i)
          field.mean(cell)[i] = (i + 1 == n ? 9 : 1) + dot(slope(i), center);
        equation.to_primitive(field.mean(cell), q);
        for (std::size_t d = 0; d < grid.dimension; ++d)
          {
            for (std::size_t i = 0; i < n; ++i)
              dw[i] = slope(i)[d];
            equation.to_primitive_increment(q, dw, field.gradient(cell).subspan(d * n, n));
            for (std::size_t i = 0; i < grid.dimension * n; ++i)
              {
                field.flux(cell)[i] += slope(n + i)[d] * center[d];
                field.flux_gradient(cell)[d * grid.dimension * n + i] = slope(n + i)[d];
              }
          }
      }
    return field;
  }

  /// Densities and pressures over six decades, with slopes that no limiter has seen.
  Field
  wild_field(const Grid &grid, const Equation &equation)
  {
    std::mt19937                     generator(7);
    std::uniform_real_distribution<> random(-1, 1);
    Field               field(grid.dimension, equation.n_components(), grid.n_owned_cells);
    std::vector<double> q(equation.n_components());
    for (double &value : field.values())
      value = 30 * random(generator);
    for (std::uint32_t cell = 0; cell < grid.n_owned_cells; ++cell)
      {
        std::ranges::generate(q, [&] { return 5 * random(generator); });
        q.front() = std::pow(1e3, random(generator));
        q.back()  = std::pow(1e3, random(generator));
        equation.to_conserved(q, field.mean(cell));
      }
    return field;
  }

  /// The integrals of w, and then of v.
  std::vector<double>
  totals(const Mesh &mesh, const Field &field)
  {
    const unsigned int  n = field.n_components();
    std::vector<double> result(n * (1 + mesh.grid().dimension));
    for (unsigned int i = 0; i < result.size(); ++i)
      result[i] = total(mesh, [&](const std::uint32_t cell) {
        return mesh.grid().cells[cell].volume *
               (i < n ? field.mean(cell)[i] : field.flux(cell)[i - n]);
      });
    return result;
  }
} // namespace

TEST(ParallelTransfer, IsExactForLinearFields)
{
  for (unsigned int dimension = 1; dimension <= 3; ++dimension)
    {
      const auto                 equation = gas(dimension);
      const ConservativeTransfer rule(*equation);
      const auto                 mesh  = graded_box(dimension);
      Field                      field = linear_field(mesh->grid(), *equation);
      for (unsigned int seed = 0; seed < 5; ++seed)
        field = mesh->adapt(scattered_marks(*mesh, seed, 2), field, rule).value_or(field);
      field =
        mesh->adapt(std::vector(field.n_cells(), Mark::coarsen), field, rule).value_or(Field());

      const Field exact = linear_field(mesh->grid(), *equation);
      ASSERT_EQ(field.n_cells(), exact.n_cells());
      double error = 0;
      for (std::size_t i = 0; i < exact.values().size(); ++i)
        error = std::max(error, std::abs(field.values()[i] - exact.values()[i]));
      EXPECT_LT(error, 1e-13);
    }
}

TEST(ParallelTransfer, ConservesAndStaysAdmissible)
{
  for (unsigned int dimension = 1; dimension <= 3; ++dimension)
    {
      const auto                 equation = gas(dimension);
      const ConservativeTransfer rule(*equation);
      const auto                 mesh   = graded_box(dimension);
      Field                      field  = wild_field(mesh->grid(), *equation);
      const std::vector<double>  before = totals(*mesh, field);

      std::vector<double> q(equation->n_components());
      for (unsigned int seed = 0; seed < 6; ++seed)
        {
          field = mesh->adapt(scattered_marks(*mesh, seed, 2), field, rule).value_or(field);
          const std::vector<double> after = totals(*mesh, field);
          for (std::size_t i = 0; i < after.size(); ++i)
            EXPECT_NEAR(after[i], before[i], 1e-13 * (std::abs(before[i]) + 100));
          for (std::size_t cell = 0; cell < field.n_cells(); ++cell)
            {
              equation->to_primitive(field.mean(cell), q);
              EXPECT_TRUE(equation->is_admissible(q));
            }
        }
    }
}

TEST(ParallelNeighborhood, ReachesAcrossPeriodicSidesAndAheadOfAFront)
{
  const auto  mesh = box(2, {"Cells=20,6", "Periodic=x"});
  const Grid &grid = mesh->grid();

  // A column of sources at 0.85 < x < 0.9, which moves to the right or not at all.
  for (const double speed : {0., 1.})
    {
      std::vector<double> reach;
      for (const Cell &cell : grid.cells)
        reach.push_back(std::abs(cell.center[0] - 0.875) < 0.01 ? 0.12 : Neighborhood::nowhere);
      Neighborhood(*mesh).spread(reach, std::vector<Point>(reach.size(), {speed, 0, 0}), 0.3);

      for (std::uint32_t cell = 0; cell < grid.n_owned_cells; ++cell)
        {
          const double x = grid.cells[cell].center[0];
          EXPECT_EQ(reach[cell] >= 0, x > 0.7 || x < 0.05 + 0.3 * speed) << x;
        }
    }
}
