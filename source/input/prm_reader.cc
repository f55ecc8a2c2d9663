#include <relaxflow/internal/base/text.h>
#include <relaxflow/internal/input/document.h>

#include <algorithm>
#include <sstream>

namespace relaxflow::internal
{
  namespace fs = std::filesystem;

  namespace
  {
    /// The line up to its comment. A `#` is kept after a backslash and between quotes.
    std::string
    without_comment(const std::string &line)
    {
      std::string result;
      std::size_t end_of_quotes = 0;
      for (std::size_t i = 0; i < line.size(); ++i)
        {
          const char character = line[i];
          if (character == '#' && i >= end_of_quotes)
            break;
          if ((character == '"' || character == '\'') && i > end_of_quotes &&
              std::string_view(" =,").find(line[i - 1]) != std::string_view::npos)
            if (const std::size_t end = line.find(character, i + 1); end != std::string::npos)
              end_of_quotes = end;
          result += line.compare(i, 2, "\\#") == 0 ? line[++i] : character;
        }
      return trim(result);
    }

    /// `Boundary top`, also from `"Boundary top"` and `Boundary "top"`.
    std::string
    subsection_name(const std::string &text)
    {
      std::string       name  = collapse_spaces(unquote(text));
      const std::size_t space = name.find(' ');
      if (space == std::string::npos)
        return name;
      return trim(name.substr(0, space + 1) + unquote(name.substr(space)));
    }

    bool
    is_json(const std::string &text)
    {
      const std::string start = trim(text);
      return start.starts_with('{') ||
             ((start.starts_with("//") || start.starts_with("/*")) && start.ends_with('}'));
    }

    class Reader
    {
    public:
      Reader(const Origin &origin, const Communicator &communicator)
        : communicator(communicator)
      {
        document.origin = origin;
      }

      /// The root's bytes of a file, on all processes.
      [[nodiscard]] std::string
      fetch(const fs::path &file) const
      {
        std::string bytes;
        communicator.together([&] {
          if (communicator.is_root())
            bytes = read_file(file, limits::bytes);
        });
        return communicator.broadcast(bytes);
      }

      /// Reads the content of @p file into the subsection @p base.
      void
      parse(const std::string &bytes, const fs::path &file, const Origin &origin, const Path &base)
      {
        total_bytes += bytes.size();
        if (total_bytes > limits::bytes)
          throw origin.error("the size of the case is above the limit of " +
                             std::to_string(limits::bytes >> 20) + " MiB.");

        const std::string text = with_plain_spaces(decode_text(bytes));
        if (text.find('\0') != std::string::npos)
          throw origin.error("this is not a text file.");

        open_files.push_back({file, origin.source, {}});
        if (is_json(text))
          parse_json(text, origin, base, document, [this](Statement s) { set(std::move(s)); });
        else
          parse_prm(text, origin, base);
        open_files.pop_back();
      }

      Document document;

    private:
      struct OpenFile
      {
        fs::path                           file;
        std::string                        name;
        std::map<std::string, std::string> places; ///< Of the entries that it has set.
      };

      void
      parse_prm(const std::string &text, Origin origin, const Path &base)
      {
        std::vector<Statement> open_subsections{{base, origin}};
        std::istringstream     lines(text);
        unsigned int           line_number = 0;
        for (std::string line; std::getline(lines, line);)
          {
            origin.line           = ++line_number;
            std::string statement = without_comment(line);
            while (statement.ends_with('\\'))
              {
                statement.pop_back();
                if (!std::getline(lines, line))
                  break;
                ++line_number;
                statement += without_comment(line);
              }
            if (statement = trim(statement); !statement.empty())
              interpret(statement, origin, open_subsections);
          }

        if (const Statement &last = open_subsections.back(); open_subsections.size() > 1)
          throw last.origin.error("the subsection " + in_quotes(last.path.back()) +
                                  " has no 'end'.");
      }

      void
      interpret(const std::string &statement, const Origin &origin, std::vector<Statement> &open)
      {
        const std::size_t space   = std::min(statement.find(' '), statement.size());
        const std::string keyword = fold(statement.substr(0, space));
        const std::string rest    = trim(statement.substr(space));
        const std::size_t equals  = rest.find('=');
        const Path        path    = open.back().path;

        if (keyword == "set" && equals != std::string::npos)
          set({extended(path, collapse_spaces(unquote(rest.substr(0, equals)))), origin,
               rest.substr(equals + 1)});
        else if (keyword == "subsection")
          {
            open.push_back({extended(path, subsection_name(rest)), origin});
            document.add_subsection(open.back());
          }
        else if (keyword == "end" && rest.empty())
          {
            if (open.size() == 1)
              throw origin.error("this 'end' closes no subsection.");
            open.pop_back();
          }
        else if (keyword == "include" && !rest.empty())
          include(unquote(rest), origin, path);
        else
          throw origin.error("cannot read " + in_quotes(statement) +
                             ". A line is 'set Name = value', 'subsection Name', 'end', "
                             "'include FILE' or a '#' comment.");
      }

      /// A file may change what it has included, but nothing else is set twice.
      void
      set(Statement statement)
      {
        const std::string key = key_of(statement.path);
        for (const OpenFile &file : open_files)
          if (const auto first = file.places.find(key); first != file.places.end())
            throw statement.origin.error("repeated entry " + in_quotes(join(statement.path, "/")) +
                                         ": it is already set at " + first->second + ".");
        open_files.back().places[key] = statement.origin.label();
        document.add_setting(std::move(statement));
      }

      void
      include(const std::string &name, const Origin &origin, const Path &base)
      {
        if (open_files.size() > limits::include_depth || ++n_includes > limits::includes)
          throw origin.error("the includes are above the limit of " +
                             std::to_string(limits::includes) + " files, nested " +
                             std::to_string(limits::include_depth) + " deep.");

        fs::path    file;
        std::string bytes;
        try
          {
            file  = document.locate(name, origin, communicator);
            bytes = fetch(file);
          }
        catch (const InputError &error)
          {
            throw origin.error(std::string("include: ") + error.what());
          }

        std::string cycle;
        for (const OpenFile &open : open_files)
          if (open.file == file || !cycle.empty())
            cycle += open.name + " -> ";
        if (!cycle.empty())
          throw origin.error("include cycle: " + cycle + name + ".");

        parse(bytes, file, {file.string(), 0, file.parent_path()}, base);
      }

      Communicator          communicator;
      std::vector<OpenFile> open_files;
      std::size_t           total_bytes = 0;
      std::size_t           n_includes  = 0;
    };
  } // namespace

  Document
  read_document(const fs::path &file, const Communicator &communicator)
  {
    std::error_code error;
    const Origin    origin{file.string(), 0, fs::absolute(file, error).parent_path()};
    Reader          reader(origin, communicator);

    const std::string bytes = reader.fetch(file);
    reader.parse(bytes, communicator.broadcast(fs::canonical(file, error)), origin, {});
    return std::move(reader.document);
  }

  Document
  parse_document(const std::string &text, const Communicator &communicator)
  {
    const Origin origin{"case", 0, fs::current_path()};
    Reader       reader(origin, communicator);
    reader.parse(text, {}, origin, {});
    return std::move(reader.document);
  }
} // namespace relaxflow::internal
