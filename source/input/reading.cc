#include <relaxflow/internal/base/text.h>
#include <relaxflow/internal/input/reading.h>

#include <algorithm>

namespace relaxflow::internal
{
  namespace
  {
    Path
    parent_of(const Path &path)
    {
      return {path.begin(), path.end() - 1};
    }

    std::string
    place(const Path &subsection)
    {
      return subsection.empty() ? "at the top level"
                                : "in subsection " + in_quotes(join(subsection, "/"));
    }

    /// Adds the places below @p outline that have an entry or a subsection of this name.
    void
    collect_homes(const Outline            &outline,
                  const Path               &path,
                  const std::string        &name,
                  const bool                is_entry,
                  std::vector<std::string> &homes)
    {
      if (is_entry ? outline.find_entry(name) != nullptr : outline.find_subsection(name) != nullptr)
        homes.push_back(place(path));
      for (const Outline &child : outline.subsections)
        collect_homes(child, extended(path, child.title()), name, is_entry, homes);
    }

    InputError
    unknown_name(const Statement &statement, const bool is_entry, const Outline &top)
    {
      const std::string &name    = statement.path.back();
      const Outline     &parent  = *top.find(parent_of(statement.path));
      const std::string  message = std::string("unknown ") + (is_entry ? "entry " : "subsection ") +
                                  in_quotes(name) + " " + place(parent_of(statement.path)) + ". ";

      std::vector<std::string> homes;
      collect_homes(top, {}, name, is_entry, homes);
      if (!homes.empty())
        return statement.origin.error(message + "It belongs " + join(homes, " or ") + ".");

      std::vector<std::string> known;
      if (is_entry)
        for (const Declaration &declaration : parent.declarations)
          {
            if (std::ranges::count(known, declaration.entry.name) == 0)
              known.push_back(declaration.entry.name);
          }
      else
        for (const Outline &child : parent.subsections)
          {
            const std::size_t space      = name.find(' ');
            const bool        keeps_name = child.is_named && space != std::string::npos &&
                                    !nearest_name(name.substr(0, space), {child.name}).empty();
            known.push_back(keeps_name ? child.name + name.substr(space) : child.title());
          }
      return statement.origin.error(message + suggestion(name, known));
    }
  } // namespace

  std::string
  Outline::title() const
  {
    return is_named ? name + " NAME" : name;
  }

  bool
  Outline::matches(const std::string &subsection) const
  {
    return is_named ? fold(subsection).starts_with(fold(name) + ' ') : same_name(subsection, name);
  }

  const Declaration *
  Outline::find_entry(const std::string &entry) const
  {
    for (const Declaration &declaration : declarations)
      if (same_name(declaration.entry.name, entry))
        return &declaration;
    return nullptr;
  }

  const Outline *
  Outline::find_subsection(const std::string &subsection) const
  {
    const Outline *found = nullptr;
    for (const Outline &child : subsections)
      if (child.matches(subsection) && (found == nullptr || !child.is_named))
        found = &child;
    return found;
  }

  const Outline *
  Outline::find(const Path &path) const
  {
    const Outline *outline = this;
    for (const std::string &subsection : path)
      if (outline != nullptr)
        outline = outline->find_subsection(subsection);
    return outline;
  }

  Outline &
  Outline::declare_subsection(const std::string &subsection, const bool as_named)
  {
    const Outline *const found = as_named ? nullptr : find_subsection(subsection);
    for (Outline &child : subsections)
      if (&child == found || (as_named && child.is_named && same_name(child.name, subsection)))
        return child;
    return subsections.emplace_back(Outline{subsection, as_named});
  }

  void
  Outline::declare(const Entry &entry, const std::string &form, const std::string &alternative)
  {
    auto same = std::ranges::find_if(declarations, [&](const Declaration &other) {
      return other.entry.name == entry.name && other.entry.description == entry.description &&
             other.entry.default_value == entry.default_value;
    });
    if (same == declarations.end())
      same = declarations.insert(same, {entry, form, {alternative}});
    else if (!same->alternatives.empty() &&
             std::ranges::count(same->alternatives, alternative) == 0)
      same->alternatives.push_back(alternative);

    if (alternative.empty())
      same->alternatives.clear();
  }

  InputError
  Reading::error(const Path &path, const std::string &reason) const
  {
    if (const Statement *setting = document->find_setting(path))
      return setting->origin.error(join(path, "/") + " = " + in_quotes(unquote(setting->value)) +
                                   ": " + reason);

    const std::string message = path.empty() ? reason : join(path, "/") + ": " + reason;
    for (Path outer = path; !outer.empty(); outer.pop_back())
      if (const Statement *subsection = document->find_subsection(outer))
        return subsection->origin.error(message);
    return document->origin.error(message);
  }

  std::vector<std::string>
  Reading::instances(const Path &parent, const Outline &named) const
  {
    std::vector<std::string> names;
    for (const Statement &subsection : document->subsections)
      if (const Path outer = parent_of(subsection.path);
          key_of(outer) == key_of(parent) &&
          outline.find(outer)->find_subsection(subsection.path.back()) == &named)
        names.push_back(subsection.path.back().substr(named.name.size() + 1));
    return names;
  }

  void
  check_names(const Document &document, const Outline &outline)
  {
    // A subsection comes after those that hold it, so the parent of each is known.
    for (const Statement &subsection : document.subsections)
      if (outline.find(subsection.path) == nullptr)
        throw unknown_name(subsection, false, outline);
    for (const Statement &setting : document.settings)
      if (outline.find(parent_of(setting.path))->find_entry(setting.path.back()) == nullptr)
        throw unknown_name(setting, true, outline);
  }
} // namespace relaxflow::internal
