#pragma once

#include <relaxflow/internal/base/text.h>

#include <cstdint>
#include <span>
#include <string>
#include <vector>

namespace relaxflow::internal
{
  /// The shortest text that reads back as exactly @p value.
  std::string
  exact_text(double value);

  /// With zeros in front, so that such texts sort as their numbers do.
  std::string
  padded_text(std::uint64_t value, std::size_t digits);

  /// A duration such as `12 s` or `3 h 05 min`.
  std::string
  duration_text(double seconds);

  /// An amount of memory, such as `42 MB`.
  std::string
  bytes_text(double bytes);

  /// Indented columns, the first flush left and the others flush right.
  std::string
  table_text(const std::vector<std::vector<std::string>> &rows);

  /// A number such as `1.234e-05`.
  std::string
  scientific_text(double value);

  /// With @p decimals digits after the point, or a dash if there is no number.
  std::string
  fixed_text(double value, int decimals);

  /// The line of headings of a CSV file. A spreadsheet takes none of them for a formula.
  std::string
  csv_header(const std::vector<std::string> &columns);

  /// Lines of @p n_columns values each.
  std::string
  csv_rows(std::span<const double> values, std::size_t n_columns);

  /// One component of a path. Different names give different results.
  std::string
  safe_file_name(const std::string &name);

  /// `x`, `y` or `z`.
  std::string
  axis_name(unsigned int axis);
} // namespace relaxflow::internal
