#pragma once

#include <relaxflow/internal/scheme/scales.h>

namespace relaxflow::internal
{
  /// Chooses epsilon, a and the time step on one mesh, where the settings leave them open.
  /// doc/method.md derives the rules.
  class RelaxationChoice
  {
  public:
    /// Throws an InputError if the settings give no relaxation system on this mesh.
    RelaxationChoice(const SchemeSettings &settings,
                     const Equation       &equation,
                     const MeshScales     &mesh);

    [[nodiscard]] Relaxation
    relaxation(const FlowScales &flow, const Extremes &extremes) const;

    /// Infinite if nothing moves or diffuses.
    [[nodiscard]] double
    time_step(const Relaxation &relaxation, const Extremes &extremes) const;

    /// The longest step at which the relaxation system's waves are stable on any grid.
    [[nodiscard]] double
    stable_time_step(const Relaxation &relaxation, const Extremes &extremes) const;

    /// The longest step at which the safeguard is sure to keep states admissible.
    [[nodiscard]] double
    positive_time_step(const Extremes &extremes) const;

    /// The CFL number of a step.
    [[nodiscard]] double
    cfl(double time_step, const Relaxation &relaxation, const Extremes &extremes) const;

    [[nodiscard]] RelaxationReport
    report(const FlowScales &flow, const Extremes &extremes) const;

    /// What to change after this step has failed.
    [[nodiscard]] std::string
    advice(const StepParameters &step, const Extremes &extremes) const;

  private:
    [[nodiscard]] Relaxation
    automatic(const FlowScales &flow, const Extremes &extremes) const;

    [[nodiscard]] double
    model_error(const Relaxation &relaxation,
                const FlowScales &flow,
                const Extremes   &extremes) const;

    const SchemeSettings &settings;
    std::optional<Gas>    gas;
    bool                  is_users_scalar_law; ///< Its diffusion may vanish in places.
    MeshScales            mesh;
    std::optional<double> given_time;
  };
} // namespace relaxflow::internal
