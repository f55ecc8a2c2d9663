#pragma once

#include <relaxflow/internal/output/wall_loads.h>
#include <relaxflow/output.h>

namespace relaxflow::internal
{
  /// wall-NAME.csv and forces.csv.
  class Walls : public Output
  {
  public:
    Walls(const Section &section, const Equation &equation);

    void
    check(const Flow &flow, const Results &results) const override;

    void
    write(const Flow &flow, Results &results) const override;

    /// The quantity for one of WallValues::coefficients() at one of the #probes.
    [[nodiscard]] static std::string
    probe_quantity(std::size_t probe, std::size_t coefficient);

    const WallScales         scales;
    const std::vector<Point> probes;

  private:
    Section section;
  };
} // namespace relaxflow::internal
