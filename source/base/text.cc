#include <relaxflow/internal/base/text.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>

namespace relaxflow::internal
{
  namespace
  {
    constexpr std::string_view white_space = " \t\n\r\v\f";

    /// The insertions, deletions, changes and swaps of neighbors that turn @p a into @p b.
    std::size_t
    edit_distance(const std::string_view a, const std::string_view b)
    {
      std::vector distance(a.size() + 1, std::vector<std::size_t>(b.size() + 1));
      for (std::size_t i = 0; i <= a.size(); ++i)
        for (std::size_t j = 0; j <= b.size(); ++j)
          {
            std::size_t &best = distance[i][j];
            best              = i + j;
            if (i > 0 && j > 0)
              best = std::min({distance[i - 1][j] + 1, distance[i][j - 1] + 1,
                               distance[i - 1][j - 1] + (a[i - 1] == b[j - 1] ? 0 : 1)});
            if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
              best = std::min(best, distance[i - 2][j - 2] + 1);
          }
      return distance.back().back();
    }
  } // namespace

  std::string
  with_plain_spaces(std::string text)
  {
    for (const char *space : {"\t", "\v", "\f", "\u00A0", "\u2002", "\u2003", "\u2007", "\u2009",
                              "\u200A", "\u202F", "\u3000"})
      text = replace_all(std::move(text), space, " ");
    for (const char *invisible : {"\u00AD", "\u200B", "\u200E", "\u2060"})
      text = replace_all(std::move(text), invisible, "");
    return text;
  }

  std::string
  replace_all(std::string text, const std::string_view from, const std::string_view to)
  {
    std::string result;
    std::size_t done = 0;
    for (std::size_t at = text.find(from); at != std::string::npos; at = text.find(from, done))
      {
        result.append(text, done, at - done).append(to);
        done = at + from.size();
      }
    if (done == 0)
      return text;
    result.append(text, done);
    return result;
  }

  std::string
  trim(const std::string_view text)
  {
    const std::size_t first = text.find_first_not_of(white_space);
    if (first == std::string_view::npos)
      return {};
    return std::string(text.substr(first, text.find_last_not_of(white_space) + 1 - first));
  }

  std::string
  collapse_spaces(const std::string_view text)
  {
    std::string result;
    for (const char character : trim(text))
      if (white_space.find(character) == std::string_view::npos)
        result += character;
      else if (result.back() != ' ')
        result += ' ';
    return result;
  }

  std::string
  fold(const std::string_view name)
  {
    std::string result = collapse_spaces(name);
    for (char &character : result)
      if (character >= 'A' && character <= 'Z')
        character = static_cast<char>(character - 'A' + 'a');
    return result;
  }

  bool
  same_name(const std::string_view a, const std::string_view b)
  {
    return fold(a) == fold(b);
  }

  std::vector<std::string>
  split(const std::string_view text, const std::string_view separators)
  {
    std::vector<std::string> parts;
    std::size_t              start    = 0;
    unsigned int             depth    = 0;
    bool                     is_blank = true;
    for (std::size_t i = 0; i < text.size(); ++i)
      {
        const char character = text[i];
        if (is_blank && (character == '"' || character == '\''))
          i = std::min(text.find(character, i + 1), text.size());
        else if (character == '(')
          ++depth;
        else if (character == ')' && depth > 0)
          --depth;
        is_blank = is_blank && character == ' ';

        if (depth == 0 && separators.find(character) != std::string_view::npos)
          {
            parts.push_back(trim(text.substr(start, i - start)));
            start    = i + 1;
            is_blank = true;
          }
      }
    if (!is_blank)
      parts.push_back(trim(text.substr(start)));
    return parts;
  }

  std::string
  unquote(const std::string_view text)
  {
    constexpr std::pair<std::string_view, std::string_view> quotes[] = {
      {"\"", "\""}, {"'", "'"}, {"\u201C", "\u201D"}, {"\u2018", "\u2019"}};

    std::string value = trim(text);
    for (const auto &[open, close] : quotes)
      if (value.starts_with(open) && value.ends_with(close) &&
          value.size() >= open.size() + close.size() &&
          value.find(close, open.size()) == value.size() - close.size())
        return trim(value.substr(open.size(), value.size() - open.size() - close.size()));
    return value;
  }

  std::string
  join(const std::vector<std::string> &parts, const std::string_view separator)
  {
    std::string result;
    for (std::size_t i = 0; i < parts.size(); ++i)
      result.append(i > 0 ? separator : "").append(parts[i]);
    return result;
  }

  std::string
  to_text(const double value)
  {
    std::array<char, 32> buffer{};
    return {buffer.data(), std::to_chars(buffer.begin(), buffer.end(), value).ptr};
  }

  std::string
  in_quotes(const std::string_view text)
  {
    constexpr std::size_t longest = 120;

    // The cut must not split a character of several bytes.
    std::size_t length = std::min(text.size(), longest);
    while (length > 0 && length < text.size() && (text[length] & 0xC0) == 0x80)
      --length;

    std::string result = "'";
    for (const char character : text.substr(0, length))
      result += static_cast<unsigned char>(character) < ' ' ? '?' : character;
    return result + (length < text.size() ? "...'" : "'");
  }

  std::string
  nearest_name(const std::string_view name, const std::vector<std::string> &candidates)
  {
    const std::string wanted = fold(name.substr(0, 100));
    std::string       nearest;
    double            least_share = 0.5;
    for (const std::string &candidate : candidates)
      {
        const std::string offered = fold(candidate);
        double            share   = static_cast<double>(edit_distance(wanted, offered)) /
                       static_cast<double>(std::max(wanted.size(), offered.size()));

        // A word too many or too few, as in "End time" and "Prandtl".
        if (std::min(wanted.size(), offered.size()) >= 3 &&
            (wanted.find(offered) != std::string::npos ||
             offered.find(wanted) != std::string::npos))
          share /= 2;
        if (share < least_share)
          {
            least_share = share;
            nearest     = candidate;
          }
      }
    return nearest;
  }

  std::string
  suggestion(const std::string_view name, const std::vector<std::string> &candidates)
  {
    constexpr std::size_t longest_list = 40;

    if (const std::string nearest = nearest_name(name, candidates); !nearest.empty())
      return "Did you mean " + in_quotes(nearest) + "?";
    if (candidates.empty())
      return "There are none here.";
    std::vector<std::string> shown = candidates;
    shown.resize(std::min(shown.size(), longest_list));
    return "Known here: " + join(shown, ", ") + (shown.size() < candidates.size() ? ", ..." : ".");
  }

  std::string
  rounded_text(const double value, const int digits)
  {
    std::array<char, 32> buffer{};
    const auto [end, error] =
      std::to_chars(buffer.begin(), buffer.end(), value, std::chars_format::general, digits);
    return std::isnan(value) || error != std::errc() ? "-" : std::string(buffer.begin(), end);
  }
} // namespace relaxflow::internal
