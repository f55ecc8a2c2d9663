#include <relaxflow/errors.h>
#include <relaxflow/internal/base/registry.h>
#include <relaxflow/internal/base/text.h>

#include <dlfcn.h>

#include <map>
#include <utility>

namespace relaxflow::internal
{
  namespace
  {
    struct Plugin
    {
      std::string   name;
      std::string   description;
      PluginFactory factory;
    };

    /// For each interface, its plugins by their folded names.
    using Plugins = std::map<std::type_index, std::map<std::string, Plugin>>;

    struct Registry
    {
      Plugins     plugins;
      std::string refusal; ///< Why a registration failed, if one did.

      /// What was wrong with each library loaded; blank if nothing.
      std::map<void *, std::string> libraries;
    };

    Registry &
    registry()
    {
      static Registry instance;
      return instance;
    }

    std::string
    describe_build(const char *version, const unsigned int simd_width, const char *build_type)
    {
      return std::string("relaxflow ") + version + " (SIMD width " + std::to_string(simd_width) +
             ", " + build_type + ")";
    }

    std::size_t
    n_plugins()
    {
      std::size_t count = 0;
      for (const auto &interface : registry().plugins)
        count += interface.second.size();
      return count;
    }

    std::string
    loader_failure()
    {
      std::string message = dlerror();
      if (message.find("undefined symbol") != std::string::npos ||
          message.find("librelaxflow") != std::string::npos)
        return message + ". It was probably built for another version or another kind of "
                         "processor: rebuild it with "
                         "relaxflow " RELAXFLOW_VERSION " on this kind.";
      return message + ".";
    }
  } // namespace

  void
  register_plugin(const std::type_index interface,
                  const std::string    &name,
                  const std::string    &description,
                  PluginFactory         factory,
                  const char           *version,
                  const unsigned int    simd_width,
                  const char           *build_type) noexcept
  {
    const std::string theirs = describe_build(version, simd_width, build_type);
    const std::string ours =
      describe_build(RELAXFLOW_VERSION, RELAXFLOW_SIMD_WIDTH, RELAXFLOW_BUILD_TYPE);

    // Only an equation shares SIMD batches with the library. Wider ones may not run here at all.
    const bool has_fitting_width = interface == typeid(Equation)
                                     ? simd_width == RELAXFLOW_SIMD_WIDTH
                                     : simd_width <= RELAXFLOW_SIMD_WIDTH;

    auto &plugins = registry().plugins[interface];
    if (!has_fitting_width || describe_build(version, RELAXFLOW_SIMD_WIDTH, build_type) != ours)
      registry().refusal =
        "it was built for " + theirs + ", and this is " + ours + ". Rebuild it" +
        (has_fitting_width ? "." : " on this kind of processor, in a new build folder.");
    else if (!plugins.try_emplace(fold(name), Plugin{name, description, std::move(factory)}).second)
      registry().refusal = "the name " + in_quotes(name) + " is registered already.";
  }

  void
  load_plugins(const std::filesystem::path &library)
  {
    check_registrations();
    const auto failure = [&](const std::string &cause) {
      return InputError("cannot load the plugin '" + library.string() + "': " + cause);
    };

    // A library that is there already, as the program is linked to it, registers no more.
    const bool        was_present = dlopen(library.c_str(), RTLD_NOW | RTLD_NOLOAD) != nullptr;
    const Plugins     before      = registry().plugins;
    const std::size_t n_before    = n_plugins();

    // It is never closed, since the plugins that were made from it may live on.
    void *const handle = dlopen(library.c_str(), RTLD_NOW | RTLD_LOCAL);
    if (handle == nullptr)
      throw failure(loader_failure());

    std::string &fault = registry().libraries[handle];
    if (!was_present)
      {
        fault = std::exchange(registry().refusal, "");
        if (fault.empty() && n_plugins() == n_before)
          fault = "it registers nothing with relaxflow.";
      }
    if (!fault.empty())
      {
        registry().plugins = before;
        throw failure(fault);
      }
  }

  void
  check_registrations()
  {
    if (!registry().refusal.empty())
      throw InputError("A plugin of this program is refused: " + registry().refusal);
  }

  std::vector<std::string>
  plugin_names(const std::type_index interface)
  {
    std::vector<std::string> names;
    for (const auto &entry : registry().plugins[interface])
      names.push_back(entry.second.name);
    return names;
  }

  std::shared_ptr<void>
  make_plugin(const std::type_index interface,
              const std::string    &name,
              const Section        &section,
              const Equation       *equation)
  {
    const auto &plugins = registry().plugins[interface];
    const auto  make    = [&](const Plugin &plugin) {
      return plugin.factory(section.alternative(plugin.name, plugin.description), equation);
    };

    const auto chosen = plugins.find(fold(name));
    if (chosen == plugins.end())
      throw InputError("There is no plugin " + in_quotes(name) + ". " +
                       suggestion(name, plugin_names(interface)));

    std::shared_ptr<void> result = make(chosen->second);
    if (section.is_declaring())
      for (const auto &[key, plugin] : plugins)
        if (key != chosen->first)
          make(plugin);
    return result;
  }
} // namespace relaxflow::internal
