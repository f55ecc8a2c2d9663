#pragma once

#include <relaxflow/grid.h>

#include <memory>
#include <span>
#include <string>

namespace relaxflow
{
  namespace internal
  {
    class BatchExpression;
  }

  /// A formula from the case file, with one or more components. Section makes them.
  /// Copies share one parser, so an expression is for one thread.
  class Expression
  {
  public:
    /// The parsed form.
    class Implementation;

    /// An empty expression: the entry was left blank.
    Expression() = default;

    /// Wraps a parsed formula.
    explicit Expression(std::shared_ptr<Implementation> implementation);

    /// Whether the entry was left blank.
    [[nodiscard]] bool
    empty() const;

    /// The number of parts separated by semicolons.
    [[nodiscard]] unsigned int
    n_components() const;

    /// Whether any component uses the variable.
    [[nodiscard]] bool
    depends_on(const std::string &variable) const;

    /// One component of an expression in x, y, z and t.
    [[nodiscard]] double
    operator()(const Point &point, double time, unsigned int component = 0) const;

    /// One component, with the variables in the order in which they were declared.
    [[nodiscard]] double
    evaluate(std::span<const double> variables, unsigned int component = 0) const;

  private:
    friend class internal::BatchExpression;

    std::shared_ptr<Implementation> implementation;
  };
} // namespace relaxflow
