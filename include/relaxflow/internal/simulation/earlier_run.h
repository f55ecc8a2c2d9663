#pragma once

#include <relaxflow/initial_state.h>
#include <relaxflow/internal/mesh/mesh.h>

namespace relaxflow::internal
{
  /// Collective. Gives the means of the conserved variables on the owned cells of a mesh.
  using MeanSampler = std::function<std::vector<double>(const Mesh &)>;

  bool
  is_earlier_run(const InitialState &state);

  /// Collective. If @p state is an `earlier run`, loads that run's last checkpoint, which is kept
  /// for as long as the result is; otherwise the result is empty. Throws an InputError.
  MeanSampler
  open_earlier_run(const InitialState &state,
                   const Equation     &equation,
                   const Communicator &communicator);
} // namespace relaxflow::internal
