#pragma once

#include <relaxflow/expression.h>

#include <cstdint>
#include <filesystem>
#include <limits>
#include <memory>
#include <optional>
#include <string>
#include <vector>

namespace relaxflow
{
  /// The declaration of one entry of the case file.
  struct Entry
  {
    std::string name;          ///< As it follows `set`.
    std::string default_value; ///< As a user would write it.
    std::string description;   ///< For the manual and `--print-parameters`.
  };

  /// The values that a number may take. It must be finite in any case.
  struct Range
  {
    double lower          = -std::numeric_limits<double>::infinity(); ///< Lower bound.
    double upper          = std::numeric_limits<double>::infinity();  ///< Upper bound.
    bool   excludes_lower = false; ///< Whether the lower bound itself is refused.
  };

  /// Numbers above zero.
  inline constexpr Range positive{.lower = 0, .excludes_lower = true};

  /// Zero and above.
  inline constexpr Range non_negative{.lower = 0};

  /// One subsection of the case file. Reading an entry also declares it, so that each is
  /// named once. A bad value throws an InputError with the file and the line.
  ///
  /// Whatever reads a section is constructed twice: first against an empty file, to learn
  /// which entries exist, and then against the user's. So a constructor reads all its
  /// entries unconditionally, objects only through require(), and does no heavy work.
  class Section
  {
  public:
    /// The case file and the position in it.
    class Implementation;

    /// Wraps a position in a case file.
    explicit Section(std::shared_ptr<Implementation> implementation);

    /// The case's `Dimension`.
    [[nodiscard]] unsigned int
    dimension() const;

    /// Whether this is the first pass, which only collects the declarations.
    [[nodiscard]] bool
    is_declaring() const;

    /// The subsection of this name, whether or not the file has it.
    [[nodiscard]] Section
    subsection(const std::string &name) const;

    /// This same section, for entries that only the choice @p name uses. The manual lists
    /// them under that name. Plugins get their section in this form.
    [[nodiscard]] Section
    alternative(const std::string &name, const std::string &description) const;

    /// The names that follow @p kind in subsections such as `Boundary top`, in the order
    /// of the file. While declaring, the one name `NAME`. Letter case does not count in
    /// a case file, so compare them without it.
    [[nodiscard]] std::vector<std::string>
    named_subsections(const std::string &kind) const;

    /// A number, which may be written as a constant expression.
    [[nodiscard]] double
    real(const Entry &entry, const Range &range = {}) const;

    /// A number, or nothing for `auto` or a blank.
    [[nodiscard]] std::optional<double>
    optional_real(const Entry &entry, const Range &range = {}) const;

    /// Numbers separated by commas.
    [[nodiscard]] std::vector<double>
    reals(const Entry &entry, const Range &range = {}) const;

    /// A whole number.
    [[nodiscard]] std::uint64_t
    count(const Entry &entry, const Range &range = {}) const;

    /// Whole numbers separated by commas.
    [[nodiscard]] std::vector<std::uint64_t>
    counts(const Entry &entry, const Range &range = {}) const;

    /// As many coordinates as the case has dimensions.
    [[nodiscard]] Point
    point(const Entry &entry) const;

    /// Points separated by semicolons.
    [[nodiscard]] std::vector<Point>
    points(const Entry &entry) const;

    /// True or false.
    [[nodiscard]] bool
    flag(const Entry &entry) const;

    /// Free text.
    [[nodiscard]] std::string
    text(const Entry &entry) const;

    /// Words separated by commas.
    [[nodiscard]] std::vector<std::string>
    list(const Entry &entry) const;

    /// One of @p choices, spelled as it is there.
    [[nodiscard]] std::string
    choice(const Entry &entry, const std::vector<std::string> &choices) const;

    /// Any number of @p choices, separated by commas.
    [[nodiscard]] std::vector<std::string>
    choices(const Entry &entry, const std::vector<std::string> &choices) const;

    /// A file to read, resolved against the file that names it. Empty if blank, and an
    /// error if it does not exist. All processes must ask, as one looks for it.
    [[nodiscard]] std::filesystem::path
    input_file(const Entry &entry) const;

    /// Any number of such files, separated by commas.
    [[nodiscard]] std::vector<std::filesystem::path>
    input_files(const Entry &entry) const;

    /// A formula in @p variables. It is empty if the entry is blank, or is `auto` where
    /// the default is. @p further_variables follow those, but give way to the case's constants.
    [[nodiscard]] Expression
    expression(const Entry                    &entry,
               unsigned int                    n_components,
               const std::vector<std::string> &variables         = {"x", "y", "z", "t"},
               const std::vector<std::string> &further_variables = {}) const;

    /// Refuses the entry @p name, or the subsection if the name is empty, unless
    /// @p condition holds. Does nothing while declaring.
    void
    require(bool condition, const std::string &name, const std::string &reason) const;

  private:
    std::shared_ptr<Implementation> implementation;
  };
} // namespace relaxflow
