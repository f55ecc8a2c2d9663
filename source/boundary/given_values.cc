#include <relaxflow/boundary_condition.h>
#include <relaxflow/internal/boundary/profile.h>
#include <relaxflow/plugins.h>

namespace relaxflow::internal
{
  namespace
  {
    using Closure = BoundaryCondition::Closure;

    /// A condition whose data are the primitive variables, from expressions or a table.
    template <Closure kind>
    class GivenValues : public BoundaryCondition
    {
    public:
      GivenValues(const Section &section, const Equation &equation)
        : values(
            section,
            {"Profile", "",
             "A CSV file with columns for some of x, y, z and time and for the primitive "
             "variables. It replaces the Values of the variables that it has."},
            equation,
            section.expression(
              {"Values", "",
               "The primitive variables, as in Initial state, in x, y, z and t. For neumann, their "
               "derivatives along the outward normal, zero if blank."},
              equation.n_components()))
      {
        section.require(kind == Closure::neumann || !values.empty(), "Values",
                        "this type of boundary needs Values or a Profile");
      }

      [[nodiscard]] Closure
      closure() const override
      {
        return kind;
      }

      void
      evaluate(const Location &location, const std::span<double> data) const override
      {
        values.evaluate(location.point, location.time, data);
      }

      [[nodiscard]] bool
      is_steady() const override
      {
        return !values.depends_on_time();
      }

    private:
      Profile values;
    };

    template <Closure kind>
    using Offer = Registration<BoundaryCondition, GivenValues<kind>>;

    const Offer<Closure::dirichlet>
      dirichlet("dirichlet", "All variables take the Values, by the one-sided GRP.");
    const Offer<Closure::neumann>
      neumann("neumann", "All normal derivatives take the Values, by the one-sided GRP.");
    const Offer<Closure::inflow>
                                  inflow("inflow",
                                         "A subsonic gas takes the velocity and the temperature of the Values, a supersonic "
                                                                     "one all of them. Other equations: as far field.");
    const Offer<Closure::outflow> outflow("outflow",
                                          "A subsonic gas takes the pressure of the Values, a "
                                          "supersonic one nothing. Other equations: as far field.");
    const Offer<Closure::far_field>
      far_field("far field", "Incoming waves carry the Values, and outgoing ones leave.");
  } // namespace
} // namespace relaxflow::internal
