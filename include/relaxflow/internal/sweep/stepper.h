#pragma once

#include <relaxflow/internal/flux/step_parameters.h>
#include <relaxflow/internal/layout/layout.h>

namespace relaxflow
{
  struct BoundaryValues;
}

namespace relaxflow::internal
{
  /// Where the slopes of the next step come from.
  enum class Slopes
  {
    zero,    ///< DG0.
    central, ///< The neighbours' means.
    grp      ///< The faces' values at the end of the step.
  };

  /// The data of the case for the step being taken, with a Pack for each component.
  struct Forcing
  {
    /// For each boundary batch: after half the step, and after all of it.
    std::vector<Pack> boundary;

    /// For each batch of cells, ghosts included. Empty without a source.
    std::vector<Pack> source;
  };

  /// The share that the neighbours' means have in a GRP slope.
  ///
  /// Slopes from the faces alone close the jumps between cells, and the less a wave moves in a
  /// step, the less is left to damp it. That lets sound grow in the wide cells of a graded mesh,
  /// and in any cell where the viscosity is small.
  struct SlopeBlend
  {
    [[nodiscard]] Pack
    share(const Pack &inverse_width) const
    {
      return 0.35 * (1. - spared_width * inverse_width);
    }

    /// Cells of this width keep the paper's slopes. Zero if none do.
    double spared_width;
  };

  struct StepperSetup
  {
    const Layout         &layout;
    const Forcing        &forcing;
    Slopes                slopes;
    std::optional<double> limiter_parameter;
    double                limiter_tolerance;

    std::optional<SlopeBlend> blend;
  };

  /// What limits the time step, over this process's cells and boundary data.
  struct Extremes
  {
    double wave_speed    = 0;
    double diffusivity   = 0;
    bool   is_admissible = true;
  };

  struct StepResult
  {
    Extremes extremes;
    double   safeguarded_faces = 0; ///< A face between two processes counts half on each.
  };

  /// Integrals over this process's cells, for each primitive variable q.
  struct Variation
  {
    std::vector<double> deviation;          ///< (q - its mean)^2
    std::vector<double> gradient;           ///< |grad q|^2
    std::vector<double> curvature;          ///< (The second difference of q)^2
    std::vector<double> diffusive_gradient; ///< nu |grad q|^2
    std::vector<double> moving_gradient;    ///< |u|^2 |grad q|^2
    double              diffusivity = 0;    ///< nu
    double              flow_speed  = 0;    ///< |u|^2
  };

  /// The state of one process and the loops over it. This is the thin interface behind which
  /// the kernels are compiled for each equation, dimension and kind of grid. No function
  /// communicates.
  class Stepper
  {
  public:
    virtual ~Stepper() = default;

    /// Batch after batch, each with rows of one Pack for each component: q, w, v for each
    /// direction, the gradient of q, and the slopes of v. See CellBatch.
    [[nodiscard]] virtual std::span<Pack>
    state() = 0;

    /// Advances the owned cells. The slopes of cells next to ghosts remain to be finished.
    virtual StepResult
    sweep(const StepParameters &step) = 0;

    /// Whether the ghosts' means must arrive before finish_slopes().
    [[nodiscard]] virtual bool
    slopes_need_neighbors() const = 0;

    virtual void
    finish_slopes() = 0;

    /// Sets q from w.
    virtual void
    update_primitives() = 0;

    /// Sets all slopes from the neighbours' means.
    virtual void
    reconstruct_slopes() = 0;

    /// Sets v = f - G.
    virtual void
    equilibrate() = 0;

    [[nodiscard]] virtual Extremes
    extremes() const = 0;

    /// @p means are those of the primitive variables over the whole domain.
    [[nodiscard]] virtual Variation
    variation(std::span<const double> means) const = 0;

    /// The boundary's solution half-way through a step from the present state.
    virtual void
    solve_boundary(const StepParameters &step, BoundaryValues &values) const = 0;

    /// For each direction of a Cartesian batch, the derivative of v across it, which steps
    /// have no need of. They go to their rows of a full gradient of v.
    virtual void
    cross_slopes(std::uint32_t batch, std::span<Pack> gradient) const = 0;
  };
} // namespace relaxflow::internal
