#include <relaxflow/internal/base/text.h>
#include <relaxflow/internal/input/reading.h>

#include <algorithm>
#include <cmath>

namespace relaxflow
{
  using namespace internal;

  namespace
  {
    /// An entry while it is being read.
    struct Input
    {
      const Reading   &reading;
      const Statement *setting; ///< Null for a default.
      std::string      text;    ///< To be put in force; a parser may improve it.
      std::string      meaning = {};

      [[nodiscard]] std::string
      value() const
      {
        return unquote(text);
      }
    };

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
      Input input{reading, setting, setting != nullptr ? setting->value : entry.default_value};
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

    std::string
    describe(const std::string &noun, const Range &range)
    {
      std::vector<std::string> bounds;
      if (std::isfinite(range.lower))
        bounds.push_back((range.excludes_lower ? " > " : " >= ") + to_text(range.lower));
      if (std::isfinite(range.upper))
        bounds.push_back(" <= " + to_text(range.upper));
      return noun + join(bounds, " and");
    }

    std::vector<std::string>
    items(const std::string &text, const std::string_view separators)
    {
      std::vector<std::string> parts = split(text, separators);
      if (parts.size() > limits::list_length)
        throw InputError("the length of the list is above the limit of " +
                         std::to_string(limits::list_length) + ".");
      for (std::string &part : parts)
        part = unquote(part);
      return parts;
    }

    /// Reads each part of a list, and makes its meaning from theirs.
    template <typename Parse>
    auto
    parse_each(const std::vector<std::string> &parts,
               const std::string_view          separator,
               Input                          &input,
               const Parse                    &parse)
    {
      std::vector<decltype(parse(input))> values;
      std::vector<std::string>            meanings;
      for (const std::string &part : parts)
        {
          Input item{input.reading, input.setting, part};
          values.push_back(parse(item));
          meanings.push_back(item.meaning);
        }
      input.meaning = join(meanings, separator);
      return values;
    }

    double
    parse_real(Input &input, const Range &range)
    {
      const double value = evaluate_constant(input.value(), input.reading.constants);
      input.meaning      = to_text(value);
      if (value < range.lower || value > range.upper ||
          (range.excludes_lower && value == range.lower))
        throw InputError("it must be " + describe("a number", range) + ", but is " +
                         (value < 0 && range.lower == 0 ? "negative: " : "") + input.meaning + ".");
      return value;
    }

    std::uint64_t
    parse_count(Input &input, const Range &range)
    {
      // Beyond this, a double does not hold every whole number.
      constexpr double largest = 9007199254740992.;

      const double value   = parse_real(input, range);
      const double nearest = std::round(value);
      if (value < 0 || std::abs(value - nearest) > 1e-14 * nearest)
        throw InputError("it must be a whole number that is not negative, but is " + input.meaning +
                         ".");
      if (value > largest)
        throw InputError(input.meaning + " is above the limit of " + to_text(largest) + ".");
      const auto count = static_cast<std::uint64_t>(nearest);
      input.meaning    = std::to_string(count);
      return count;
    }

    /// Checks the number of @p parts. A default is cut or repeated to fit.
    void
    fit(std::vector<std::string> &parts,
        const std::size_t         size,
        const std::string        &noun,
        const std::string        &separator,
        Input                    &input)
    {
      if (parts.size() == size)
        return;
      if (input.setting == nullptr && !parts.empty())
        {
          parts.resize(size, std::string(parts.back()));
          input.text = join(parts, separator + " ");
          return;
        }
      throw InputError("expected " + std::to_string(size) + " " + noun +
                       (size == 1 ? "" : "s, separated by '" + separator + "'") +
                       " (Dimension is " + std::to_string(input.reading.dimension) +
                       "), but found " + std::to_string(parts.size()) + "." +
                       (parts.size() > size && has_comma_between_digits(input.text)
                          ? " A decimal comma is not allowed: write 0.5 for 0,5."
                          : ""));
    }

    Point
    parse_point(Input &input)
    {
      std::vector<std::string> parts = items(input.value(), ",");
      if (input.value().find(';') != std::string::npos)
        throw InputError("coordinates are separated by ',', and decimals by a point.");
      fit(parts, input.reading.dimension, "coordinate", ",", input);

      Point point{};
      std::ranges::copy(
        parse_each(parts, ", ", input, [](Input &item) { return parse_real(item, {}); }),
        point.begin());
      return point;
    }

    std::string
    parse_text(Input &input)
    {
      return input.meaning = input.value();
    }

    std::string
    parse_choice(Input &input, const std::vector<std::string> &choices)
    {
      // As in Navier-Stokes, far_field and farfield.
      const auto joined = [](std::string name) {
        for (const char *joint : {" ", "-", "_", "\u2013"})
          name = replace_all(std::move(name), joint, "");
        return fold(name);
      };

      const std::string value = input.value();
      auto found = std::ranges::find(choices, fold(value), [](const auto &c) { return fold(c); });
      if (found == choices.end())
        found = std::ranges::find(choices, joined(value), joined);
      if (found != choices.end())
        return input.text = input.meaning = *found;

      const std::string nearest = nearest_name(value, choices);
      throw InputError("unknown choice " + in_quotes(value) + ". " +
                       (nearest.empty() ? "" : "Did you mean " + in_quotes(nearest) + "? ") +
                       "The choices are: " + join(choices, ", ") + ".");
    }

    std::filesystem::path
    parse_file(Input &input)
    {
      if (input.setting == nullptr || input.value().empty())
        return parse_text(input);
      const Reading &reading = input.reading;
      return input.text      = input.meaning =
               reading.document->locate(input.value(), input.setting->origin, reading.communicator);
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
    return read(*implementation, entry, describe("number", range),
                [&](Input &input) { return parse_real(input, range); });
  }

  std::optional<double>
  Section::optional_real(const Entry &entry, const Range &range) const
  {
    const std::string form =
      describe("number", range) + (entry.default_value.empty() ? ", or blank" : ", or auto");
    return read(*implementation, entry, form, [&](Input &input) -> std::optional<double> {
      if (input.value().empty() || same_name(input.value(), "auto"))
        return std::nullopt;
      return parse_real(input, range);
    });
  }

  std::vector<double>
  Section::reals(const Entry &entry, const Range &range) const
  {
    return read(*implementation, entry, describe("numbers", range), [&](Input &input) {
      return parse_each(items(input.value(), ","), ", ", input,
                        [&](Input &item) { return parse_real(item, range); });
    });
  }

  std::uint64_t
  Section::count(const Entry &entry, const Range &range) const
  {
    return read(*implementation, entry, describe("whole number", range),
                [&](Input &input) { return parse_count(input, range); });
  }

  std::vector<std::uint64_t>
  Section::counts(const Entry &entry, const Range &range) const
  {
    return read(*implementation, entry, describe("whole numbers", range), [&](Input &input) {
      return parse_each(items(input.value(), ","), ", ", input,
                        [&](Input &item) { return parse_count(item, range); });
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
    return read(*implementation, entry, "points, separated by ;", [](Input &input) {
      return parse_each(items(input.value(), ";"), "; ", input, parse_point);
    });
  }

  bool
  Section::flag(const Entry &entry) const
  {
    return read(*implementation, entry, "true or false", [](Input &input) {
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
    return read(*implementation, entry, "list", [](Input &input) {
      return parse_each(items(input.value(), ","), ", ", input, parse_text);
    });
  }

  std::string
  Section::choice(const Entry &entry, const std::vector<std::string> &choices) const
  {
    return read(*implementation, entry, "one of: " + join(choices, ", "),
                [&](Input &input) { return parse_choice(input, choices); });
  }

  std::vector<std::string>
  Section::choices(const Entry &entry, const std::vector<std::string> &choices) const
  {
    return read(*implementation, entry, "any of: " + join(choices, ", "), [&](Input &input) {
      auto chosen = parse_each(items(input.value(), ",;"), ", ", input,
                               [&](Input &item) { return parse_choice(item, choices); });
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
    return read(*implementation, entry, "files", [](Input &input) {
      // Quotes enclose the whole list, unless they hold a file with a comma in its path.
      std::error_code ignored;
      const bool      is_one_file = std::filesystem::exists(input.value(), ignored);
      auto            files =
        parse_each(items(is_one_file ? input.text : input.value(), ","), ", ", input, parse_file);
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
                      const std::vector<std::string> &variables) const
  {
    const std::string form =
      (n_components == 1 ? "expression in " : "expressions in ") + join(variables, ", ");
    return read(*implementation, entry, form, [&](Input &input) {
      const std::string value = input.value();
      if (value.empty() || (entry.default_value == "auto" && same_name(value, "auto")))
        return Expression();

      const bool               is_array = input.setting != nullptr && input.setting->is_array;
      std::vector<std::string> parts    = items(value, is_array ? ",;" : ";");
      if (is_array)
        input.text = join(parts, "; ");
      if (input.setting == nullptr)
        fit(parts, n_components, "component", ";", input);

      const std::vector<Formula> formulas = parse_each(parts, "; ", input, [&](Input &item) {
        Formula formula = translate(item.text, variables, item.reading.constants);
        if (item.setting != nullptr)
          warn_of_hidden_constants(formula, *item.setting, *implementation->reading);
        item.meaning = formula.text;
        return formula;
      });
      fit(parts, n_components, "component", ";", input);
      return compile(formulas, variables);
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
