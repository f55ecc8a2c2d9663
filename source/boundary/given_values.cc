#include <relaxflow/boundary_condition.h>
#include <relaxflow/plugins.h>

namespace relaxflow::internal
{
  namespace
  {
    using Closure = BoundaryCondition::Closure;

    /// A condition whose data are one expression for each primitive variable.
    template <Closure kind>
    class GivenValues : public BoundaryCondition
    {
    public:
      GivenValues(const Section &section, const Equation &equation)
        : values(section.expression(
            {"Values", "",
             "The primitive variables, as in Initial state, in x, y, z and t. For neumann, their "
             "derivatives along the outward normal, zero if blank."},
            equation.n_components()))
      {
        section.require(kind == Closure::neumann || !values.empty(), "Values",
                        "this type of boundary needs Values");
      }

      [[nodiscard]] Closure
      closure() const override
      {
        return kind;
      }

      void
      evaluate(const Location &location, const std::span<double> data) const override
      {
        for (unsigned int i = 0; !values.empty() && i < data.size(); ++i)
          data[i] = values(location.point, location.time, i);
      }

      [[nodiscard]] bool
      is_steady() const override
      {
        return values.empty() || !values.depends_on("t");
      }

    private:
      Expression values;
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
