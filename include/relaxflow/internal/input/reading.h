#pragma once

#include <relaxflow/internal/input/document.h>
#include <relaxflow/internal/input/formula.h>
#include <relaxflow/parameters.h>

#include <list>

namespace relaxflow::internal
{
  /// An entry as the code that reads it describes it.
  struct Declaration
  {
    Entry                    entry;
    std::string              form;         ///< What values it takes, for the manual.
    std::vector<std::string> alternatives; ///< The choices that use it; none if all do.
  };

  /// The entries and subsections that one subsection may have.
  struct Outline
  {
    /// For subsections that users name, such as `Boundary top`, the first word.
    std::string name;
    bool        is_named = false;

    /// Alternatives may each declare an entry of the same name in their own way.
    std::vector<Declaration> declarations = {};
    std::list<Outline>       subsections  = {};

    /// The descriptions of the alternatives, by name.
    std::map<std::string, std::string> alternatives = {};

    /// The name as the manual shows it.
    [[nodiscard]] std::string
    title() const;

    /// Whether a subsection of the file is one of these.
    [[nodiscard]] bool
    matches(const std::string &subsection) const;

    /// The first declaration of an entry, or null.
    [[nodiscard]] const Declaration *
    find_entry(const std::string &entry) const;

    /// The outline that a subsection of the file follows, or null.
    [[nodiscard]] const Outline *
    find_subsection(const std::string &subsection) const;

    /// The outline at the end of @p path, or null.
    [[nodiscard]] const Outline *
    find(const Path &path) const;

    /// Like find_subsection(), but adds what is missing.
    Outline &
    declare_subsection(const std::string &subsection, bool as_named);

    void
    declare(const Entry &entry, const std::string &form, const std::string &alternative);
  };

  /// The value that an entry has in a run.
  struct Value
  {
    Path        path;
    Declaration declaration;
    std::string text;    ///< As a case file anywhere would give it.
    std::string meaning; ///< The same for all ways to write it.
  };

  /// What the Sections of one CaseFile::read() share.
  struct Reading
  {
    std::shared_ptr<const Document> document;
    Communicator                    communicator;

    bool         is_declaring = false;
    unsigned int dimension    = 0;
    Constants    constants    = {};
    Outline      outline      = {};

    std::map<std::string, Value> in_force = {}; ///< By key_of() their paths.
    std::set<std::string>        warnings = {};

    /// An error about an entry or a subsection, at the nearest place that the file has.
    [[nodiscard]] InputError
    error(const Path &path, const std::string &reason) const;

    /// The names of the file's subsections of @p parent that follow @p named.
    [[nodiscard]] std::vector<std::string>
    instances(const Path &parent, const Outline &named) const;
  };

  /// Throws an InputError for the first name in @p document that @p outline does not have.
  void
  check_names(const Document &document, const Outline &outline);

  /// Evaluates `Constants`, which has been declared, and puts it in force.
  void
  read_constants(Reading &reading);

  /// Of the entry @p name, as all alternatives declare it.
  std::string
  documentation(const Outline &outline, const std::string &name, bool with_defaults);

  /// The case as a .prm file, with or without the entries that are not in force.
  std::string
  print_prm(const Reading &reading, bool with_unused_entries);

  std::string
  print_markdown(const Outline &outline);
} // namespace relaxflow::internal

/// A position in a case file.
class relaxflow::Section::Implementation
{
public:
  std::shared_ptr<internal::Reading> reading;
  internal::Outline                 *outline;
  internal::Path                     path        = {};
  std::string                        alternative = {};
};
