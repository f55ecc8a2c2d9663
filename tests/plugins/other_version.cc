// Registers as a plugin does that was compiled against another build's config.h.
#include <relaxflow/initial_state.h>
#include <relaxflow/plugins.h>

namespace
{
  [[gnu::constructor]] void
  register_as_a_stranger()
  {
    relaxflow::internal::register_plugin(typeid(relaxflow::InitialState), "stranger", "", {},
                                         "0.0.1");
  }
} // namespace
