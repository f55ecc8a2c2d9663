#pragma once

#include <relaxflow/internal/input/case_file.h>

namespace relaxflow::internal
{
  struct ProblemSettings;

  /// As Section::choice(). A word that other programs use for a choice is refused with ours,
  /// which its spelling alone would not suggest.
  std::string
  choose_with_advice(const Section                  &section,
                     const Entry                    &entry,
                     const std::vector<std::string> &choices);

  /// Throws an InputError if a case names an input, but leaves out the `Type` that reads it.
  void
  require_types_of_inputs(const CaseFile &file);

  /// Warnings of what can be run, but is hardly meant.
  std::vector<std::string>
  likely_slips(const ProblemSettings &settings);
} // namespace relaxflow::internal
