#include <relaxflow/internal/base/text.h>
#include <relaxflow/internal/input/reading.h>

#include <deal.II/base/parameter_handler.h>

#include <sstream>

namespace relaxflow::internal
{
  namespace
  {
    using dealii::ParameterHandler;

    /// In the form that reads back as @p text.
    std::string
    escaped(const std::string &text)
    {
      return replace_all(text.ends_with('\\') ? '"' + text + '"' : text, "#", "\\#");
    }

    std::string
    description_of(const Declaration &declaration, const bool with_default)
    {
      const std::string users = join(declaration.alternatives, ", ");
      const std::string value = declaration.entry.default_value;
      return (users.empty() ? "" : "For " + users + ": ") + declaration.entry.description + " [" +
             declaration.form + (with_default && !value.empty() ? "; default: " + value : "") + "]";
    }

    /// Fills a ParameterHandler from a case that has been read.
    class Printer
    {
    public:
      Printer(const Reading &reading, const bool with_unused_entries)
        : reading(reading)
        , with_unused_entries(with_unused_entries)
      {
      }

      void
      add_contents(const Outline &outline, const Path &path)
      {
        for (const Declaration &declaration : outline.declarations)
          if (outline.find_entry(declaration.entry.name) == &declaration)
            add_entry(outline, declaration.entry, extended(path, declaration.entry.name));

        for (const Outline &child : outline.subsections)
          if (child.is_named)
            for (const std::string &name : reading.instances(path, child))
              add_subsection(child, extended(path, child.name + " " + name));
          else
            add_subsection(child, extended(path, child.name));
      }

      void
      add_subsection(const Outline &outline, const Path &path)
      {
        handler.enter_subsection(escaped(path.back()));
        add_contents(outline, path);
        handler.leave_subsection();
      }

      /// Each line starts with @p prefix. deal.II's title is left out.
      [[nodiscard]] std::string
      print(const std::string &prefix) const
      {
        std::stringstream stream;
        handler.print_parameters(stream,
                                 ParameterHandler::PRM | ParameterHandler::KeepDeclarationOrder);
        std::string text;
        bool        after_blank = true;
        for (std::string line; std::getline(stream, line);)
          if (line != "# Listing of Parameters" && !line.starts_with("# -----") &&
              !(after_blank && line.empty()))
            {
              after_blank = line.empty();
              line.insert(0, prefix);
              text += line.erase(line.find_last_not_of(' ') + 1) + '\n';
            }
        return text;
      }

    private:
      void
      add_entry(const Outline &outline, const Entry &entry, const Path &path)
      {
        const auto found = reading.in_force.find(key_of(path));
        if (found == reading.in_force.end() && !with_unused_entries)
          return;

        const Value *const value = found == reading.in_force.end() ? nullptr : &found->second;
        handler.declare_entry(entry.name, escaped(value ? value->text : entry.default_value),
                              dealii::Patterns::Anything(),
                              with_unused_entries ? documentation(outline, entry.name, false)
                                                  : description_of(value->declaration, false));
      }

      const Reading   &reading;
      const bool       with_unused_entries;
      ParameterHandler handler;
    };
  } // namespace

  std::string
  documentation(const Outline &outline, const std::string &name, const bool with_defaults)
  {
    std::vector<std::string> parts;
    for (const Declaration &declaration : outline.declarations)
      if (same_name(declaration.entry.name, name))
        parts.push_back(description_of(declaration, with_defaults));
    return join(parts, " ");
  }

  std::string
  print_prm(const Reading &reading, const bool with_unused_entries)
  {
    Printer printer(reading, with_unused_entries);
    printer.add_contents(reading.outline, {});
    std::string text = printer.print("");
    if (!with_unused_entries)
      return text;

    // Subsections that users name are shown as comments where the case has none.
    const auto add_examples = [&](const auto &self, const Outline &outline,
                                  const Path &path) -> void {
      for (const Outline &child : outline.subsections)
        if (!child.is_named)
          self(self, child, extended(path, child.name));
        else if (reading.instances(path, child).empty())
          {
            Printer example(reading, true);
            example.add_subsection(child, extended(path, child.title()));
            if (!path.empty())
              text += "# In subsection " + join(path, "/") + ":\n";
            text += example.print("# ");
          }
    };
    add_examples(add_examples, reading.outline, {});
    return text;
  }
} // namespace relaxflow::internal
