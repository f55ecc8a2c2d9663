#pragma once

#include <relaxflow/internal/output/checkpoints.h>
#include <relaxflow/internal/simulation/case.h>

namespace relaxflow::internal
{
  /// What gives the numbers in a checkpoint their meaning: the equation and the base mesh.
  CheckpointDescription::Texts
  identity_of(const ProblemSettings &problem, const CaseFile &file, const Mesh &mesh);

  /// Throws an InputError that names the difference if the checkpoint has another identity.
  void
  check_identity(const Checkpoint &checkpoint, const CheckpointDescription::Texts &identity);

  /// Throws an InputError that names the difference if the case cannot go on from the checkpoint.
  void
  check_resumable(const Checkpoint &checkpoint, const Case &setup, const Mesh &mesh);

  /// A sentence for each entry that bears on the solution and has changed since the checkpoint.
  std::vector<std::string>
  changes_since(const Checkpoint &checkpoint, const Case &setup);

  /// Whether what the run that wrote a checkpoint had learnt of its flow holds for this case.
  bool
  has_same_flow(const Checkpoint &checkpoint, const Case &setup);

  /// The method of the run that wrote a checkpoint.
  MethodName
  method_of(const Checkpoint &checkpoint, const Equation &equation);
} // namespace relaxflow::internal
