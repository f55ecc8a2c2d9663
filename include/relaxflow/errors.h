#pragma once

#include <stdexcept>

namespace relaxflow
{
  /// The case cannot be run as written. The program ends with status 2.
  class InputError : public std::runtime_error
  {
  public:
    using std::runtime_error::runtime_error;
  };

  /// A run that had started cannot go on. The program ends with status 1.
  class RunError : public std::runtime_error
  {
  public:
    using std::runtime_error::runtime_error;
  };
} // namespace relaxflow
