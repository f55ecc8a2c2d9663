// Registers as a plugin does that was compiled for a processor with fewer SIMD lanes.
#include <relaxflow/initial_state.h>
#include <relaxflow/plugins.h>

#include <algorithm>

namespace
{
  class Constant : public relaxflow::InitialState
  {
  public:
    void
    evaluate(const relaxflow::Point & /*point*/, const std::span<double> q) const override
    {
      std::ranges::fill(q, 7);
    }
  };

  [[gnu::constructor]] void
  register_as_narrower()
  {
    relaxflow::internal::register_plugin(
      typeid(relaxflow::InitialState), "seven", "",
      [](auto &&...) {
        return std::shared_ptr<relaxflow::InitialState>(std::make_shared<Constant>());
      },
      RELAXFLOW_VERSION, RELAXFLOW_SIMD_WIDTH / 2);
  }
} // namespace
