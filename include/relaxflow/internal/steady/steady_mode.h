#pragma once

#include <relaxflow/internal/mesh/mesh.h>
#include <relaxflow/internal/scheme/scheme.h>

namespace relaxflow::internal
{
  /// Thrown on all processes when a cycle is given up, as a long one would outlast the grace
  /// that a batch system allows. All is then as it was before the cycle.
  class CycleAbandoned : public std::exception
  {
  };

  /// Seeks the scheme's steady state by cycles of an implicit iteration, between which the
  /// time loop takes one step. Where cycles gain nothing, it leaves the flow to the time loop
  /// for ever longer spells, so that the worst case is little more than plain marching.
  class SteadyMode
  {
  public:
    /// The data of the case must not depend on time.
    SteadyMode(double tolerance, std::function<bool()> is_asked_to_stop);

    /// Collective. Whether the memory holds what cycles need on this mesh.
    [[nodiscard]] static bool
    fits_into_memory(const Mesh &mesh);

    /// Whether a cycle should precede the next step, in place of the usual adaptation.
    [[nodiscard]] bool
    is_due(const Progress &progress) const;

    /// Collective. Runs a cycle, and returns whether the mesh should now be fitted to the flow.
    [[nodiscard]] bool
    cycle(Scheme &scheme, const Equation &equation, const Mesh &mesh, double horizon);

    /// What a checkpoint must hold for a run to go on bit for bit. It is the same everywhere.
    [[nodiscard]] std::vector<double>
    memory() const;

    /// Takes up a memory(), which may be empty.
    void
    recall(std::span<const double> memory);

  private:
    /// Notes how the last cycle has turned out. Returns false if it is time to march.
    bool
    take_stock(const Progress &progress, std::uint64_t n_present_cells);

    double                tolerance;
    std::function<bool()> is_asked_to_stop;

    /// A few steps first round off the edges of the initial state.
    double next_step = 64;

    double pseudo_time;     ///< See CycleSetup.
    double n_cells     = 0; ///< Of the mesh of the last cycle.
    double record      = 0; ///< The lowest residual that cycles have reached on it.
    double n_stalls    = 0; ///< Cycles since that record.
    double n_fits_left = 4;
  };
} // namespace relaxflow::internal
