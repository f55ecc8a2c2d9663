#include <relaxflow/internal/base/text.h>
#include <relaxflow/internal/input/reading.h>

#include <algorithm>

namespace relaxflow::internal
{
  namespace
  {
    std::string
    code(const std::string &text)
    {
      return text.empty() ? "" : "`" + text + "`";
    }

    /// Text that Markdown shows as it is, apart from what it has in backquotes.
    std::string
    plain(const std::string &text)
    {
      std::string result;
      bool        is_code = false;
      for (const char character : text)
        {
          is_code = is_code != (character == '`');
          if (!is_code && (character == '*' || character == '<'))
            result += '\\';
          result += character;
        }
      return result;
    }

    std::string
    row(std::vector<std::string> cells)
    {
      for (std::string &cell : cells)
        cell = replace_all(std::move(cell), "|", "\\|");
      return "| " + join(cells, " | ") + " |\n";
    }

    std::string
    entry_table(const Outline &outline)
    {
      std::string table = "\n| Entry | Default | Value | Meaning |\n|---|---|---|---|\n";
      for (const auto &[entry, form, alternatives] : outline.declarations)
        {
          std::vector<std::string> users(alternatives.size());
          std::ranges::transform(alternatives, users.begin(), code);
          table += row(
            {code(entry.name), code(entry.default_value), plain(form),
             (users.empty() ? "" : "For " + join(users, ", ") + ". ") + plain(entry.description)});
        }
      return table;
    }

    std::string
    describe(const Outline &outline, const Path &path)
    {
      std::string text;
      if (!outline.declarations.empty())
        text =
          "\n## " + (path.empty() ? "Top level" : join(path, " / ")) + "\n" + entry_table(outline);
      if (!outline.alternatives.empty())
        text += "\n| Choice | Meaning |\n|---|---|\n";
      for (const auto &[name, description] : outline.alternatives)
        text += row({code(name), plain(description)});
      for (const Outline &child : outline.subsections)
        text += describe(child, extended(path, child.title()));
      return text;
    }
  } // namespace

  std::string
  print_markdown(const Outline &outline)
  {
    return "# Parameters\n\n"
           "Every entry of a case file, generated from the program's declarations.\n"
           "[Case files](case-files.md) describes the format and the expressions.\n" +
           describe(outline, {});
  }
} // namespace relaxflow::internal
