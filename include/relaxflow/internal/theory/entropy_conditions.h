#pragma once

#include <relaxflow/flow.h>

// The conditions under which Chen and Li's construction holds: their Definition 2.1 and
// Proposition 2.2.
namespace relaxflow::internal
{
  enum class Condition
  {
    finite,
    hyperbolic,
    convex_entropy,
    entropy_flux,
    symmetric_diffusion,
    positive_diffusion,
    closed_forms, ///< That a system's own bounds of speed and diffusivity hold.
  };

  /// What the conditions say of one state.
  struct Verdict
  {
    std::vector<Condition> failures;

    /// The least a for which B + epsilon (a^2 I - A x A) is dissipative, if nothing fails.
    double least_relaxation_speed = 0;
  };

  Verdict
  judge(const Equation &equation, Equation::In q, double relaxation_time);

  /// The verdicts on a flow, in words.
  struct ConditionReport
  {
    /// For each condition on the equation that fails, a sentence with a state at which it does.
    std::vector<std::string> failures;

    /// Whether one of them leaves the equation without a solution to compute.
    bool is_ill_posed = false;

    /// The largest of Verdict::least_relaxation_speed.
    double least_relaxation_speed = 0;
  };

  /// Judges the states of the cells and the boundary: the extreme ones, and about
  /// @p n_samples more on each process. Collective.
  ConditionReport
  check_conditions(const Flow &flow, double relaxation_time, std::size_t n_samples);
} // namespace relaxflow::internal
