#include <relaxflow/internal/base/text.h>
#include <relaxflow/internal/input/document.h>

#include <algorithm>
#include <cstdlib>

namespace relaxflow::internal
{
  namespace fs = std::filesystem;

  namespace
  {
    const Statement *
    find(const std::vector<Statement>             &statements,
         const std::map<std::string, std::size_t> &index,
         const Path                               &path)
    {
      const auto found = index.find(key_of(path));
      return found == index.end() ? nullptr : &statements[found->second];
    }

    std::string
    with_home_directory(const std::string &name)
    {
      const char *const home = std::getenv("HOME");
      return home != nullptr && name.starts_with("~/") ? home + name.substr(1) : name;
    }
  } // namespace

  Path
  extended(Path path, const std::string &name)
  {
    path.push_back(name);
    return path;
  }

  std::string
  key_of(const Path &path)
  {
    std::string key;
    for (const std::string &name : path)
      key += fold(name) + '\n';
    return key;
  }

  std::string
  Origin::label() const
  {
    return line == 0 ? source : source + ":" + std::to_string(line);
  }

  InputError
  Origin::error(const std::string &message) const
  {
    InputError located(label() + ": " + message);
    return located;
  }

  void
  Document::check_limits(const Statement &statement) const
  {
    const auto check = [&](const std::size_t value, const std::size_t limit, const char *what) {
      if (value > limit)
        throw statement.origin.error(what + (" is above the limit of " + std::to_string(limit)) +
                                     ".");
    };
    check(subsections.size() + settings.size() + 1, limits::statements,
          "the number of entries and subsections");
    check(statement.path.size() - 1, limits::subsection_depth, "the nesting of subsections");
    check(statement.path.back().size(), limits::name_length, "the length of the name");
    if (statement.path.back().empty())
      throw statement.origin.error("a name is missing.");
  }

  void
  Document::add_subsection(const Statement &statement)
  {
    check_limits(statement);
    if (subsection_index.emplace(key_of(statement.path), subsections.size()).second)
      subsections.push_back(statement);
  }

  void
  Document::add_setting(Statement statement)
  {
    check_limits(statement);

    // A value must fit on one line of a .prm file, wherever it came from.
    statement.value = trim(with_plain_spaces(std::move(statement.value)));
    std::ranges::replace_if(
      statement.value, [](const char c) { return c == '\n' || c == '\r' || c == '\0'; }, ' ');

    setting_index[key_of(statement.path)] = settings.size();
    settings.push_back(std::move(statement));
  }

  void
  Document::add_override(const std::string &assignment)
  {
    const Origin where{"--set " + in_quotes(assignment), 0, fs::current_path()};

    const std::size_t equals = assignment.find('=');
    if (equals == std::string::npos)
      throw where.error("expected \"Section/Name=value\".");

    add_setting({open(assignment.substr(0, equals), where), where, assignment.substr(equals + 1)});
  }

  void
  Document::add_function(const std::string &entry, Expression function)
  {
    const Origin where{"the function for " + in_quotes(entry), 0, fs::current_path()};
    add_setting({open(entry, where), where, "function", false, std::move(function)});
  }

  Path
  Document::open(const std::string &entry, const Origin &where)
  {
    const std::vector<std::string> names = split(with_plain_spaces(entry), "/");
    if (names.empty())
      throw where.error("a name is missing.");

    Path path;
    for (const std::string &name : names)
      {
        path.push_back(collapse_spaces(unquote(name)));
        if (path.size() < names.size())
          add_subsection({path, where});
      }
    return path;
  }

  const Statement *
  Document::find_setting(const Path &path) const
  {
    return find(settings, setting_index, path);
  }

  const Statement *
  Document::find_subsection(const Path &path) const
  {
    return find(subsections, subsection_index, path);
  }

  fs::path
  Document::locate(const std::string  &name,
                   const Origin       &where,
                   const Communicator &communicator) const
  {
    const auto search = [&]() -> std::string {
      for (const std::string &spelling : {with_home_directory(name), replace_all(name, "\\", "/")})
        for (const fs::path &directory : {where.directory, origin.directory})
          if (std::error_code error; fs::exists(directory / spelling, error))
            {
              const fs::path resolved = fs::canonical(directory / spelling, error);
              return error ? directory / spelling : resolved;
            }
      return {};
    };

    const std::string found = communicator.broadcast(communicator.is_root() ? search() : "");
    if (found.empty())
      throw InputError("the file " + in_quotes(name) + " does not exist" +
                       (fs::path(name).is_absolute() ? "" : " in " + where.directory.string()) +
                       ".");
    return found;
  }
} // namespace relaxflow::internal
