#pragma once

#include <relaxflow/internal/simulation/command_line.h>
#include <relaxflow/internal/simulation/run.h>

namespace relaxflow::internal
{
  /// The folder of a run within the directory of its series.
  std::string
  level_name(unsigned int level);

  /// Collective. Throws an InputError if the series that @p command asks for cannot be run to its
  /// end. @p first is the mesh of its first run.
  void
  check_series(const CommandLine &command, const Case &setup, const Mesh &first);

  /// Collective. The runs of `--convergence` or `--study`, and their table.
  Summary::Status
  run_series(Environment &environment, const CommandLine &command, const Case &setup);
} // namespace relaxflow::internal
