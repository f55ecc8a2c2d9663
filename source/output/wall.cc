#include <relaxflow/internal/boundary/slip_wall.h>
#include <relaxflow/internal/output/formats.h>
#include <relaxflow/internal/output/reversals.h>
#include <relaxflow/internal/output/state.h>
#include <relaxflow/internal/output/wall.h>

#include <algorithm>

namespace relaxflow::internal
{
  namespace
  {
    std::vector<BoundaryFace>
    geometry_of(const std::span<const WallValues> faces)
    {
      std::vector<BoundaryFace> geometry(faces.size());
      std::ranges::transform(faces, geometry.begin(), [](const WallValues &wall) {
        BoundaryFace face = wall.face;
        face.area         = wall.flat_area;
        return face;
      });
      return geometry;
    }

    std::vector<std::string>
    distribution_columns(const unsigned int dim)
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
    add_reversals(const std::string                &prefix,
                  const std::span<const WallValues> faces,
                  const std::vector<Stretch>       &stretches,
                  std::vector<double>               shear,
                  const ReferenceState             &reference,
                  const Communicator               &communicator,
                  Results                          &results)
    {
      WallFlow flow{std::move(shear), {}, 0, reference.direction};
      for (const WallValues &wall : faces)
        {
          flow.pressure_coefficient.push_back(wall.coefficients(0, reference)[0]);

          // Gas at rest has a stress of round-off, and ripples run ahead of a wave.
          flow.noise =
            std::max({flow.noise, 1e-5 * length(wall.shear_stress), 1e-11 * wall.pressure});
        }
      flow.noise = communicator.max(flow.noise);

      constexpr std::array        names = {"_separation", "_reattachment", "_stagnation"};
      std::array<unsigned int, 3> counts{};
      for (const auto &[point, kind] :
           find_reversals(geometry_of(faces), stretches, flow, communicator))
        {
          const auto        index = static_cast<std::size_t>(kind);
          const std::string label = prefix + names[index] + std::to_string(++counts[index]);
          results.add_quantity(label + "_x", point[0]);
          results.add_quantity(label + "_y", point[1]);
        }
    }
  } // namespace

  WallScales::WallScales(const Section &section, const Equation &equation)
    : area(section.real(
        {"Reference area", "1", "The area, or in 2-D the length, in the coefficients of forces."},
        positive))
    , length(section
               .optional_real({"Reference length", "auto",
                               "The length in the moment's coefficient and the Strouhal number. "
                               "The default is the Reference area in 2-D, and else 1."},
                              positive)
               .value_or(section.dimension() == 2 ? area : 1))
    , moment_center(
        section.point({"Moment center", "0", "The point that moments are taken about."}))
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
    given_state.emplace(q);
    section.require(equation.is_admissible(q) && given_state->speed > 0, "Reference state",
                    "its density, speed and pressure must be above zero");
  }

  ReferenceState
  WallScales::reference_state(const Flow &flow) const
  {
    return given_state ? *given_state : find_reference_state(flow);
  }

  std::vector<unsigned int>
  find_walls(const Flow &flow)
  {
    std::vector<unsigned int> walls;
    for (unsigned int boundary = 0; boundary < flow.conditions.size(); ++boundary)
      {
        // A side that its parts cover has no faces, and borrows the condition of one of them.
        const BoundaryCondition *condition = flow.conditions[boundary];
        if (flow.equation.description().gas && (condition->is_wall() || is_slip_wall(*condition)) &&
            std::ranges::count(flow.conditions.subspan(boundary + 1), condition) == 0)
          walls.push_back(boundary);
      }
    return walls;
  }

  std::vector<WallValues>
  values_on(const unsigned int boundary, const Flow &flow)
  {
    std::vector<WallValues> values;
    for (std::size_t index = 0; index < flow.grid.boundary_faces.size(); ++index)
      if (flow.grid.boundary_faces[index].boundary == boundary)
        values.emplace_back(flow, index);
    return values;
  }

  Loads::Loads(const std::span<const WallValues> faces,
               const WallScales                 &scales,
               const ReferenceState             &reference,
               const Communicator               &communicator)
  {
    std::array<double, 10> sums{};
    for (const WallValues &wall : faces)
      {
        const Point traction =
          wall.viscous_traction + (wall.pressure - reference.pressure) * wall.face.normal;
        const Point torque = cross(wall.face.center - scales.moment_center, traction);
        // Round a ring, the radial forces and their moments cancel.
        for (unsigned int d = 0; d < (wall.is_ring ? 1 : 3); ++d)
          {
            sums[d] += wall.face.area * traction[d];
            sums[3 + d] += wall.face.area * wall.viscous_traction[d];
            sums[6 + d] += wall.face.area * torque[d];
          }
        sums[9] += wall.face.area * wall.heat_flux;
      }
    communicator.sum(sums);
    force         = {sums[0], sums[1], sums[2]};
    viscous_force = {sums[3], sums[4], sums[5]};
    moment        = {sums[6], sums[7], sums[8]};
    heat_flow     = sums[9];

    const double scale        = reference.dynamic_pressure() * scales.area;
    const double angle        = std::atan2(reference.direction[1], reference.direction[0]);
    drag_coefficient          = dot(force, reference.direction) / scale;
    friction_drag_coefficient = dot(viscous_force, reference.direction) / scale;
    lift_coefficient          = dot(force, {-std::sin(angle), std::cos(angle), 0}) / scale;
    moment_coefficient        = -moment[2] / (scale * scales.length);
  }

  std::vector<std::pair<std::string, double>>
  Loads::by_name(const unsigned int dimension) const
  {
    std::vector<std::pair<std::string, double>> values;
    for (unsigned int d = 0; d < dimension; ++d)
      values.emplace_back("force_" + axis_name(d), force[d]);
    for (unsigned int d = 0; d < dimension; ++d)
      values.emplace_back("viscous_force_" + axis_name(d), viscous_force[d]);
    values.emplace_back("heat_flow", heat_flow);
    values.emplace_back("drag_coefficient", drag_coefficient);
    if (dimension == 1)
      return values;

    values.emplace_back("lift_coefficient", lift_coefficient);
    values.emplace_back("pressure_drag_coefficient", drag_coefficient - friction_drag_coefficient);
    values.emplace_back("friction_drag_coefficient", friction_drag_coefficient);
    for (unsigned int d = dimension == 2 ? 2 : 0; d < 3; ++d)
      values.emplace_back("moment_" + axis_name(d), moment[d]);
    values.emplace_back("moment_coefficient", moment_coefficient);
    return values;
  }

  std::vector<Stretch>
  follow_wall(const std::span<const WallValues> faces, const Communicator &communicator)
  {
    return follow_wall(geometry_of(faces), communicator);
  }

  void
  write_distribution(const std::string                                &file,
                     const std::string                                &prefix,
                     const std::span<const WallValues>                 faces,
                     const std::map<std::string, std::vector<double>> &further_columns,
                     const ReferenceState                             &reference,
                     const Flow                                       &flow,
                     Results                                          &results)
  {
    const unsigned int       dim     = flow.grid.dimension;
    std::vector<std::string> columns = distribution_columns(dim);
    for (const auto &column : further_columns)
      columns.push_back(column.first);

    const auto append_row = [&](const std::size_t face, const double shear,
                                std::vector<double> &rows) {
      const WallValues &wall = faces[face];
      std::copy_n(wall.face.center.begin(), dim, std::back_inserter(rows));
      rows.insert(rows.end(), {wall.face.area, wall.pressure, wall.temperature, shear});
      std::copy_n(wall.shear_stress.begin(), dim, std::back_inserter(rows));
      rows.insert(rows.end(), {wall.heat_flux, wall.y_plus});
      std::ranges::copy(wall.coefficients(shear, reference), std::back_inserter(rows));
      for (const auto &column : further_columns)
        rows.push_back(column.second[face]);
    };

    if (dim != 2)
      {
        std::vector<double> rows;
        for (std::size_t face = 0; face < faces.size(); ++face)
          append_row(face, length(faces[face].shear_stress), rows);
        return results.write_table_by_rank(file, columns, std::move(rows));
      }

    const Communicator         communicator(flow.communicator);
    const std::vector<Stretch> stretches = follow_wall(faces, communicator);
    std::vector<double>        shear(faces.size());
    std::vector<Results::Rows> rows;
    for (const Stretch &stretch : stretches)
      {
        rows.push_back({stretch.position, {}});
        for (const auto &[face, distance, tangent] : stretch.steps)
          {
            shear[face] = dot(faces[face].shear_stress, tangent);
            rows.back().values.push_back(distance);
            append_row(face, shear[face], rows.back().values);
          }
      }
    results.write_table(file, columns, rows);
    add_reversals(prefix, faces, stretches, std::move(shear), reference, communicator, results);
  }
} // namespace relaxflow::internal
