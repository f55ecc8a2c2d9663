#pragma once

#include <relaxflow/internal/adaptivity/settings.h>
#include <relaxflow/internal/mesh/mesh.h>
#include <relaxflow/internal/scheme/scheme.h>

namespace relaxflow::internal
{
  class Marking;

  /// Keeps the mesh in step with the flow.
  ///
  /// Changing the mesh costs as much as a hundred time steps, and looking at the flow about
  /// five. So it looks often enough that no wave can cross the margin around a feature, and
  /// changes the mesh only when a margin is used up or much is to be saved.
  ///
  /// With a goal, it only gives the first mesh its Region, and carries out marks.
  ///
  /// All but is_due() and memory() are collective.
  class Adaptivity
  {
  public:
    /// The mesh must outlive it. Throws an InputError if the settings do not suit the mesh.
    Adaptivity(AdaptivitySettings settings, Mesh &mesh);

    /// Adapts the mesh to the initial state. @p sample starts the scheme on the present mesh.
    void
    start(Scheme &scheme, const std::function<void()> &sample);

    /// Whether update() should precede the next step.
    [[nodiscard]] bool
    is_due(const Progress &progress) const;

    /// Looks at the flow, and adapts if that is needed. Returns whether the mesh has changed.
    bool
    update(Scheme &scheme);

    /// Adapts until the mesh is the one that the flow asks for, as a refinement study does
    /// with one more level. Returns whether it has changed.
    bool
    fit(Scheme &scheme);

    /// Allows one more level, and forgets the looks so far.
    void
    add_level();

    /// Carries out the owned cells' marks, and moves the scheme to the new mesh if there is one.
    bool
    apply(std::vector<Mark> marks, Scheme &scheme);

    /// What a checkpoint must hold for a run to go on bit for bit. It is the same everywhere.
    [[nodiscard]] std::vector<double>
    memory() const;

    /// Takes up a memory(). After an empty one, an update is due at once.
    void
    recall(std::span<const double> memory);

  private:
    /// Evaluates the indicators, and sets the time of the next look.
    [[nodiscard]] Marking
    look(const Scheme &scheme);

    /// Settled marks within the budget.
    [[nodiscard]] std::vector<Mark>
    plan(const Marking &marking);

    AdaptivitySettings settings;
    Mesh              &mesh;
    std::uint64_t      budget = 0;

    double next_time = 0;
    double next_step = 0;
    double n_looks   = 0; ///< Since the mesh changed.
    double cutback   = 0; ///< The levels by which the budget lowers all demands.
  };
} // namespace relaxflow::internal
