#include <relaxflow/internal/output/formats.h>
#include <relaxflow/internal/output/state.h>
#include <relaxflow/internal/output/wall_path.h>
#include <relaxflow/internal/output/wall_values.h>
#include <relaxflow/output.h>
#include <relaxflow/plugins.h>

#include <algorithm>

namespace relaxflow::internal
{
  namespace
  {
    /// This process's part of one named wall, and what is written of it.
    class Wall
    {
    public:
      Wall(const Flow &flow, const unsigned int boundary, const ReferenceState &reference)
        : name(flow.grid.boundary_names[boundary])
        , dim(flow.grid.dimension)
        , communicator(flow.communicator)
        , reference(reference)
      {
        for (std::size_t index = 0; index < flow.grid.boundary_faces.size(); ++index)
          if (flow.grid.boundary_faces[index].boundary == boundary)
            values.emplace_back(flow, index);
      }

      void
      write_forces(const double reference_area, Results &results) const
      {
        // The force, its viscous part, and the heat flow.
        std::array<double, 7> sums{};
        for (const WallValues &wall : values)
          {
            const Point traction =
              wall.viscous_traction + (wall.pressure - reference.pressure) * wall.face.normal;
            for (unsigned int d = 0; d < dim; ++d)
              {
                sums[d] += wall.face.area * traction[d];
                sums[3 + d] += wall.face.area * wall.viscous_traction[d];
              }
            sums[6] += wall.face.area * wall.heat_flux;
          }
        communicator.sum(sums);

        const auto add = [&](const std::string &quantity, const double value) {
          results.add_to_history("forces", name + '_' + quantity, value);
          results.add_quantity(name + '_' + quantity, value);
        };
        for (unsigned int d = 0; d < dim; ++d)
          add("force_" + axis_name(d), sums[d]);
        for (unsigned int d = 0; d < dim; ++d)
          add("viscous_force_" + axis_name(d), sums[3 + d]);
        add("heat_flow", sums[6]);

        const Point  force = {sums[0], sums[1], sums[2]};
        const double scale = reference.dynamic_pressure() * reference_area;
        const double angle = std::atan2(reference.direction[1], reference.direction[0]);
        add("drag_coefficient", dot(force, reference.direction) / scale);
        if (dim > 1)
          add("lift_coefficient", dot(force, {-std::sin(angle), std::cos(angle), 0}) / scale);
      }

      void
      write_distribution(Results &results) const
      {
        results.add_quantity(name + "_max_y_plus", largest(&WallValues::y_plus));
        if (dim == 2)
          {
            write_along_path(results);
            return;
          }

        std::vector<double> rows;
        for (const WallValues &wall : values)
          append_row(wall, length(wall.shear_stress), rows);
        results.write_table_by_rank("wall-" + name, columns(), std::move(rows));
      }

      [[nodiscard]] const std::vector<WallValues> &
      faces() const
      {
        return values;
      }

    private:
      template <typename Quantity>
      [[nodiscard]] double
      largest(const Quantity &quantity) const
      {
        double result = 0;
        for (const WallValues &wall : values)
          result = std::max(result, std::invoke(quantity, wall));
        return communicator.max(result);
      }

      [[nodiscard]] std::vector<std::string>
      columns() const
      {
        std::vector<std::string> names(dim == 2 ? 1 : 0, "s");
        for (unsigned int d = 0; d < dim; ++d)
          names.push_back(axis_name(d));
        names.insert(names.end(), {"area", "pressure", "temperature", "shear_stress"});
        for (unsigned int d = 0; d < dim; ++d)
          names.push_back("shear_stress_" + axis_name(d));
        names.insert(names.end(), {"heat_flux", "y_plus", "cp", "cf", "ch"});
        return names;
      }

      void
      append_row(const WallValues &wall, const double shear, std::vector<double> &rows) const
      {
        std::copy_n(wall.face.center.begin(), dim, std::back_inserter(rows));
        rows.insert(rows.end(), {wall.face.area, wall.pressure, wall.temperature, shear});
        std::copy_n(wall.shear_stress.begin(), dim, std::back_inserter(rows));
        rows.insert(rows.end(), {wall.heat_flux, wall.y_plus});
        std::ranges::copy(wall.coefficients(shear, reference), std::back_inserter(rows));
      }

      void
      write_along_path(Results &results) const
      {
        std::vector<BoundaryFace> geometry(values.size());
        std::ranges::transform(values, geometry.begin(), &WallValues::face);
        const std::vector<Stretch> stretches = follow_wall(geometry, communicator);

        std::vector<double>        shear(values.size());
        std::vector<Results::Rows> rows;
        for (const Stretch &stretch : stretches)
          {
            rows.push_back({stretch.position, {}});
            for (const auto &[face, distance, tangent] : stretch.steps)
              {
                shear[face] = dot(values[face].shear_stress, tangent);
                rows.back().values.push_back(distance);
                append_row(values[face], shear[face], rows.back().values);
              }
          }
        results.write_table("wall-" + name, columns(), rows);

        // Gas at rest has a stress of round-off, and ripples run ahead of a wave.
        const double noise = largest([](const WallValues &wall) {
          return std::max(1e-5 * length(wall.shear_stress), 1e-11 * wall.pressure);
        });
        add_reversals(find_reversals(geometry, stretches, shear, noise, communicator), results);
      }

      void
      add_reversals(const std::vector<Reversal> &reversals, Results &results) const
      {
        unsigned int n_separations   = 0;
        unsigned int n_reattachments = 0;
        for (const auto &[point, is_separation] : reversals)
          {
            const std::string label = is_separation
                                        ? "_separation" + std::to_string(++n_separations)
                                        : "_reattachment" + std::to_string(++n_reattachments);
            results.add_quantity(name + label + "_x", point[0]);
            results.add_quantity(name + label + "_y", point[1]);
          }
      }

      std::string             name;
      unsigned int            dim;
      Communicator            communicator;
      ReferenceState          reference;
      std::vector<WallValues> values;
    };

    /// wall-NAME.csv and forces.csv.
    class Walls : public Output
    {
    public:
      Walls(const Section &section, const Equation &equation)
        : section(section)
        , area(section.real({"Reference area", "1",
                             "The area, or in 2-D the length, in the coefficients of forces."},
                            positive))
        , probes(section.points(
            {"Wall probes", "",
             "Points on walls, separated by semicolons, whose coefficients go to the summary."}))
      {
        const Expression state = section.expression(
          {"Reference state", "auto",
           "The density, velocity and pressure that coefficients refer to. The default is the "
           "state on the far field and inflow boundaries."},
          equation.n_components(), {});
        if (state.empty() || !equation.description().gas)
          return;

        std::vector<double> q(equation.n_components());
        for (unsigned int i = 0; i < q.size(); ++i)
          q[i] = state.evaluate({}, i);
        given_reference.emplace(q);
        section.require(equation.is_admissible(q) && given_reference->speed > 0, "Reference state",
                        "its density, speed and pressure must be above zero");
      }

      void
      check(const Flow &flow, const Results & /*results*/) const override
      {
        section.require(probes.empty() || has_walls(flow), "Wall probes",
                        "the case has no wall of a gas");
      }

      void
      write(const Flow &flow, Results &results) const override
      {
        if (!has_walls(flow))
          return;

        const ReferenceState reference =
          given_reference ? *given_reference : find_reference_state(flow);
        results.add_quantity("reference_density", reference.density);
        results.add_quantity("reference_speed", reference.speed);
        results.add_quantity("reference_pressure", reference.pressure);

        std::vector<WallValues> all_faces;
        for (unsigned int boundary = 0; boundary < flow.conditions.size(); ++boundary)
          if (is_named_wall(flow, boundary))
            {
              const Wall wall(flow, boundary, reference);
              wall.write_forces(area, results);
              if (results.is_snapshot())
                {
                  wall.write_distribution(results);
                  all_faces.insert(all_faces.end(), wall.faces().begin(), wall.faces().end());
                }
            }

        for (std::size_t i = 0; i < probes.size() && results.is_snapshot(); ++i)
          {
            const auto [cp, cf, ch] = coefficients_at(probes[i], all_faces, reference, flow);
            const std::string name  = "wall_probe" + std::to_string(i + 1);
            results.add_quantity(name + "_cp", cp);
            results.add_quantity(name + "_cf", cf);
            results.add_quantity(name + "_ch", ch);
          }
      }

    private:
      /// A side that its parts cover has no faces, and borrows the condition of one of them.
      static bool
      is_named_wall(const Flow &flow, const unsigned int boundary)
      {
        const BoundaryCondition *condition = flow.conditions[boundary];
        return condition->is_wall() &&
               std::ranges::count(flow.conditions.subspan(boundary + 1), condition) == 0;
      }

      static bool
      has_walls(const Flow &flow)
      {
        return flow.equation.description().gas &&
               std::ranges::any_of(flow.conditions, &BoundaryCondition::is_wall);
      }

      Section                       section;
      double                        area;
      std::vector<Point>            probes;
      std::optional<ReferenceState> given_reference;
    };

    const Registration<Output, Walls>
      registration("walls", "Stress and heat flux in wall-NAME.csv, and forces.csv.");
  } // namespace
} // namespace relaxflow::internal
