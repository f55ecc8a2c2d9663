#include <relaxflow/internal/input/entry_text.h>

#include <algorithm>
#include <cmath>

namespace relaxflow::internal
{
  std::string
  describe_range(const std::string &noun, const Range &range)
  {
    std::vector<std::string> bounds;
    if (std::isfinite(range.lower))
      bounds.push_back((range.excludes_lower ? " > " : " >= ") + to_text(range.lower));
    if (std::isfinite(range.upper))
      bounds.push_back(" <= " + to_text(range.upper));
    return noun + join(bounds, " and");
  }

  std::vector<std::string>
  split_list(const std::string &text, const std::string_view separators)
  {
    std::vector<std::string> parts = split(text, separators);
    if (parts.size() > limits::list_length)
      throw InputError("the length of the list is above the limit of " +
                       std::to_string(limits::list_length) + ".");
    for (std::string &part : parts)
      part = unquote(part);
    return parts;
  }

  double
  parse_real(EntryText &input, const Range &range)
  {
    const double value = evaluate_constant(input.value(), input.reading.constants);
    input.meaning      = to_text(value);
    if (value < range.lower || value > range.upper ||
        (range.excludes_lower && value == range.lower))
      throw InputError("it must be " + describe_range("a number", range) + ", but is " +
                       (value < 0 && range.lower == 0 ? "negative: " : "") + input.meaning + ".");
    return value;
  }

  std::uint64_t
  parse_count(EntryText &input, const Range &range)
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

  void
  fit_length(std::vector<std::string> &parts,
             const std::size_t         size,
             const std::string        &noun,
             const std::string        &separator,
             EntryText                &input)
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
                     (size == 1 ? "" : "s, separated by '" + separator + "'") + " (Dimension is " +
                     std::to_string(input.reading.dimension) + "), but found " +
                     std::to_string(parts.size()) + "." +
                     (parts.size() > size && has_comma_between_digits(input.text)
                        ? " A decimal comma is not allowed: write 0.5 for 0,5."
                        : ""));
  }

  Point
  parse_point(EntryText &input)
  {
    std::vector<std::string> parts = split_list(input.value(), ",");
    if (input.value().find(';') != std::string::npos)
      throw InputError("coordinates are separated by ',', and decimals by a point.");
    fit_length(parts, input.reading.dimension, "coordinate", ",", input);

    Point point{};
    std::ranges::copy(
      parse_each(parts, ", ", input, [](EntryText &item) { return parse_real(item, {}); }),
      point.begin());
    return point;
  }

  std::string
  parse_text(EntryText &input)
  {
    return input.meaning = input.value();
  }

  std::string
  parse_choice(EntryText &input, const std::vector<std::string> &choices)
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
  parse_file(EntryText &input)
  {
    if (input.setting == nullptr || input.value().empty())
      return parse_text(input);
    const Reading &reading = input.reading;
    return input.text      = input.meaning =
             reading.document->locate(input.value(), input.setting->origin, reading.communicator);
  }
} // namespace relaxflow::internal
