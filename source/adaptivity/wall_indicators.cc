#include <relaxflow/indicator.h>
#include <relaxflow/internal/base/text.h>
#include <relaxflow/internal/mesh/geometry.h>

#include <algorithm>
#include <cmath>

namespace relaxflow::internal
{
  namespace
  {
    /// An indicator for the cells on some named boundaries.
    class WallIndicator : public Indicator
    {
    public:
      explicit WallIndicator(const Section &section)
        : section(section)
        , names(section.list({"Walls", "", "The boundaries to refine; if blank, all walls."}))
      {
      }

      void
      evaluate(const Flow &flow, const unsigned int finest, std::span<Demand> demands) const final
      {
        const std::vector<bool> is_chosen = chosen_boundaries(flow);
        for (std::size_t i = 0; i < flow.grid.boundary_faces.size(); ++i)
          if (const BoundaryFace &face = flow.grid.boundary_faces[i]; is_chosen[face.boundary])
            {
              const double height =
                dot(face.center - flow.grid.cells[face.cell].center, face.normal);
              const Demand asked = demand(flow, i, height, finest);
              Demand      &all   = demands[face.cell];
              all = {std::max(all.level, asked.level), std::max(all.reach, asked.reach)};
            }
      }

      [[nodiscard]] bool
      travels() const final
      {
        return false;
      }

    private:
      /// For the cell on a boundary @p face, whose center is at @p height above it.
      [[nodiscard]] virtual Demand
      demand(const Flow &flow, std::size_t face, double height, unsigned int finest) const = 0;

      [[nodiscard]] std::vector<bool>
      chosen_boundaries(const Flow &flow) const
      {
        const std::vector<std::string> &all = flow.grid.boundary_names;
        std::vector<bool>               is_chosen(all.size());
        for (std::size_t i = 0; i < all.size(); ++i)
          is_chosen[i] = names.empty() && flow.conditions[i]->is_wall();
        for (const std::string &name : names)
          {
            const auto found =
              std::ranges::find_if(all, [&](auto &other) { return same_name(name, other); });
            section.require(found != all.end(), "Walls",
                            "there is no boundary " + in_quotes(name) + ". " +
                              suggestion(name, all));
            is_chosen[found - all.begin()] = true;
          }
        section.require(std::count(is_chosen.begin(), is_chosen.end(), true) > 0, "Indicator",
                        "the case has no wall; name the boundaries to refine in Walls");
        return is_chosen;
      }

      Section                  section;
      std::vector<std::string> names;
    };

    class WallDistance : public WallIndicator
    {
    public:
      WallDistance(const Section &section, const Equation & /*equation*/)
        : WallIndicator(section)
        , distance(section.real({"Wall distance", "0",
                                 "The cells on the Walls, and within this distance of them, get "
                                 "the finest level."},
                                non_negative))
      {
      }

    private:
      [[nodiscard]] Demand
      demand(const Flow & /*flow*/,
             std::size_t /*face*/,
             const double       height,
             const unsigned int finest) const override
      {
        return {static_cast<double>(finest), distance - 2 * height};
      }

      double distance;
    };

    class YPlus : public WallIndicator
    {
    public:
      YPlus(const Section &section, const Equation &equation)
        : WallIndicator(section)
        , target(section.real(
            {"Y plus", "1", "The largest y+ for the center of a cell on the Walls."}, positive))
      {
        section.require(equation.description().gas && equation.description().viscosity > 0,
                        "Indicator", "y plus needs the Navier-Stokes equations with a viscosity");
      }

    private:
      [[nodiscard]] Demand
      demand(const Flow       &flow,
             const std::size_t face,
             const double      height,
             unsigned int /*finest*/) const override
      {
        const BoundaryFace &wall = flow.grid.boundary_faces[face];
        const unsigned int  n    = flow.field.n_components();
        const auto          q    = std::span(flow.boundary.primitive).subspan(face * n, n);
        const auto          flux = std::span(flow.boundary.flux).subspan(face * n, n);

        // The flux of momentum, less what the mass carries through a porous wall.
        Point traction{};
        for (unsigned int d = 0; d < flow.grid.dimension; ++d)
          traction[d] = flux[1 + d] - flux[0] * q[1 + d];
        const Point  shear = traction - dot(traction, wall.normal) * wall.normal;
        const double y_plus =
          height * std::sqrt(q[0] * std::sqrt(dot(shear, shear))) / flow.equation.viscosity(q);
        return Demand::smaller_by(y_plus / target, flow.grid.cells[wall.cell].level);
      }

      double target;
    };

    const Registration<Indicator, WallDistance> wall_distance("wall distance",
                                                              "The cells near a wall.");
    const Registration<Indicator, YPlus>        y_plus("y plus",
                                                       "Wall cells until they meet a target y+.");
  } // namespace
} // namespace relaxflow::internal
