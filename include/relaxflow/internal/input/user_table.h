#pragma once

#include <map>
#include <string>
#include <vector>

namespace relaxflow::internal
{
  /// Some columns of a table of numbers.
  struct UserTable
  {
    std::map<std::string, std::vector<double>> columns;
    std::vector<std::size_t>                   lines; ///< Of each row in the file, from one.
  };

  /// Reads a table as a person or a spreadsheet has saved it: in any encoding, with commas,
  /// semicolons, tabs or spaces between the entries, with decimal commas, and with titles, units
  /// and further columns. @p names maps each heading that is wanted to the name of its column.
  /// Throws an InputError with the line and the cause rather than leave out a row of data.
  ///
  /// tools/relaxflow/user_table.py follows the same rules.
  UserTable
  read_user_table(std::string bytes, const std::map<std::string, std::string> &names);
} // namespace relaxflow::internal
