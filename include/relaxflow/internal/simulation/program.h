#pragma once

#include <string>
#include <vector>

namespace relaxflow::internal
{
  /// The program `relaxflow`. MPI must be running. Returns the exit status.
  int
  run_program(const std::vector<std::string> &arguments);
} // namespace relaxflow::internal
