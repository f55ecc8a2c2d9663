#pragma once

#include <filesystem>
#include <string>
#include <string_view>
#include <vector>

namespace relaxflow::internal
{
  /// The bytes of a file. Throws an InputError that names the file and the cause if it
  /// cannot be read or is longer than @p max_bytes.
  std::string
  read_file(const std::filesystem::path &path, std::size_t max_bytes);

  /// Text as editors save it, turned into UTF-8 with `\n` line ends and no byte-order mark.
  /// It may be UTF-8, UTF-16 or UTF-32; a line that is none of them is taken as Windows-1252.
  std::string
  decode_text(std::string bytes);

  /// Turns tabs and Unicode's other spaces into plain ones, and drops those without width.
  std::string
  with_plain_spaces(std::string text);

  /// Replaces every @p from.
  std::string
  replace_all(std::string text, std::string_view from, std::string_view to);

  /// Without white space at either end.
  std::string
  trim(std::string_view text);

  /// Trimmed, with one space between words.
  std::string
  collapse_spaces(std::string_view text);

  /// The form in which names are compared: in lower case, with one space between words.
  std::string
  fold(std::string_view name);

  /// Whether two names differ only in letter case and spacing.
  bool
  same_name(std::string_view a, std::string_view b);

  /// The trimmed parts between the @p separators that stand outside parentheses and quotes.
  /// A separator at the end is ignored, and a blank text has no parts.
  std::vector<std::string>
  split(std::string_view text, std::string_view separators);

  /// Without the pair of quotes that encloses all of it, if there is one.
  std::string
  unquote(std::string_view text);

  /// The parts with @p separator between them.
  std::string
  join(const std::vector<std::string> &parts, std::string_view separator);

  /// The shortest text that reads back as the same number.
  std::string
  to_text(double value);

  /// A number for people to read; a dash for NaN.
  std::string
  rounded_text(double value, int digits = 4);

  /// A user's text as a message shows it: in quotes, on one line, and cut if it is long.
  std::string
  in_quotes(std::string_view text);

  /// The candidate that @p name is most likely a slip for, or nothing if none is near.
  std::string
  nearest_name(std::string_view name, const std::vector<std::string> &candidates);

  /// A sentence that offers the nearest candidate, or else lists them.
  std::string
  suggestion(std::string_view name, const std::vector<std::string> &candidates);
} // namespace relaxflow::internal
