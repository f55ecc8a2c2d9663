#include <relaxflow/internal/equations/linearization.h>
#include <relaxflow/internal/scheme/scheme.h>

#include <cmath>

namespace relaxflow::internal
{
  namespace
  {
    SchemeSettings::Method
    read_method(const Section &section)
    {
      using Method           = SchemeSettings::Method;
      const std::string name = section.choice(
        {"Method", "imex grp",
         "imex grp is of second order in space and time. upwind dg0 and upwind dg1, the paper's "
         "examples 1 and 2, are of first order in time, and of first and second order in space."},
        {"imex grp", "upwind dg0", "upwind dg1"});
      if (name == "imex grp")
        return Method::imex_grp;
      return name == "upwind dg0" ? Method::upwind_dg0 : Method::upwind_dg1;
    }

    /// Whether this is a user's scalar law whose f' is not linear, and so may rise and fall.
    bool
    may_have_composite_waves(const Equation &equation)
    {
      const Linearizable *law = as_users_scalar_law(equation);
      if (law == nullptr)
        return false;

      for (const double size : {1e-2, 1., 1e2, 1e4, 1e6})
        for (unsigned int d = 0; d < equation.description().dimension; ++d)
          {
            const auto speed = [&](const double u) {
              return law->linearize(std::array{size * u}).flux_jacobians[d][0];
            };
            const double bend = speed(-1) - 2 * speed(1) + speed(3);
            if (!(std::abs(bend) <= 1e-3 * (std::abs(speed(-1)) + std::abs(speed(3)))))
              return true;
          }
      return false;
    }

    std::optional<double>
    read_limiter(const Section &section, const Equation &equation)
    {
      const std::string limiter = section.choice(
        {"Limiter", "minmod",
         "minmod keeps shocks free of oscillations; none is more accurate at smooth extrema."},
        {"minmod", "none"});
      const double alpha =
        section.real({"Limiter parameter", may_have_composite_waves(equation) ? "1.3" : "2",
                      "alpha of the minmod limiter: a slope is at most alpha times the difference "
                      "to either neighbour, over the cell's width. For a scalar law whose Flux is "
                      "not quadratic, the default is 1.3."},
                     {.lower = 0, .upper = 2});
      return limiter == "minmod" ? std::optional(alpha) : std::nullopt;
    }
  } // namespace

  SchemeSettings::SchemeSettings(const Section &section, const Equation &equation)
    : section(section)
    , method(read_method(section))
    , relaxation_time(section.expression(
        {"Relaxation time", "auto",
         "epsilon: auto, or an expression in mu and h, the smallest cell width."},
        1,
        {"mu", "h"}))
    , relaxation_speed(
        section.optional_real({"Relaxation speed", "auto", "a: auto, or a number."}, non_negative))
    , cfl(section.optional_real({"CFL", "auto",
                                 "The time step, times the fastest speed of the relaxation system, "
                                 "over the smallest cell width: auto, or a number."},
                                positive))
    , model_error_factor(
        section.real({"Model error factor", "1",
                      "Scales the model error that the automatic epsilon and a allow. A tenth of "
                      "it takes two to three times as many steps."},
                     positive))
    , limiter_parameter(read_limiter(section, equation))
    , limiter_tolerance(
        section
          .optional_real({"Limiter tolerance", "auto",
                          "The limiter spares a gas's changes across a cell whose Reynolds number "
                          "is below this, as viscosity resolves them. auto is 2 with the automatic "
                          "Relaxation time, and else 0, the paper's minmod."},
                         non_negative)
          .value_or(relaxation_time.empty() ? 2 : 0))
  {
  }
} // namespace relaxflow::internal
