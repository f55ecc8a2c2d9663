#include <relaxflow/errors.h>
#include <relaxflow/internal/base/text.h>
#include <relaxflow/internal/input/user_table.h>

#include <algorithm>
#include <charconv>
#include <cmath>
#include <optional>
#include <sstream>

namespace relaxflow::internal
{
  namespace
  {
    using Entries = std::vector<std::string>;
    using Names   = std::map<std::string, std::string>;

    /// Without a unit in brackets at its end, or the mark of a comment at its beginning.
    std::string
    bare_heading(std::string heading)
    {
      if (heading.ends_with(']') || heading.ends_with(')'))
        heading.resize(std::min(heading.find_first_of("[("), heading.size()));
      return trim(heading.erase(0, heading.find_first_not_of("#% ")));
    }

    /// The entries of a line, without their quotes and without the empty ones at its end.
    Entries
    split_line(const std::string &line, const char separator)
    {
      Entries entries(1);
      bool    is_quoted = false;
      for (const char character : separator == ' ' ? with_plain_spaces(line) : line)
        if (character == '"' && (is_quoted || trim(entries.back()).empty()))
          is_quoted = !is_quoted;
        else if (character == separator && !is_quoted)
          entries.emplace_back();
        else
          entries.back() += character;

      for (std::string &entry : entries)
        entry = trim(with_plain_spaces(std::move(entry)));
      if (separator == ' ')
        std::erase_if(entries, [](const auto &entry) { return bare_heading(entry).empty(); });
      while (!entries.empty() && entries.back().empty())
        entries.pop_back();
      return entries;
    }

    std::optional<double>
    to_number(std::string entry)
    {
      std::ranges::replace(entry, ',', '.');
      std::ranges::replace_if(
        entry, [](const char c) { return c == 'd' || c == 'D'; }, 'e');

      double            value = 0;
      const char *const last  = entry.data() + entry.size();
      const auto [end, error] = std::from_chars(entry.data() + entry.starts_with('+'), last, value);
      if (error != std::errc() || end != last || !std::isfinite(value))
        return std::nullopt;
      return value;
    }

    bool
    begins_as_number(const std::string &entry)
    {
      const std::size_t first = entry.find_first_not_of("+-.,");
      return first < entry.size() && entry[first] >= '0' && entry[first] <= '9';
    }

    /// A spreadsheet's errors, such as #N/A, #DIV/0! and ####, also begin with the mark of one.
    bool
    is_comment(const Entries &entries)
    {
      if (entries.empty() || !(entries[0].starts_with('#') || entries[0].starts_with('%')))
        return false;
      return entries.size() == 1 || entries[0].size() == 1 ||
             entries[0].find_first_not_of("#ABCDEFGHIJKLMNOPQRSTUVWXYZ/0!?") != std::string::npos;
    }

    std::string
    line_text(const std::size_t index)
    {
      return "line " + std::to_string(index + 1);
    }

    struct Header
    {
      std::size_t line      = 0;
      char        separator = ',';
      Entries     entries   = {};

      std::vector<std::pair<std::size_t, std::string>> columns = {}; ///< Their places and names.
    };

    Header
    try_as_header(const Entries    &lines,
                  const std::size_t line,
                  const char        separator,
                  const Names      &names)
    {
      Header header{line, separator, split_line(lines[line], separator)};
      for (std::size_t place = 0; place < header.entries.size(); ++place)
        {
          const std::string heading = bare_heading(header.entries[place]);
          const auto        known   = std::ranges::find_if(
                     names, [&](const auto &name) { return same_name(name.first, heading); });
          if (known != names.end())
            header.columns.emplace_back(place, known->second);
        }
      return header;
    }

    /// Of the lines above the numbers, the last with the most known headings.
    Header
    find_header(const Entries &lines, const Names &names)
    {
      Header best;
      for (std::size_t line = 0; line < lines.size(); ++line)
        {
          if (!best.columns.empty() &&
              std::ranges::count_if(split_line(lines[line], best.separator),
                                    [](auto &entry) { return to_number(entry).has_value(); }) > 1)
            break;
          for (const char separator : {',', ';', '\t', '|', ' '})
            if (Header header = try_as_header(lines, line, separator, names);
                header.columns.size() >=
                std::max<std::size_t>(2, best.columns.size() + (best.line == line ? 1 : 0)))
              best = std::move(header);
        }

      if (best.columns.empty())
        {
          Entries known;
          for (const auto &name : names)
            known.push_back(name.first);
          throw InputError("no line has two of the headings " + join(known, ", ") + ".");
        }
      return best;
    }

    struct Row
    {
      std::size_t line;
      Entries     entries; ///< For each of Header::columns.
    };

    /// Leaves out comments, units under the header, repeated headers and lone remarks.
    std::vector<Row>
    find_rows(const Entries &lines, const Header &header)
    {
      std::vector<Row> rows;
      for (std::size_t line = header.line + 1; line < lines.size(); ++line)
        {
          const Entries entries = split_line(lines[line], header.separator);
          Row           row{line, {}};
          for (const auto &[place, name] : header.columns)
            row.entries.push_back(place < entries.size() ? entries[place] : "");

          if (is_comment(entries) ||
              (std::ranges::none_of(row.entries, begins_as_number) &&
               (rows.empty() || entries.size() < 2 || entries == header.entries)))
            continue;
          if (entries.size() > header.entries.size())
            throw InputError(line_text(line) + " has " + std::to_string(entries.size()) +
                             " entries, but the header has " +
                             std::to_string(header.entries.size()) +
                             ". If the numbers have decimal commas, separate them by semicolons.");
          rows.push_back(std::move(row));
        }
      if (rows.empty())
        throw InputError("no numbers follow the header in " + line_text(header.line) + ".");
      return rows;
    }

    /// A comma is a decimal mark, unless it may as well separate thousands.
    void
    check_decimal_marks(const std::vector<Row> &rows, const char separator)
    {
      std::string example;
      bool        has_points = false;
      bool        may_group  = separator != ';';
      for (const auto &[line, entries] : rows)
        for (const std::string &entry : entries)
          {
            has_points              = has_points || entry.find('.') != std::string::npos;
            const std::size_t comma = entry.find(',');
            if (comma == std::string::npos)
              continue;
            may_group =
              may_group && comma + 4 == entry.size() && entry.find_first_of("123456789") < comma;
            if (example.empty())
              example = line_text(line) + " has " + in_quotes(entry);
          }
      if (!example.empty() && (has_points || may_group))
        throw InputError(example + ", whose comma may mark decimals or thousands. Write all "
                                   "numbers with a decimal point and no other mark.");
    }
  } // namespace

  UserTable
  read_user_table(std::string bytes, const Names &names)
  {
    std::istringstream text(replace_all(decode_text(std::move(bytes)), "\u2212", "-"));
    Entries            lines;
    for (std::string line; std::getline(text, line);)
      lines.push_back(line);

    const Header           header = find_header(lines, names);
    const std::vector<Row> rows   = find_rows(lines, header);
    check_decimal_marks(rows, header.separator);

    UserTable table;
    for (std::size_t column = 0; column < header.columns.size(); ++column)
      {
        const std::string &name = header.columns[column].second;
        if (table.columns.contains(name))
          throw InputError(line_text(header.line) + " has two columns for " + name + ".");
        for (const auto &[line, entries] : rows)
          {
            const std::optional<double> value = to_number(entries[column]);
            if (!value)
              throw InputError(line_text(line) + " has " +
                               (entries[column].empty() ? "nothing" : in_quotes(entries[column])) +
                               " in the column " + name + ", which needs a number.");
            table.columns[name].push_back(*value);
          }
      }
    for (const Row &row : rows)
      table.lines.push_back(row.line + 1);
    return table;
  }
} // namespace relaxflow::internal
