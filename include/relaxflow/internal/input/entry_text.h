#pragma once

#include <relaxflow/internal/base/text.h>
#include <relaxflow/internal/input/reading.h>

// From the text of an entry to its value. Each parser notes the meaning, and throws an InputError
// without a position.

namespace relaxflow::internal
{
  /// An entry while it is being read.
  struct EntryText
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

  /// As in "a number > 0".
  std::string
  describe_range(const std::string &noun, const Range &range);

  /// The parts between the separators, without their quotes.
  std::vector<std::string>
  split_list(const std::string &text, std::string_view separators);

  /// Checks the number of @p parts. A default is cut or repeated to fit.
  void
  fit_length(std::vector<std::string> &parts,
             std::size_t               size,
             const std::string        &noun,
             const std::string        &separator,
             EntryText                &input);

  /// Reads each part of a list, and makes its meaning from theirs.
  template <typename Parse>
  auto
  parse_each(const std::vector<std::string> &parts,
             const std::string_view          separator,
             EntryText                      &input,
             const Parse                    &parse)
  {
    std::vector<decltype(parse(input))> values;
    std::vector<std::string>            meanings;
    for (const std::string &part : parts)
      {
        EntryText item{input.reading, input.setting, part};
        values.push_back(parse(item));
        meanings.push_back(item.meaning);
      }
    input.meaning = join(meanings, separator);
    return values;
  }

  double
  parse_real(EntryText &input, const Range &range);

  std::uint64_t
  parse_count(EntryText &input, const Range &range);

  Point
  parse_point(EntryText &input);

  std::string
  parse_text(EntryText &input);

  std::string
  parse_choice(EntryText &input, const std::vector<std::string> &choices);

  std::filesystem::path
  parse_file(EntryText &input);
} // namespace relaxflow::internal
