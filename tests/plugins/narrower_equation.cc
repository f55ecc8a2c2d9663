// Registers as an equation does that was compiled for a processor with fewer SIMD lanes.
#include <relaxflow/plugins.h>

namespace
{
  [[gnu::constructor]] void
  register_as_narrower()
  {
    relaxflow::internal::register_plugin(typeid(relaxflow::Equation), "stranger", "", {},
                                         RELAXFLOW_VERSION, RELAXFLOW_SIMD_WIDTH / 2);
  }
} // namespace
