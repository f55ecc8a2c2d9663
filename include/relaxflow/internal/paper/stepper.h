#pragma once

#include <relaxflow/internal/sweep/stepper.h>

namespace relaxflow::internal
{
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

  /// The part of the paper's schemes that is the same for all laws: what is exchanged when, and how
  /// a CellBatch maps to a Field. A Field has one form, which is the whole state.
  class PaperStepper : public Stepper
  {
  public:
    PaperStepper(const StepperSetup &setup, std::size_t n_components);

    [[nodiscard]] std::span<Pack>
    faces() final;

    void
    take_means() final;

    void
    equilibrate() final;

    StepResult
    advance(const StepParameters &step) final;

    void
    observe(const StepParameters &step, Field &field, BoundaryValues &boundary) final;

    bool
    convert(FieldForm form, Field &field) const final;

    void
    load(FieldForm form, const Field &field) final;

    /// @p means are those of the primitive variables over the whole domain.
    [[nodiscard]] virtual Variation
    variation(std::span<const double> means) const = 0;

    /// The boundary's solution half-way through a step from the present state.
    virtual void
    solve_boundary(const StepParameters &step, BoundaryValues &values) const = 0;

  protected:
    const Layout &layout;

  private:
    /// Advances the owned cells. The slopes of cells next to ghosts remain to be finished.
    virtual StepResult
    sweep_cells(const StepParameters &step) = 0;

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
    equilibrate_flux() = 0;

    /// For each direction of a Cartesian batch, the derivative of v across it, which steps
    /// have no need of. They go to their rows of a full gradient of v.
    virtual void
    cross_slopes(std::uint32_t batch, std::span<Pack> gradient) const = 0;

    Halo             &halo;
    const std::size_t n;

    /// For each Pack of a batch after those of q, its index in a Field's record.
    const std::vector<std::size_t> field_indices;

    const RowRange means;
    const RowRange slopes;
  };
} // namespace relaxflow::internal
