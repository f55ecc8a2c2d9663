#include <relaxflow/internal/input/entry_text.h>

#include <algorithm>

namespace relaxflow
{
  using namespace internal;

  namespace
  {
    /// Declares an entry, has @p parse read its value, and puts that in force.
    template <typename Parse>
    auto
    read(const Section::Implementation &section,
         const Entry                   &entry,
         const std::string             &form,
         const Parse                   &parse)
    {
      Reading   &reading = *section.reading;
      const Path path    = extended(section.path, entry.name);
      if (reading.is_declaring || section.outline->find_entry(entry.name) == nullptr)
        section.outline->declare(entry, form, section.alternative);

      const Statement *setting =
        reading.is_declaring ? nullptr : reading.document->find_setting(path);
      EntryText input{reading, setting, setting != nullptr ? setting->value : entry.default_value};
      try
        {
          auto result = parse(input);
          if (!reading.is_declaring)
            reading.in_force[key_of(path)] = {path, {entry, form, {}}, input.text, input.meaning};
          return result;
        }
      catch (const InputError &error)
        {
          // A blank default is how an entry asks for a value.
          if (reading.is_declaring && entry.default_value.empty())
            return decltype(parse(input)){};
          throw reading.error(path, error.what());
        }
    }

    Expression
    checked(const Expression               &function,
            const unsigned int              n_components,
            const std::vector<std::string> &variables)
    {
      if (const std::string names = join(variables, ", ");
          names != "x, y, z, t" && names != "x, y, z")
        throw InputError("this entry depends on " + names + ", and needs a formula.");
      if (function.n_components() != n_components)
        throw InputError("it has " + std::to_string(function.n_components()) +
                         " components, and must have " + std::to_string(n_components) + ".");
      return function;
    }

    void
    warn_of_hidden_constants(const Formula &formula, const Statement &setting, Reading &reading)
    {
      for (const std::string &variable : formula.variables)
        if (reading.constants.contains(variable))
          reading.warnings.insert(setting.origin.label() + ": in " + join(setting.path, "/") +
                                  ", " + in_quotes(variable) +
                                  " is the entry's own variable, not the constant of that name.");
    }
  } // namespace

  Section::Section(std::shared_ptr<Implementation> implementation)
    : implementation(std::move(implementation))
  {
  }

  unsigned int
  Section::dimension() const
  {
    return implementation->reading->dimension;
  }

  bool
  Section::is_declaring() const
  {
    return implementation->reading->is_declaring;
  }

  Section
  Section::subsection(const std::string &name) const
  {
    auto child     = std::make_shared<Implementation>(*implementation);
    child->outline = &child->outline->declare_subsection(name, false);
    child->path.push_back(name);
    return Section(child);
  }

  Section
  Section::alternative(const std::string &name, const std::string &description) const
  {
    auto same                         = std::make_shared<Implementation>(*implementation);
    same->alternative                 = name;
    same->outline->alternatives[name] = description;
    return Section(same);
  }

  std::vector<std::string>
  Section::named_subsections(const std::string &kind) const
  {
    const Outline &named = implementation->outline->declare_subsection(kind, true);
    if (is_declaring())
      return {"NAME"};
    return implementation->reading->instances(implementation->path, named);
  }

  double
  Section::real(const Entry &entry, const Range &range) const
  {
    return read(*implementation, entry, describe_range("number", range),
                [&](EntryText &input) { return parse_real(input, range); });
  }

  std::optional<double>
  Section::optional_real(const Entry &entry, const Range &range) const
  {
    const std::string form =
      describe_range("number", range) + (entry.default_value.empty() ? ", or blank" : ", or auto");
    return read(*implementation, entry, form, [&](EntryText &input) -> std::optional<double> {
      if (input.value().empty() || same_name(input.value(), "auto"))
        return std::nullopt;
      return parse_real(input, range);
    });
  }

  std::vector<double>
  Section::reals(const Entry &entry, const Range &range) const
  {
    return read(*implementation, entry, describe_range("numbers", range), [&](EntryText &input) {
      return parse_each(split_list(input.value(), ","), ", ", input,
                        [&](EntryText &item) { return parse_real(item, range); });
    });
  }

  std::uint64_t
  Section::count(const Entry &entry, const Range &range) const
  {
    return read(*implementation, entry, describe_range("whole number", range),
                [&](EntryText &input) { return parse_count(input, range); });
  }

  std::vector<std::uint64_t>
  Section::counts(const Entry &entry, const Range &range) const
  {
    return read(*implementation, entry, describe_range("whole numbers", range),
                [&](EntryText &input) {
                  return parse_each(split_list(input.value(), ","), ", ", input,
                                    [&](EntryText &item) { return parse_count(item, range); });
                });
  }

  Point
  Section::point(const Entry &entry) const
  {
    return read(*implementation, entry, "point", parse_point);
  }

  std::vector<Point>
  Section::points(const Entry &entry) const
  {
    return read(*implementation, entry, "points, separated by ;", [](EntryText &input) {
      return parse_each(split_list(input.value(), ";"), "; ", input, parse_point);
    });
  }

  bool
  Section::flag(const Entry &entry) const
  {
    return read(*implementation, entry, "true or false", [](EntryText &input) {
      const std::string word    = fold(input.value());
      const bool        is_true = word == "true" || word == "yes" || word == "on" || word == "1";
      if (!is_true && word != "false" && word != "no" && word != "off" && word != "0")
        throw InputError("it must be true or false.");
      input.text = input.meaning = is_true ? "true" : "false";
      return is_true;
    });
  }

  std::string
  Section::text(const Entry &entry) const
  {
    return read(*implementation, entry, "text", parse_text);
  }

  std::vector<std::string>
  Section::list(const Entry &entry) const
  {
    return read(*implementation, entry, "list", [](EntryText &input) {
      return parse_each(split_list(input.value(), ","), ", ", input, parse_text);
    });
  }

  std::string
  Section::choice(const Entry &entry, const std::vector<std::string> &choices) const
  {
    return read(*implementation, entry, "one of: " + join(choices, ", "),
                [&](EntryText &input) { return parse_choice(input, choices); });
  }

  std::vector<std::string>
  Section::choices(const Entry &entry, const std::vector<std::string> &choices) const
  {
    return read(*implementation, entry, "any of: " + join(choices, ", "), [&](EntryText &input) {
      auto chosen = parse_each(split_list(input.value(), ",;"), ", ", input,
                               [&](EntryText &item) { return parse_choice(item, choices); });
      input.text  = input.meaning;
      return chosen;
    });
  }

  std::filesystem::path
  Section::input_file(const Entry &entry) const
  {
    return read(*implementation, entry, "file", parse_file);
  }

  std::vector<std::filesystem::path>
  Section::input_files(const Entry &entry) const
  {
    return read(*implementation, entry, "files", [](EntryText &input) {
      // Quotes enclose the whole list, unless they hold a file with a comma in its path.
      std::error_code ignored;
      const bool      is_one_file = std::filesystem::exists(input.value(), ignored);
      auto files = parse_each(split_list(is_one_file ? input.text : input.value(), ","), ", ",
                              input, parse_file);
      std::erase(files, std::filesystem::path());

      std::vector<std::string> names(files.begin(), files.end());
      for (std::string &name : names)
        if (name.find_first_of(",(") != std::string::npos)
          name = join({"\"", name, "\""}, "");
      input.text = join(names, ", ");
      return files;
    });
  }

  Expression
  Section::expression(const Entry                    &entry,
                      const unsigned int              n_components,
                      const std::vector<std::string> &variables,
                      const std::vector<std::string> &further_variables) const
  {
    const std::string form =
      variables.empty()
        ? "numbers, with semicolons"
        : (n_components == 1 ? "expression in " : "expressions in ") + join(variables, ", ");
    return read(*implementation, entry, form, [&](EntryText &input) {
      if (input.setting != nullptr && !input.setting->function.empty())
        return checked(input.setting->function, n_components, variables);

      const std::string value = input.value();
      if (value.empty() || (entry.default_value == "auto" && same_name(value, "auto")))
        return Expression();

      const bool               is_array = input.setting != nullptr && input.setting->is_array;
      std::vector<std::string> parts    = split_list(value, is_array ? ",;" : ";");
      if (is_array)
        input.text = join(parts, "; ");
      if (input.setting == nullptr)
        fit_length(parts, n_components, "component", ";", input);

      const std::vector<Formula> formulas = parse_each(parts, "; ", input, [&](EntryText &item) {
        Formula formula =
          translate(item.text, variables, item.reading.constants, further_variables);
        if (item.setting != nullptr)
          warn_of_hidden_constants(formula, *item.setting, *implementation->reading);
        item.meaning = formula.text;
        return formula;
      });
      fit_length(parts, n_components, "component", ";", input);
      // A further variable keeps its place in the list even if no formula can name it.
      std::vector<std::string> all = variables;
      for (const std::string &name : further_variables)
        all.push_back(
          std::ranges::any_of(formulas,
                              [&](const Formula &each) { return each.variables.contains(name); }) &&
              std::ranges::count(all, name) == 0
            ? name
            : "unused_" + std::to_string(all.size()));
      return compile(formulas, all);
    });
  }

  void
  Section::require(const bool condition, const std::string &name, const std::string &reason) const
  {
    if (condition || is_declaring())
      return;
    const Path &path = implementation->path;
    throw implementation->reading->error(name.empty() ? path : extended(path, name), reason);
  }
} // namespace relaxflow
