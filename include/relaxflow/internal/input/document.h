#pragma once

#include <relaxflow/errors.h>
#include <relaxflow/expression.h>
#include <relaxflow/internal/base/communicator.h>

#include <filesystem>
#include <map>

namespace relaxflow::internal
{
  /// What a case may hold at most. doc/case-files.md states these.
  namespace limits
  {
    inline constexpr std::size_t bytes            = std::size_t{8} << 20; ///< With includes.
    inline constexpr std::size_t statements       = 100'000; ///< Entries and subsections.
    inline constexpr std::size_t name_length      = 200;
    inline constexpr std::size_t subsection_depth = 16;
    inline constexpr std::size_t include_depth    = 32;
    inline constexpr std::size_t includes         = 1000;
    inline constexpr std::size_t constants        = 1000;
    inline constexpr std::size_t list_length      = 100'000;
  } // namespace limits

  /// The names that lead from the top level to a subsection or an entry.
  using Path = std::vector<std::string>;

  Path
  extended(Path path, const std::string &name);

  /// The same for all spellings of a path.
  std::string
  key_of(const Path &path);

  /// Where a statement stands.
  struct Origin
  {
    std::string           source;    ///< A file's name, or `--set`.
    unsigned int          line = 0;  ///< Zero if there is none.
    std::filesystem::path directory; ///< Where its relative paths start.

    [[nodiscard]] std::string
    label() const;

    [[nodiscard]] InputError
    error(const std::string &message) const;
  };

  /// A `set`, or the start of a subsection.
  struct Statement
  {
    Path        path;
    Origin      origin;
    std::string value    = {};
    bool        is_array = false; ///< Whether commas in the value come from a JSON array.
    Expression  function = {};    ///< What a program supplies in the place of a formula.
  };

  /// The statements of a case as they were written, before any name or value is understood.
  class Document
  {
  public:
    /// The case file itself, without a line.
    Origin origin;

    /// Each subsection once, in the order of the file.
    std::vector<Statement> subsections;

    /// In the order of the file, with those that a later one replaces.
    std::vector<Statement> settings;

    void
    add_subsection(const Statement &statement);

    void
    add_setting(Statement statement);

    /// Applies `Section/Name=value`.
    void
    add_override(const std::string &assignment);

    /// Puts a @p function of x, y, z and t in the place of the entry `Section/Name`.
    void
    add_function(const std::string &entry, Expression function);

    /// The setting that holds for @p path, or null.
    [[nodiscard]] const Statement *
    find_setting(const Path &path) const;

    [[nodiscard]] const Statement *
    find_subsection(const Path &path) const;

    /// The absolute path of the file that a statement at @p where calls @p name, looked for
    /// beside the statement's file and then beside the case file. Collective. Throws an
    /// InputError, without a place, if there is none.
    [[nodiscard]] std::filesystem::path
    locate(const std::string &name, const Origin &where, const Communicator &communicator) const;

  private:
    /// Adds the subsections that lead to the entry `Section/Name`, and returns its path.
    Path
    open(const std::string &entry, const Origin &where);

    void
    check_limits(const Statement &statement) const;

    std::map<std::string, std::size_t> subsection_index;
    std::map<std::string, std::size_t> setting_index;
  };

  /// Reads a case file and those that it includes. Collective.
  Document
  read_document(const std::filesystem::path &file, const Communicator &communicator);

  /// The same for a case given as text.
  Document
  parse_document(const std::string &text, const Communicator &communicator);

  /// Adds the statements of a JSON text to the subsection @p base, through @p add_setting.
  void
  parse_json(const std::string                    &text,
             const Origin                         &file,
             const Path                           &base,
             Document                             &document,
             const std::function<void(Statement)> &add_setting);
} // namespace relaxflow::internal
