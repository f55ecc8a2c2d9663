#include <relaxflow/boundary_condition.h>
#include <relaxflow/internal/base/text.h>
#include <relaxflow/plugins.h>

namespace relaxflow::internal
{
  namespace
  {
    Expression
    read_temperature(const Section &section)
    {
      const Entry entry{"Temperature", "adiabatic",
                        "The wall's temperature, in x, y, z and t. If `adiabatic` or blank, the "
                        "wall passes the Heat flux instead."};
      return same_name(section.text(entry), "adiabatic") ? Expression()
                                                         : section.expression(entry, 1);
    }

    class Wall : public BoundaryCondition
    {
    public:
      Wall(const Section &section, const Equation &equation)
        : velocity(section.expression({"Velocity", "",
                                       "The wall's velocity, in x, y, z and t; blank for a wall at "
                                       "rest. A normal component blows or sucks."},
                                      section.dimension()))
        , temperature(read_temperature(section))
        , heat_flux(section.expression(
            {"Heat flux", "",
             "The heat that enters the gas, per area and time, in x, y, z and t; blank for none."},
            1))
      {
        const Equation::Description &facts = equation.description();
        section.require(facts.vector_component.has_value(), "Type",
                        "this equation has no velocity, and so no walls; use dirichlet or neumann");
        section.require(facts.gas || (velocity.empty() && temperature.empty() && heat_flux.empty()),
                        "Type", "only the walls of a gas can move or be heated; use dirichlet");
        section.require(temperature.empty() || heat_flux.empty(), "Heat flux",
                        "a wall has either a temperature or a heat flux");
      }

      [[nodiscard]] Closure
      closure() const override
      {
        return temperature.empty() ? Closure::wall : Closure::isothermal_wall;
      }

      void
      evaluate(const Location &location, const std::span<double> data) const override
      {
        for (unsigned int d = 0; !velocity.empty() && d < velocity.n_components(); ++d)
          data[1 + d] = velocity(location.point, location.time, d);
        if (const Expression &thermal = temperature.empty() ? heat_flux : temperature;
            !thermal.empty())
          data.back() = thermal(location.point, location.time);
      }

      [[nodiscard]] bool
      is_steady() const override
      {
        const auto varies = [](const Expression &e) {
          return !e.empty() && e.depends_on("t");
        };
        return !varies(velocity) && !varies(temperature) && !varies(heat_flux);
      }

    private:
      Expression velocity;
      Expression temperature;
      Expression heat_flux;
    };

    const Registration<BoundaryCondition, Wall>
      wall("wall",
           "No slip, by the one-sided GRP: fixed or moving, adiabatic, heated or isothermal.");
  } // namespace
} // namespace relaxflow::internal
