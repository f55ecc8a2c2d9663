#include <relaxflow/internal/base/checksum.h>
#include <relaxflow/internal/output/formats.h>

#include <array>
#include <cctype>
#include <charconv>
#include <cmath>

namespace relaxflow::internal
{
  namespace
  {
    using NumberBuffer = std::array<char, 32>;

    void
    append_exactly(std::string &text, const double value)
    {
      if (std::isnan(value))
        {
          text += "nan";
          return;
        }

      // Counts such as 100000 must not turn into 1e+05.
      const bool   is_count = value == std::trunc(value) && std::abs(value) < 1e15;
      NumberBuffer buffer;
      const auto   result = is_count
                              ? std::to_chars(buffer.begin(), buffer.end(), std::llround(value))
                              : std::to_chars(buffer.begin(), buffer.end(), value);
      text.append(buffer.begin(), result.ptr);
    }

    std::string
    formatted(const double value, const std::chars_format format, const int precision)
    {
      NumberBuffer buffer;
      const auto [end, error] =
        std::to_chars(buffer.begin(), buffer.end(), value, format, precision);
      return std::isnan(value) || error != std::errc() ? "-" : std::string(buffer.begin(), end);
    }

    std::string
    csv_text(std::string text)
    {
      if (text.find_first_of("=+-@\t\r") == 0)
        text.insert(0, 1, '\'');
      if (text.find_first_of(",\"\r\n") == std::string::npos)
        return text;

      std::string quoted = "\"";
      for (const char character : text)
        quoted.append(character == '"' ? 2 : 1, character);
      return quoted + '"';
    }
  } // namespace

  std::string
  exact_text(const double value)
  {
    std::string text;
    append_exactly(text, value);
    return text;
  }

  std::string
  padded_text(const std::uint64_t value, const std::size_t digits)
  {
    const std::string text = std::to_string(value);
    return std::string(digits - std::min(digits, text.size()), '0') + text;
  }

  std::string
  duration_text(const double seconds)
  {
    constexpr double day = 86400;
    if (seconds < 60)
      return rounded_text(seconds, 2) + " s";
    if (!(seconds < 2 * day))
      return rounded_text(seconds / day, 3) + " days";

    const long long whole = std::llround(seconds);
    if (whole < 3600)
      return std::to_string(whole / 60) + " min " + padded_text(whole % 60, 2) + " s";
    return std::to_string(whole / 3600) + " h " + padded_text(whole / 60 % 60, 2) + " min";
  }

  std::string
  bytes_text(const double bytes)
  {
    return bytes < 1e9 ? fixed_text(std::ceil(bytes / 1e6), 0) + " MB"
                       : fixed_text(bytes / 1e9, 1) + " GB";
  }

  std::string
  table_text(const std::vector<std::vector<std::string>> &rows)
  {
    std::vector<std::size_t> widths;
    for (const auto &row : rows)
      {
        widths.resize(std::max(widths.size(), row.size()));
        for (std::size_t i = 0; i < row.size(); ++i)
          widths[i] = std::max(widths[i], row[i].size());
      }

    std::string text;
    for (const auto &row : rows)
      {
        for (std::size_t i = 0; i < row.size(); ++i)
          {
            const std::string padding(widths[i] - row[i].size(), ' ');
            text += "  ";
            text += i == 0 ? row[i] + padding : padding + row[i];
          }
        text += '\n';
      }
    return text;
  }

  std::string
  scientific_text(const double value)
  {
    return formatted(value, std::chars_format::scientific, 3);
  }

  std::string
  fixed_text(const double value, const int decimals)
  {
    return formatted(value, std::chars_format::fixed, decimals);
  }

  std::string
  csv_header(const std::vector<std::string> &columns)
  {
    std::string line;
    for (std::size_t i = 0; i < columns.size(); ++i)
      line += csv_text(columns[i]) + (i + 1 < columns.size() ? ',' : '\n');
    return line;
  }

  std::string
  csv_rows(const std::span<const double> values, const std::size_t n_columns)
  {
    std::string text;
    for (std::size_t i = 0; i < values.size(); ++i)
      {
        append_exactly(text, values[i]);
        text += (i + 1) % n_columns == 0 ? '\n' : ',';
      }
    return text;
  }

  std::string
  safe_file_name(const std::string &name)
  {
    constexpr std::string_view hexadecimal = "0123456789ABCDEF";
    constexpr std::string_view punctuation = " _-+.";

    std::string result;
    for (const char character : name)
      {
        const auto code     = static_cast<unsigned char>(character);
        const bool is_plain = code > 127 || std::isalnum(code) != 0 ||
                              punctuation.find(character) != std::string_view::npos;
        if (is_plain && !(result.empty() && character == '.'))
          result += character;
        else
          result += {'%', hexadecimal[code / 16], hexadecimal[code % 16]};
      }

    // File systems allow 255 bytes. The cut must not split a UTF-8 character.
    std::size_t length = 180;
    if (result.size() <= length)
      return result;
    while (length > 0 && (static_cast<unsigned char>(result[length]) & 0xC0U) == 0x80U)
      --length;

    return result.substr(0, length) + '~' + std::to_string(Checksum(name).crc);
  }

  std::string
  axis_name(const unsigned int axis)
  {
    return {static_cast<char>('x' + axis)};
  }
} // namespace relaxflow::internal
