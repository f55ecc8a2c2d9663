#include <relaxflow/internal/base/text.h>
#include <relaxflow/internal/input/reading.h>

#include <algorithm>

namespace relaxflow::internal
{
  namespace
  {
    struct Definition
    {
      std::string name;
      std::string formula;
      Origin      origin;
    };

    std::vector<Definition>
    definitions_of(const Statement &setting)
    {
      const auto refusal = [&](const std::string &cause) {
        return setting.origin.error("Constants = " + in_quotes(setting.value) + ": " + cause);
      };

      std::vector<Definition> definitions;
      for (const std::string &part : split(unquote(setting.value), ",;"))
        {
          const std::string item   = unquote(part);
          const std::size_t equals = item.find('=');
          if (equals == std::string::npos)
            throw refusal(in_quotes(item) + " is not of the form name=value." +
                          (has_comma_between_digits(setting.value)
                             ? " A decimal comma is not allowed: write 0.5 for 0,5."
                             : ""));

          const std::string name = trim(item.substr(0, equals));
          if (!is_identifier(name))
            throw refusal(in_quotes(name) + " is not a name of letters, digits and '_'.");
          if (name == "x" || name == "y" || name == "z" || name == "t")
            throw refusal(in_quotes(name) + " is a variable, and cannot be a constant.");
          if (std::ranges::count(definitions, name, &Definition::name) > 0)
            throw refusal(in_quotes(name) + " is repeated.");
          if (definitions.size() == limits::constants)
            throw refusal("their number is above the limit of " +
                          std::to_string(limits::constants) + ".");
          definitions.push_back({name, trim(item.substr(equals + 1)), setting.origin});
        }
      return definitions;
    }

    /// A later setting changes the constants that it names, in their places, so that
    /// those which depend on them follow. A new one goes before the next that it names.
    void
    merge(const std::vector<Definition> &changes, std::vector<Definition> &definitions)
    {
      auto next = definitions.end();
      // NOLINTNEXTLINE(modernize-loop-convert): clang 14 cannot parse std::views::reverse.
      for (auto change = changes.rbegin(); change != changes.rend(); ++change)
        if (const auto old = std::ranges::find(definitions, change->name, &Definition::name);
            old != definitions.end())
          {
            *old = *change;
            next = std::min(next, old);
          }
        else
          next = definitions.insert(next, *change);
    }
  } // namespace

  void
  read_constants(Reading &reading)
  {
    const Path path{"Constants"};

    std::vector<Definition> definitions;
    for (const Statement &setting : reading.document->settings)
      if (key_of(setting.path) == key_of(path))
        {
          merge(definitions_of(setting), definitions);
          if (definitions.size() > limits::constants)
            throw setting.origin.error("the number of Constants is above the limit of " +
                                       std::to_string(limits::constants) + ".");
        }

    std::vector<std::string> texts;
    for (const auto &[name, formula, origin] : definitions)
      try
        {
          const double value      = evaluate_constant(formula, reading.constants);
          reading.constants[name] = value;
          texts.push_back(join({name, formula}, "="));
        }
      catch (const InputError &error)
        {
          throw origin.error("Constants: " + name + " = " + in_quotes(formula) + ": " +
                             error.what());
        }

    std::vector<std::string> meanings;
    for (const auto &[name, value] : reading.constants)
      meanings.push_back(name + "=" + to_text(value));

    Value &value  = reading.in_force.at(key_of(path));
    value.text    = join(texts, ", ");
    value.meaning = join(meanings, ", ");
  }
} // namespace relaxflow::internal
