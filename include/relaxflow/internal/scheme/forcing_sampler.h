#pragma once

#include <relaxflow/internal/scheme/scheme.h>
#include <relaxflow/internal/scheme/state_source.h>
#include <relaxflow/internal/sweep/stepper.h>

namespace relaxflow::internal
{
  /// Evaluates the boundary data and the source outside the kernels: once per mesh where they
  /// are steady, and else before each step.
  class ForcingSampler
  {
  public:
    ForcingSampler(const Layout                &layout,
                   const Equation              &equation,
                   const Source                &source,
                   std::unique_ptr<StateSource> state_source);

    /// Throws a RunError that says where, on this process alone, if the data are not physical.
    void
    sample(double time, const StepParameters &step, const BatchRows &cells);

    /// Brings the source up to date with a new state, at the time of the last sample.
    void
    follow(const BatchRows &cells);

    /// The time at which the source was sampled.
    [[nodiscard]] double
    source_time() const
    {
      return middle_time;
    }

    /// Null if no source depends on the state.
    [[nodiscard]] StateSource *
    state_source() const
    {
      return responsive.get();
    }

    [[nodiscard]] const Forcing &
    forcing() const
    {
      return values;
    }

  private:
    void
    sample_boundary(std::size_t batch, int stage, double time, const BatchRows &cells);

    void
    sample_source(double time);

    void
    check_source() const;

    const Layout   &layout;
    const Equation &equation;
    const Source   &source;

    const std::unique_ptr<StateSource> responsive;
    std::vector<Pack>
           given_source; ///< The part that does not depend on the state, if another does.
    double middle_time = 0;

    Forcing             values;
    bool                has_steady_values = false;
    std::vector<double> data;
    std::vector<double> inside;

    std::vector<BatchExpression> formula;
    std::vector<Vector<Pack, 3>> centers;
  };
} // namespace relaxflow::internal
