#include <relaxflow/internal/base/registry.h>
#include <relaxflow/internal/base/text.h>
#include <relaxflow/internal/mesh/revolution.h>
#include <relaxflow/internal/output/formats.h>
#include <relaxflow/internal/scheme/boundary_data.h>
#include <relaxflow/internal/scheme/diagnosis.h>
#include <relaxflow/internal/simulation/boundaries.h>
#include <relaxflow/internal/simulation/slips.h>

#include <algorithm>
#include <cmath>

namespace relaxflow::internal
{
  namespace
  {
    std::shared_ptr<const BoundaryCondition>
    read_condition(const Section &section, const Equation &equation)
    {
      const std::vector<std::string> types = plugin_names(typeid(BoundaryCondition));
      const Entry                    type{"Type", equation.description().gas ? "wall" : "dirichlet",
                       "The condition. The default is a wall for a gas, and else dirichlet."};
      return make_plugin<BoundaryCondition>(choose_with_advice(section, type, types), section,
                                            &equation);
    }

  } // namespace

  BoundarySettings::BoundarySettings(const std::string &name,
                                     const Section     &top,
                                     const Equation    &equation)
    : name(name)
    , section(top.subsection("Boundary " + name))
    , on(section.text({"On", "", "For a part of a side, the name of that side."}))
    , where(section.expression(
        {"Where", "",
         "The part has the side's faces at whose centres this is not zero; all if it is blank. "
         "Where parts overlap, the first counts."},
        1,
        {"x", "y", "z"}))
    , condition(read_condition(section, equation))
  {
    if (same_name(on, name))
      on.clear();
    section.require(where.empty() || !on.empty(), "Where",
                    "a part of a side needs a name of its own, and On to name the side");
  }

  std::vector<const BoundarySettings *>
  match_boundaries(const std::vector<BoundarySettings> &settings,
                   const Mesh                          &mesh,
                   const Section                       &top)
  {
    const std::vector<std::string> &names = mesh.grid().boundary_names;
    for (const BoundarySettings &boundary : settings)
      boundary.section.require(
        std::ranges::any_of(names,
                            [&](const auto &name) { return same_name(name, boundary.name); }),
        "",
        "the mesh has no side of this name that is not periodic. " +
          (names.empty() ? "" : suggestion(boundary.name, names) + ' ') +
          "A part of a side needs the entry On.");

    const std::vector<std::uint64_t>      n_faces = mesh.count_boundary_faces();
    std::vector<const BoundarySettings *> matched;
    for (std::size_t i = 0; i < names.size(); ++i)
      {
        const auto find = [&](const std::string BoundarySettings::*entry) {
          return std::ranges::find_if(
            settings, [&](const auto &boundary) { return same_name(boundary.*entry, names[i]); });
        };
        const auto own  = find(&BoundarySettings::name);
        const auto part = find(&BoundarySettings::on);
        top.require(own != settings.end() || (part != settings.end() && n_faces[i] == 0), "",
                    (part == settings.end() ? "the side " : "a remainder of the side ") +
                      in_quotes(names[i]) + " has no boundary condition. Add a subsection " +
                      in_quotes("Boundary " + names[i]) + ", or make the side periodic.");
        matched.push_back(own != settings.end() ? &*own : &*part);
      }
    return matched;
  }

  void
  check_boundary_data(const std::span<const BoundarySettings *const> boundaries,
                      const Equation                                &equation,
                      const Grid                                    &grid,
                      const std::span<const double>                  means)
  {
    std::vector<double> interior(equation.n_components());
    std::vector<double> data(interior.size());
    for (const BoundaryFace &face : grid.boundary_faces)
      {
        const BoundarySettings &boundary = *boundaries[face.boundary];
        using enum BoundaryCondition::Closure;
        if (is_on_axis(grid, face) &&
            boundary.condition->closure() !=
              (equation.description().vector_component ? symmetry : neumann))
          boundary.section.require(false, "Type",
                                   "this boundary lies on the axis at " +
                                     position_text(face.center, 2) +
                                     ", so it must be a symmetry there");
        equation.to_primitive(
          means.subspan(std::size_t{face.cell} * equation.n_components(), equation.n_components()),
          interior);
        std::ranges::fill(data, 0.);
        boundary.condition->evaluate({face.center, face.normal, 0, interior}, data);
        if (const auto fault = fault_of(boundary.condition->closure(), data, equation);
            !fault.empty())
          boundary.section.require(
            false, "", std::string(fault) + " at " + position_text(face.center, grid.dimension));
      }
  }
} // namespace relaxflow::internal
