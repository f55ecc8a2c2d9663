#pragma once

#include <relaxflow/internal/layout/schedule.h>

namespace relaxflow::internal
{
  /// What a method does in each stage of a sweep. Ranges and single indices are those of batches
  /// in the lists of the Schedule.
  template <typename Policy>
  concept SweepPolicy = requires(Policy policy, std::size_t stage, std::uint32_t b)
  {
    policy.prepare(stage); // Whatever the stage's faces need of their cells.
    policy.solve_faces(b, b);
    policy.solve_hanging(b);
    policy.solve_boundary(b);
    policy.update(stage, b, b);
  };

  /// Takes a method once through the mesh, so that the state passes through the cache once.
  template <SweepPolicy Policy>
  void
  sweep(const Schedule &schedule, Policy &policy)
  {
    Schedule::Stage done;
    for (std::size_t s = 0; s < schedule.stages.size(); ++s)
      {
        const Schedule::Stage &stage = schedule.stages[s];
        policy.prepare(s);
        policy.solve_faces(done.faces, stage.faces);
        for (std::uint32_t b = done.hanging; b < stage.hanging; ++b)
          policy.solve_hanging(b);
        for (std::uint32_t b = done.boundary; b < stage.boundary; ++b)
          policy.solve_boundary(b);
        policy.update(s, done.cells, stage.cells);
        done = stage;
      }
  }
} // namespace relaxflow::internal
