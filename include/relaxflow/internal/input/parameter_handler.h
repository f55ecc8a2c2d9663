#pragma once

#include <relaxflow/internal/input/reading.h>

#include <deal.II/base/parameter_handler.h>

// A case within the present subsection of a program's own ParameterHandler. Of the subsections that
// users name, it has those that `named` lists, such as `Boundary top`.
namespace relaxflow::internal
{
  /// Declares the entries, all with the value `default`: what that stands for may depend on other
  /// entries, as the type of a boundary does on the equation.
  void
  declare_entries(const Outline                  &outline,
                  const std::vector<std::string> &named,
                  dealii::ParameterHandler       &handler);

  /// The entries of declare_entries() that have been given another value.
  Document
  document_of(const Outline                  &outline,
              const std::vector<std::string> &named,
              const dealii::ParameterHandler &handler);
} // namespace relaxflow::internal
