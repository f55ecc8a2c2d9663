#pragma once

#include <relaxflow/plugins.h>

#include <vector>

namespace relaxflow::internal
{
  /// Loads a shared library, once, and keeps its plugins. Throws an InputError if it cannot
  /// be loaded, was built for another relaxflow, repeats a name, or registers nothing.
  void
  load_plugins(const std::filesystem::path &library);

  /// Throws an InputError if a registration in the program itself was refused.
  void
  check_registrations();

  /// The names registered for an interface, in alphabetical order.
  std::vector<std::string>
  plugin_names(std::type_index interface);

  /// Makes the plugin @p name from @p section. While declaring, it also makes every other
  /// plugin of the interface, so that their entries are known.
  std::shared_ptr<void>
  make_plugin(std::type_index    interface,
              const std::string &name,
              const Section     &section,
              const Equation    *equation);

  template <typename Interface>
  std::shared_ptr<Interface>
  make_plugin(const std::string &name, const Section &section, const Equation *equation)
  {
    return std::static_pointer_cast<Interface>(
      make_plugin(typeid(Interface), name, section, equation));
  }
} // namespace relaxflow::internal
