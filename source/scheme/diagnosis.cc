#include <relaxflow/internal/scheme/diagnosis.h>
#include <relaxflow/internal/scheme/discrete_state.h>

#include <sstream>

namespace relaxflow::internal
{
  std::string
  position_text(const Point &point, const unsigned int dimension)
  {
    std::ostringstream text;
    for (unsigned int d = 0; d < dimension; ++d)
      text << (d > 0 ? ", " : "") << "xyz"[d] << " = " << point[d];
    return text.str();
  }

  std::string
  describe_worst_cell(const DiscreteState &state,
                      const Equation      &equation,
                      const Communicator  &communicator)
  {
    const Grid         &grid = state.layout.grid;
    std::vector<double> q(equation.n_components());
    double              worst      = -1;
    std::uint32_t       worst_cell = 0;
    for (std::uint32_t cell = 0; cell < grid.n_owned_cells; ++cell)
      {
        state.primitives(cell, q);
        const double speed = equation.is_admissible(q) ? equation.wave_speed(q)
                                                       : std::numeric_limits<double>::infinity();
        if (speed > worst)
          std::tie(worst, worst_cell) = std::pair(speed, cell);
      }

    std::ostringstream text;
    if (communicator.max(worst) == worst)
      {
        state.primitives(worst_cell, q);
        text << "at " << position_text(grid.cells[worst_cell].center, grid.dimension) << " (";
        for (std::size_t i = 0; i < q.size(); ++i)
          text << (i > 0 ? ", " : "") << equation.description().primitive[i] << " = " << q[i];
        text << ")";
      }
    return communicator.first_text(text.str());
  }
} // namespace relaxflow::internal
