#pragma once

#include <relaxflow/internal/input/batch_expression.h>
#include <relaxflow/internal/scheme/scheme.h>
#include <relaxflow/internal/sweep/stepper.h>

namespace relaxflow::internal
{
  /// Evaluates the boundary data and the source outside the kernels: once per mesh where they
  /// are steady, and else before each step.
  class ForcingSampler
  {
  public:
    /// Writes a cell's primitive variables.
    using Interior = std::function<void(std::uint32_t cell, std::span<double>)>;

    ForcingSampler(const Layout &layout, const Equation &equation, const Source &source);

    /// Throws a RunError that says where, on this process alone, if the data are not physical.
    void
    sample(double time, const StepParameters &step, const Interior &interior);

    [[nodiscard]] const Forcing &
    forcing() const
    {
      return values;
    }

  private:
    void
    sample_boundary(std::size_t batch, int stage, double time, const Interior &interior);

    void
    sample_source(double time);

    /// Returns whether all values are finite.
    bool
    sample_formula(double time);

    const Layout   &layout;
    const Equation &equation;
    const Source   &source;

    Forcing             values;
    bool                has_steady_values = false;
    std::vector<double> data;
    std::vector<double> inside;

    std::vector<BatchExpression> formula;
    std::vector<Vector<Pack, 3>> centers;
  };
} // namespace relaxflow::internal
