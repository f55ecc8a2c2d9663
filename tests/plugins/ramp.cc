#include <relaxflow/initial_state.h>
#include <relaxflow/plugins.h>

namespace
{
  using namespace relaxflow;

  class Ramp : public InitialState
  {
  public:
    Ramp(const Section &section, const Equation & /*equation*/)
      : slope(section.real({"Slope", "1", "The derivative of each variable along x."}))
    {
    }

    void
    evaluate(const Point &point, const std::span<double> values) const override
    {
      for (double &value : values)
        value = 1 + slope * point[0];
    }

  private:
    double slope;
  };

  const Registration<InitialState, Ramp> ramp("ramp", "Each variable rises linearly along x.");
} // namespace
