#pragma once

#include <relaxflow/equation.h>
#include <relaxflow/internal/input/user_table.h>

namespace relaxflow::internal
{
  /// The primitive variables from a CSV file whose rows lie along a line, or fill a grid in any
  /// of x, y, z and time. It is linear between the rows, and constant beyond the last.
  class Profile
  {
  public:
    /// Reads the file that the entry @p file names, if any. The variables that the file lacks come
    /// from @p fallback, which may be empty, and so may be all of them.
    Profile(const Section  &section,
            const Entry    &file,
            const Equation &equation,
            Expression      fallback);

    /// Whether there is neither a file nor a fallback.
    [[nodiscard]] bool
    empty() const;

    [[nodiscard]] bool
    depends_on_time() const;

    void
    evaluate(const Point &point, double time, std::span<double> values) const;

  private:
    struct Axis
    {
      unsigned int        coordinate; ///< Counts x, y, z and time.
      std::vector<double> nodes;      ///< In ascending order.
    };

    void
    find_axes(const UserTable &table);

    void
    arrange_rows(const UserTable &table);

    void
    take_variables(const UserTable &table, const Equation::Description &equation);

    [[nodiscard]] double
    interpolate(const std::vector<double> &column, const std::array<double, 4> &position) const;

    Expression               fallback;
    std::vector<Axis>        axes;
    std::vector<std::size_t> row_of_node; ///< The last axis runs fastest.

    /// For each primitive variable its column, or none.
    std::vector<std::vector<double>> columns;

    /// R T, if the file gives the temperature of a gas in place of its density or its pressure.
    std::vector<double> pressure_over_density;
  };
} // namespace relaxflow::internal
