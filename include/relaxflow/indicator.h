#pragma once

#include <relaxflow/flow.h>
#include <relaxflow/plugins.h>

#include <cmath>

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
      /// A cell is refined if #level exceeds its own by more than this, and is not coarsened
      /// while #level exceeds its parent's at all. So the mesh does not change to and fro.
      static constexpr double hysteresis = 0.25;

      /// The demand for cells that are @p ratio times smaller than one of @p present_level.
      static Demand
      smaller_by(const double ratio, const unsigned int present_level)
      {
        return {present_level + std::log2(ratio) + hysteresis};
      }

      /// The Cell::level that it needs. It may be a fraction, and exceed the finest level:
      /// under a budget of cells, the low demands yield first.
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
