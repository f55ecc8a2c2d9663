#pragma once

#include <relaxflow/internal/mesh/mesh.h>

namespace relaxflow::internal
{
  /// The derivative of a function of the cells' values, whose results in a cell depend on cells at
  /// most three faces away, as split grp's do. Cells that share no result get one color, and one
  /// difference quotient serves them all. Vectors hold the owned cells' values, cell after cell.
  class ColoredJacobian
  {
  public:
    /// Collective. Writes the results for some arguments.
    using Function = std::function<void(std::span<const double>, std::span<double>)>;

    struct Sizes
    {
      int n_arguments; ///< In each cell.
      int n_results;
    };

    /// Collective. Differentiates at @p x, with respect to x / @p scales.
    ColoredJacobian(const Mesh             &mesh,
                    Sizes                   sizes,
                    const Function         &function,
                    std::span<const double> x,
                    std::span<const double> scales);
    ~ColoredJacobian();

    /// Collective. The derivative of the sum of the results times their @p weights.
    void
    multiply_transposed(std::span<const double> weights, std::span<double> product) const;

  private:
    struct Implementation;
    std::unique_ptr<Implementation> implementation;
  };
} // namespace relaxflow::internal
