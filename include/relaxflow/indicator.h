#pragma once

#include <relaxflow/flow.h>

namespace relaxflow
{
  /// Says how fine the mesh should be. A case lists its indicators in
  /// `Refinement/Indicator`, and each cell gets the highest level that any of them asks for.
  /// Buffers, the budget of cells and the time to adapt are the library's concern.
  ///
  /// @code
  /// class Hot : public Indicator
  /// {
  /// public:
  ///   Hot(const Section &, const Equation &) {}
  ///
  ///   void
  ///   evaluate(const Flow &flow, unsigned int finest, std::span<Demand> demands) const override
  ///   {
  ///     for (std::size_t cell = 0; cell < demands.size(); ++cell)
  ///       if (flow.field.mean(cell)[0] > 2)
  ///         demands[cell].level = finest;
  ///   }
  /// };
  /// const Registration<Indicator, Hot> hot("hot", "Cells where the solution exceeds 2.");
  /// @endcode
  class Indicator
  {
  public:
    /// What one cell asks for.
    struct Demand
    {
      /// The Cell::level that it needs, which is rounded up. Fractions keep a mesh from
      /// changing to and fro: for cells smaller by a factor r, add log2(r) to the present
      /// level. The value may exceed the finest level; under a budget, low ones yield first.
      double level = 0;

      /// The cells within this distance of it need that level too.
      double reach = 0;
    };

    virtual ~Indicator() = default;

    /// Writes the @p demands of the owned cells, which start as zeros. @p finest is
    /// `Refinement/Levels`. All processes call it together, so it may communicate.
    virtual void
    evaluate(const Flow &flow, unsigned int finest, std::span<Demand> demands) const = 0;

    /// Whether what it marks can travel with the flow, and so needs a buffer.
    [[nodiscard]] virtual bool
    travels() const
    {
      return true;
    }
  };
} // namespace relaxflow
