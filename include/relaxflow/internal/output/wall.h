#pragma once

#include <relaxflow/internal/output/wall_path.h>
#include <relaxflow/internal/output/wall_values.h>
#include <relaxflow/output.h>

#include <map>

namespace relaxflow::internal
{
  /// The entries of the subsection Output that coefficients refer to.
  class WallScales
  {
  public:
    WallScales(const Section &section, const Equation &equation);

    /// Collective.
    [[nodiscard]] ReferenceState
    reference_state(const Flow &flow) const;

    double area;
    double length;
    Point  moment_center;

  private:
    std::optional<ReferenceState> given_state;
  };

  /// The entries of Grid::boundary_names that are walls of a gas, with or without slip.
  std::vector<unsigned int>
  find_walls(const Flow &flow);

  /// The values on this process's faces of a wall.
  std::vector<WallValues>
  values_on(unsigned int boundary, const Flow &flow);

  /// What a gas does to a whole wall.
  struct Loads
  {
    /// Collective.
    Loads(std::span<const WallValues> faces,
          const WallScales           &scales,
          const ReferenceState       &reference,
          const Communicator         &communicator);

    /// By the names that they have in forces.csv, after that of the wall.
    [[nodiscard]] std::vector<std::pair<std::string, double>>
    by_name(unsigned int dimension) const;

    Point  force{};
    Point  viscous_force{};
    Point  moment{};
    double heat_flow = 0;

    double drag_coefficient;
    double friction_drag_coefficient;
    double lift_coefficient;
    double moment_coefficient; ///< Positive if it raises the nose.
  };

  /// Collective. The order of a wall's faces in 2-D.
  std::vector<Stretch>
  follow_wall(std::span<const WallValues> faces, const Communicator &communicator);

  /// Collective. Writes a row for each face to the table @p file, and the points where the flow
  /// turns as quantities whose names begin with @p prefix. Each of @p further_columns has a value
  /// for each face.
  void
  write_distribution(const std::string                                &file,
                     const std::string                                &prefix,
                     std::span<const WallValues>                       faces,
                     const std::map<std::string, std::vector<double>> &further_columns,
                     const ReferenceState                             &reference,
                     const Flow                                       &flow,
                     Results                                          &results);
} // namespace relaxflow::internal
