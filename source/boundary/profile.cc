#include <relaxflow/errors.h>
#include <relaxflow/internal/base/text.h>
#include <relaxflow/internal/boundary/profile.h>

#include <algorithm>
#include <cmath>
#include <utility>

namespace relaxflow::internal
{
  namespace
  {
    constexpr std::size_t max_file_size = std::size_t{1} << 28U;

    constexpr std::array coordinate_names = {"x", "y", "z", "time"};

    /// Coordinates that differ by less than this share of the table's extent are the same.
    constexpr double resolution = 1e-11;

    std::map<std::string, std::string>
    headings_for(const Equation::Description &equation)
    {
      std::map<std::string, std::string> names;
      for (const std::string name : coordinate_names)
        names[name] = name;
      for (const std::string &name : equation.primitive)
        names[name] = name;
      if (equation.gas)
        names.insert({{"density", "rho"}, {"pressure", "p"}, {"temperature", "T"}, {"T", "T"}});
      return names;
    }

    double
    extent_of(const std::vector<double> &column)
    {
      const auto [least, most] = std::ranges::minmax(column);
      return most - least;
    }

    /// Whether @p other is a linear function of @p leading, to the digits that tables have.
    bool
    follows(const std::vector<double> &other, const std::vector<double> &leading)
    {
      const std::size_t a     = std::ranges::min_element(leading) - leading.begin();
      const std::size_t b     = std::ranges::max_element(leading) - leading.begin();
      const double      span  = leading[b] - leading[a];
      const double      slope = (other[b] - other[a]) / span;
      for (std::size_t row = 0; row < other.size(); ++row)
        if (std::abs(other[a] + slope * (leading[row] - leading[a]) - other[row]) >
            1e-3 * extent_of({other[a], other[b]}) + resolution * span)
          return false;
      return true;
    }
  } // namespace

  Profile::Profile(const Section  &section,
                   const Entry    &file,
                   const Equation &equation,
                   Expression      fallback)
    : fallback(std::move(fallback))
    , columns(equation.n_components())
  {
    const std::filesystem::path path = section.input_file(file);
    if (path.empty())
      return;
    try
      {
        const UserTable table =
          read_user_table(read_file(path, max_file_size), headings_for(equation.description()));
        for (unsigned int d = 0; d < coordinate_names.size(); ++d)
          if ((d < section.dimension() || d == 3) && table.columns.contains(coordinate_names[d]))
            axes.push_back({d, table.columns.at(coordinate_names[d])});
        find_axes(table);
        arrange_rows(table);
        take_variables(table, equation.description());
      }
    catch (const InputError &error)
      {
        section.require(false, file.name, error.what());
      }
  }

  void
  Profile::find_axes(const UserTable &table)
  {
    std::erase_if(axes, [](const Axis &axis) { return extent_of(axis.nodes) == 0; });
    if (axes.empty())
      throw InputError("the table needs a column x, y, z or time whose values vary, for one of "
                       "the case's dimensions.");

    // Along a slanted line, the coordinate that varies most tells the others.
    const Axis leading = std::ranges::max(
      axes, {}, [](const Axis &axis) { return axis.coordinate < 3 ? extent_of(axis.nodes) : 0; });
    std::erase_if(axes, [&](const Axis &axis) {
      return axis.coordinate < 3 && axis.coordinate != leading.coordinate &&
             follows(axis.nodes, leading.nodes);
    });

    double n_nodes = 1;
    for (auto &[coordinate, nodes] : axes)
      {
        const double gap = resolution * extent_of(nodes);
        std::ranges::sort(nodes);
        nodes.erase(std::unique(nodes.begin(), nodes.end(),
                                [&](const double a, const double b) { return b - a <= gap; }),
                    nodes.end());
        n_nodes *= nodes.size();
      }
    if (n_nodes > table.lines.size())
      throw InputError("the rows neither lie along a straight line nor fill a grid. Keep only "
                       "the coordinate that the values depend on.");
    row_of_node.assign(static_cast<std::size_t>(n_nodes), table.lines.size());
  }

  void
  Profile::arrange_rows(const UserTable &table)
  {
    const std::size_t none = table.lines.size();
    for (std::size_t row = 0; row < table.lines.size(); ++row)
      {
        std::size_t node = 0;
        for (const auto &[coordinate, nodes] : axes)
          {
            const double value = table.columns.at(coordinate_names[coordinate])[row];
            node =
              node * nodes.size() + (std::ranges::upper_bound(nodes, value) - nodes.begin() - 1);
          }

        const std::size_t other = std::exchange(row_of_node[node], row);
        for (const auto &[name, column] : table.columns)
          if (other != none && column[other] != column[row])
            throw InputError("lines " + std::to_string(table.lines[other]) + " and " +
                             std::to_string(table.lines[row]) + " give two values of " + name +
                             " for one place.");
      }
    if (std::ranges::count(row_of_node, none) > 0)
      throw InputError("the rows leave a gap in their grid.");
  }

  void
  Profile::take_variables(const UserTable &table, const Equation::Description &equation)
  {
    for (std::size_t i = 0; i < columns.size(); ++i)
      if (table.columns.contains(equation.primitive[i]))
        columns[i] = table.columns.at(equation.primitive[i]);

    if (equation.gas && table.columns.contains("T") &&
        (columns.front().empty() || columns.back().empty()))
      for (const double temperature : table.columns.at("T"))
        pressure_over_density.push_back(equation.gas->gas_constant * temperature);
    if (pressure_over_density.empty() && std::ranges::all_of(columns, &std::vector<double>::empty))
      throw InputError("the table has none of the columns " + join(equation.primitive, ", ") + ".");

    const std::size_t from_temperature = pressure_over_density.empty() ? columns.size()
                                         : columns.front().empty()     ? 0
                                                                       : columns.size() - 1;
    for (std::size_t i = 0; i < columns.size(); ++i)
      if (columns[i].empty() && i != from_temperature && fallback.empty())
        throw InputError("the table has no column " + equation.primitive[i] +
                         ". Add one, or give Values for the variables that the table lacks.");
  }

  bool
  Profile::empty() const
  {
    return axes.empty() && fallback.empty();
  }

  bool
  Profile::depends_on_time() const
  {
    return (!axes.empty() && axes.back().coordinate == 3) ||
           (!fallback.empty() && fallback.depends_on("t"));
  }

  double
  Profile::interpolate(const std::vector<double>   &column,
                       const std::array<double, 4> &position) const
  {
    std::array<std::size_t, 4> below{};
    std::array<double, 4>      share{};
    for (std::size_t a = 0; a < axes.size(); ++a)
      {
        const std::vector<double> &nodes = axes[a].nodes;
        const double x = std::clamp(position[axes[a].coordinate], nodes.front(), nodes.back());
        below[a]       = std::upper_bound(nodes.begin(), nodes.end() - 1, x) - nodes.begin() - 1;
        share[a]       = (x - nodes[below[a]]) / (nodes[below[a] + 1] - nodes[below[a]]);
      }

    double value = 0;
    for (unsigned int corner = 0; corner < 1U << axes.size(); ++corner)
      {
        std::size_t node   = 0;
        double      weight = 1;
        for (std::size_t a = 0; a < axes.size(); ++a)
          {
            const unsigned int is_above = corner >> a & 1U;
            node                        = node * axes[a].nodes.size() + below[a] + is_above;
            weight *= is_above == 1 ? share[a] : 1 - share[a];
          }
        value += weight * column[row_of_node[node]];
      }
    return value;
  }

  void
  Profile::evaluate(const Point &point, const double time, const std::span<double> values) const
  {
    const std::array position = {point[0], point[1], point[2], time};
    for (unsigned int i = 0; i < values.size(); ++i)
      if (!columns[i].empty())
        values[i] = interpolate(columns[i], position);
      else if (!fallback.empty())
        values[i] = fallback(point, time, i);

    if (pressure_over_density.empty())
      return;
    const double ratio = interpolate(pressure_over_density, position);
    if (columns.front().empty())
      values.front() = values.back() / ratio;
    else
      values.back() = values.front() * ratio;
  }
} // namespace relaxflow::internal
