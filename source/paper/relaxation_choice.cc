#include <relaxflow/internal/equations/linearization.h>
#include <relaxflow/internal/paper/relaxation_choice.h>

#include <iomanip>
#include <sstream>

namespace relaxflow::internal
{
  namespace
  {
    // The constants of the automatic choice. doc/method.md says what bounds each.

    /// The viscosity that the model may add is this times U h^2 / l, of the form that a scheme
    /// of second order adds anyway...
    constexpr double convective_share = 0.0022;

    /// ... plus this times nu h^2 / l^2, but in a gas, whose corners and leading edges are
    /// never resolved, no more than the largest share of nu.
    constexpr double diffusive_share = 0.25;
    constexpr double largest_share   = 0.0125;

    /// The most of G that is left to the model's own viscosity.
    constexpr double largest_credit = 0.2;

    /// The largest epsilon, over h^2 / nu.
    constexpr double diffusive_time = 0.5;

    /// a over the speed of the gas, at least.
    constexpr double speed_margin = 1.1;

    /// The share of the stable time step that is taken.
    constexpr double safety = 0.9;

    /// The same for the waves of the flow itself, whose shocks overshoot at longer steps.
    constexpr double convective_safety = 0.6;

    /// A gas's thermal wave disturbs the pressure on the faces in proportion to the CFL number.
    constexpr double largest_gas_cfl = 0.5;

    /// Sound, which moves no matter, still has an error of discretisation.
    constexpr double smallest_speed_ratio = 0.01;

    /// A model error above this share of the physical viscosity draws a warning.
    constexpr double large_model_error = 0.1;

    /// The faces damp jumps of the fields that do not diffuse at the speed s^2 / a, for
    /// waves of speed s. This a makes that as fast as the fastest wave of the relaxation
    /// system, sqrt(a^2 + viscous_square), and no faster.
    double
    balanced_speed(const double wave_speed, const double viscous_square)
    {
      const double square = wave_speed * wave_speed;
      return square > 0
               ? square * sqrt(2 / (viscous_square + std::hypot(viscous_square, 2 * square)))
               : 0;
    }

    /// A gas's diffusivity, the larger of those of its sound and its heat, over mu / rho.
    double
    diffusivity_ratio(const Gas &gas)
    {
      return max(4. / 3, gas.gamma / gas.prandtl_number);
    }

    /// The share of G that the model's own viscosity stands in for, if that is @p share_of_nu
    /// times the gas's diffusivity.
    double
    viscous_credit(const double share_of_nu, const Gas &gas)
    {
      // Conduction loses the same share as the stress, but gains only Pr times as much.
      return min(share_of_nu * diffusivity_ratio(gas) * min(2 * gas.prandtl_number, 1.),
                 largest_credit);
    }

    std::string
    rounded(const double value)
    {
      std::ostringstream text;
      text << std::setprecision(3) << value;
      return text.str();
    }
  } // namespace

  RelaxationChoice::RelaxationChoice(const SchemeSettings &settings,
                                     const Equation       &equation,
                                     const MeshScales     &mesh)
    : settings(settings)
    , gas(equation.description().gas)
    , is_users_scalar_law(as_users_scalar_law(equation) != nullptr)
    , mesh(mesh)
  {
    const double mu = equation.description().viscosity;
    settings.section.require(
      settings.relaxation_speed != 0 || (equation.n_components() == 1 && mu > 0),
      "Relaxation speed", "it may be zero only for a viscous scalar equation; use auto");
    if (settings.relaxation_time.empty())
      return;
    given_time = settings.relaxation_time.evaluate(std::array{mu, mesh.smallest_width});
    settings.section.require(*given_time > 0 && std::isfinite(*given_time), "Relaxation time",
                             "it is " + rounded(*given_time) + " for mu = " + rounded(mu) +
                               " and h = " + rounded(mesh.smallest_width) +
                               ", but must be positive; use auto");
  }

  Relaxation
  RelaxationChoice::automatic(const FlowScales &flow, const Extremes &extremes) const
  {
    const double s  = extremes.wave_speed;
    const double nu = is_users_scalar_law ? extremes.diffusivity : flow.diffusivity;
    const double u  = max(flow.speed_ratio, smallest_speed_ratio) * s;

    // DG0 has no slopes by which to measure the flow, and its error is of first order.
    const bool   is_first_order = settings.method == SchemeSettings::Method::upwind_dg0;
    const double error =
      settings.model_error_factor * flow.resolution * (is_first_order ? 1 : flow.resolution);

    const double share_of_nu =
      gas ? min(diffusive_share * error, largest_share * settings.model_error_factor)
          : diffusive_share * error;
    const double allowed = convective_share * error * u * flow.length + share_of_nu * nu;
    if (allowed == 0) // Nothing moves or diffuses, so any epsilon will do.
      return {0, 1, 0};

    // This is balanced_speed() for epsilon = allowed / a^2. Where viscosity dominates, the
    // damping may be faster, and a^4 half as large.
    const double dominance = 1 / (1 + pow(20 * allowed / max(nu, 1e-9 * allowed), 2));
    const double a =
      max(min(speed_margin * u, s), s * pow(allowed / (allowed + (1 + dominance) * nu), 0.25));
    const double time =
      1 / (a * a / allowed + nu / (diffusive_time * error * flow.length * flow.length));
    if (is_users_scalar_law) // A face at a front may diffuse far more than its cells.
      return {a, time, 0};

    const double fastest_square = a * a + nu / time;
    // Most of epsilon follows the local diffusivity, so that all waves are about as fast. The
    // rest keeps it positive without diffusion, and is all of it if there is none anywhere.
    const double inviscid = a * a / fastest_square;
    Relaxation   result{a, time * max(inviscid * inviscid, 1e-12), (1 + inviscid) / fastest_square};

    // Along the stream, the model adds only epsilon (a^2 - u^2).
    if (gas && !settings.relaxation_speed && settings.method == SchemeSettings::Method::imex_grp)
      result.viscous_share =
        1 - viscous_credit(time * (a * a - u * u) / allowed * share_of_nu, *gas);
    return result;
  }

  Relaxation
  RelaxationChoice::relaxation(const FlowScales &flow, const Extremes &extremes) const
  {
    Relaxation result =
      given_time
        ? Relaxation{max(min(speed_margin * flow.speed_ratio, 1.) * extremes.wave_speed,
                         balanced_speed(extremes.wave_speed, flow.diffusivity / *given_time)),
                     *given_time, 0}
        : automatic(flow, extremes);
    // Where the diffusion vanishes, a alone carries v. This is a quarter of a front's speed.
    if (is_users_scalar_law)
      result.speed = max(result.speed, 0.25 * extremes.diffusivity / flow.length);
    result.speed = settings.relaxation_speed.value_or(result.speed);
    return result;
  }

  double
  RelaxationChoice::stable_time_step(const Relaxation &relaxation, const Extremes &extremes) const
  {
    // A jump in the mass flux moves the face's density by 1 / a, and with it the pressure, which
    // damps the jump at the speed R T / a.
    const double s       = extremes.wave_speed;
    const double damping = gas ? s * s / (gas->gamma * relaxation.speed) : 0;
    return 2 /
           (mesh.surface_ratio * max({relaxation.fastest_wave(extremes.diffusivity), s, damping}));
  }

  double
  RelaxationChoice::positive_time_step(const Extremes &extremes) const
  {
    return 1 / (mesh.surface_ratio * extremes.wave_speed);
  }

  double
  RelaxationChoice::time_step(const Relaxation &relaxation, const Extremes &extremes) const
  {
    if (settings.cfl)
      return *settings.cfl * mesh.smallest_width / relaxation.fastest_wave(extremes.diffusivity);

    const double stable = stable_time_step(relaxation, extremes);
    double       step =
      min(safety * stable, convective_safety * 2 / (mesh.surface_ratio * extremes.wave_speed));
    if (gas)
      step = min(step, largest_gas_cfl * mesh.smallest_width * mesh.surface_ratio / 2 * stable);
    // Forward Euler with central slopes is stable only thanks to its dissipation.
    return settings.method == SchemeSettings::Method::upwind_dg1 ? step / 3 : step;
  }

  double
  RelaxationChoice::cfl(const double      time_step,
                        const Relaxation &relaxation,
                        const Extremes   &extremes) const
  {
    const double fastest = relaxation.fastest_wave(extremes.diffusivity);
    return fastest > 0 ? time_step * fastest / mesh.smallest_width : 0;
  }

  double
  RelaxationChoice::model_error(const Relaxation &relaxation,
                                const FlowScales &flow,
                                const Extremes   &extremes) const
  {
    const double viscosity = flow.diffusivity / (gas ? diffusivity_ratio(*gas) : 1);
    const double speed     = max(relaxation.speed, flow.speed_ratio * extremes.wave_speed);
    const double time      = relaxation.time_at(flow.diffusivity);
    if (viscosity == 0)
      return std::numeric_limits<double>::quiet_NaN();
    // The second part is the lag of the viscous flux behind a decaying feature.
    return time * speed * speed / viscosity +
           time * flow.diffusivity / (flow.length * flow.length) * (flow.resolution < 1 ? 1 : 0);
  }

  RelaxationReport
  RelaxationChoice::report(const FlowScales &flow, const Extremes &extremes) const
  {
    const Relaxation chosen = relaxation(flow, extremes);
    const double     step   = time_step(chosen, extremes);
    RelaxationReport report{chosen.time_at(flow.diffusivity),    chosen.speed,
                            cfl(step, chosen, extremes),         step,
                            model_error(chosen, flow, extremes), {}};

    const Relaxation advised = automatic(flow, extremes);
    if ((given_time || settings.relaxation_speed) &&
        report.model_error > max(large_model_error, 2 * model_error(advised, flow, extremes)))
      report.warnings.push_back(
        "The model error is " + rounded(100 * report.model_error) +
        " % of the physical viscosity. Relaxation time = " +
        rounded(report.relaxation_time * large_model_error / 2 / report.model_error) +
        " makes it " + rounded(50 * large_model_error) + " %; or use auto.");

    // Viscosity adds to a^2 in every field of a scalar law, but not in a gas's density.
    const double u     = flow.speed_ratio * extremes.wave_speed;
    const double sound = extremes.wave_speed - u;
    const double needed_square =
      gas ? u * u + sound * sound / gas->gamma
          : extremes.wave_speed * extremes.wave_speed - flow.diffusivity / report.relaxation_time;
    if (settings.relaxation_speed && chosen.speed * chosen.speed < needed_square)
      report.warnings.push_back(
        "Relaxation speed = " + rounded(chosen.speed) +
        " breaks the subcharacteristic condition, which a = " + rounded(extremes.wave_speed) +
        " meets. Enough viscosity can keep such a run stable; or use auto.");

    if (settings.cfl && step > 1.5 * stable_time_step(chosen, extremes))
      report.warnings.push_back(
        "CFL = " + rounded(*settings.cfl) + " is likely to be unstable. Use " +
        rounded(cfl(safety * stable_time_step(chosen, extremes), chosen, extremes)) + ", or auto.");
    return report;
  }

  std::string
  RelaxationChoice::advice(const StepParameters &step, const Extremes &extremes) const
  {
    const double safe_step =
      safety * min(stable_time_step(step.relaxation, extremes), positive_time_step(extremes));
    if (settings.cfl && step.time_step > safe_step)
      return "Set Scheme/CFL to auto, or to at most " +
             rounded(cfl(safe_step, step.relaxation, extremes)) + ".";
    if (settings.cfl || settings.relaxation_speed || given_time)
      return "Set CFL, Relaxation time and Relaxation speed in subsection Scheme to auto.";
    return std::string("Check the source and the boundary data there, or refine the mesh") +
           (settings.limiter_parameter ? "." : ", or set Scheme/Limiter to minmod.");
  }
} // namespace relaxflow::internal
