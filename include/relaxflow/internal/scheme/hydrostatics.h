#pragma once

#include <relaxflow/internal/layout/layout.h>
#include <relaxflow/internal/sweep/stratification.h>

namespace relaxflow::internal
{
  /// Finds the Stratification of a gas on one mesh. doc/method.md has the formulas.
  class Hydrostatics
  {
  public:
    using Points = Vector<Pack, 3>;

    explicit Hydrostatics(const Layout &layout);

    /// For an owned batch, given rho g / p in all batches. Returns the weight of the gas over its
    /// pressure, in the form that the pressures on the sides balance.
    Points
    stratify(std::uint32_t batch, std::span<const Points> lapses, Stratification &result) const;

  private:
    struct Side
    {
      Points offset;        ///< From the cell's center.
      Points from_neighbor; ///< Zero on the boundary.
      Points area;          ///< Outwards, over the volume.
    };

    template <int dim>
    void
    measure();

    const Layout     &layout;
    LargeVector<Side> sides;
  };
} // namespace relaxflow::internal
