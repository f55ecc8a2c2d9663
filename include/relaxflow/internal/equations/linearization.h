#pragma once

#include <relaxflow/equation.h>

namespace relaxflow::internal
{
  /// The matrices of a law at one state, each row after row. They act on the increments of
  /// any one set of variables, since the paper's conditions are the same for all.
  struct Linearization
  {
    using Entries = std::vector<double>;

    Entries              entropy_hessian;
    std::vector<Entries> flux_jacobians;   ///< A_d, for each direction.
    std::vector<Entries> viscous_matrices; ///< B_de, at d * dimension + e.
  };

  /// An Equation that a user has defined, and that must say what its matrices are.
  class Linearizable
  {
  public:
    virtual ~Linearizable() = default;

    [[nodiscard]] virtual Linearization
    linearize(Equation::In q) const = 0;
  };

  /// The equation if it is a scalar law that a user has defined, and else null.
  inline const Linearizable *
  as_users_scalar_law(const Equation &equation)
  {
    return equation.n_components() == 1 ? dynamic_cast<const Linearizable *>(&equation) : nullptr;
  }
} // namespace relaxflow::internal
