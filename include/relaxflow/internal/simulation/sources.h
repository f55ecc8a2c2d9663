#pragma once

#include <relaxflow/initial_state.h>
#include <relaxflow/internal/base/communicator.h>
#include <relaxflow/internal/scheme/source.h>

namespace relaxflow::internal
{
  /// The sources of the subsection Physics.
  class SourceSettings
  {
  public:
    SourceSettings(const Section                             &physics,
                   std::shared_ptr<const Equation>            equation,
                   Expression                                 exact_solution,
                   const std::shared_ptr<const InitialState> &initial_state);

    [[nodiscard]] bool
    depends_on_time() const;

    /// Collective. Derives the source from the exact solution, if the case asks for that.
    [[nodiscard]] Source
    on(const Grid &grid, const Communicator &communicator) const;

  private:
    std::shared_ptr<const Equation> equation;
    Expression                      exact_solution;
    Section                         physics;
    bool                            is_derived;
    Source                          source;
  };
} // namespace relaxflow::internal
