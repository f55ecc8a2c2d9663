#include <relaxflow/internal/base/text.h>
#include <relaxflow/internal/input/document.h>

#include <nlohmann/json.hpp>

#include <algorithm>
#include <charconv>
#include <sstream>

namespace relaxflow::internal
{
  namespace
  {
    /// deal.II writes each character but letters and digits as `_` and two hexadecimal digits.
    std::string
    demangled(const std::string &key)
    {
      std::string name;
      for (std::size_t i = 0; i < key.size(); ++i)
        if (key[i] != '_')
          name += key[i];
        else
          {
            unsigned char     code  = 0;
            const char *const first = key.data() + i + 1;
            if (i + 2 >= key.size() || std::from_chars(first, first + 2, code, 16).ptr != first + 2)
              return key;
            name += static_cast<char>(code);
            i += 2;
          }
      return key.find(' ') == std::string::npos ? name : key;
    }

    /// Turns the parser's events into statements. Unlike a parsed tree, the events keep
    /// repeated keys, and come while the position in the text is known.
    class JsonReader : public nlohmann::json_sax<nlohmann::json>
    {
    public:
      JsonReader(const std::string                    &text,
                 Origin                                file,
                 const Path                           &base,
                 Document                             &document,
                 const std::function<void(Statement)> &add_setting)
        : text(text)
        , stream(text)
        , file(std::move(file))
        , member{base, this->file}
        , document(document)
        , add_setting(add_setting)
      {
      }

      void
      read()
      {
        nlohmann::json::sax_parse(stream, this, nlohmann::json::input_format_t::json,
                                  /*strict=*/true, /*ignore_comments=*/true);
      }

      bool
      null() override
      {
        return add("");
      }

      bool
      boolean(const bool value) override
      {
        return add(value ? "true" : "false");
      }

      bool
      number_integer(const number_integer_t value) override
      {
        return add(std::to_string(value));
      }

      bool
      number_unsigned(const number_unsigned_t value) override
      {
        return add(std::to_string(value));
      }

      bool
      number_float(number_float_t /*value*/, const std::string &spelling) override
      {
        return add(spelling);
      }

      bool
      string(std::string &value) override
      {
        return add(value);
      }

      bool
      binary(binary_t & /*value*/) override
      {
        return false;
      }

      bool
      start_object(std::size_t /*size*/) override
      {
        if (!arrays.empty())
          throw here().error("an array may hold only values.");
        objects.push_back(member);
        return true;
      }

      bool
      key(std::string &name) override
      {
        // In deal.II's long form an entry is an object with a "value" and notes on it.
        const Statement &object = objects.back();
        const bool       is_top = objects.size() == 1;
        is_note =
          !is_top && (name == "default_value" || name == "documentation" || name == "pattern" ||
                      name == "pattern_description" || name == "actions");
        if (is_note || (!is_top && name == "value"))
          member = {object.path, here()};
        else
          member = {extended(object.path, collapse_spaces(with_plain_spaces(demangled(name)))),
                    here()};

        if (member.path.size() > object.path.size() && !is_top)
          document.add_subsection(object);
        if (objects.size() > limits::subsection_depth + 2)
          throw here().error("the nesting of objects is above the limit of " +
                             std::to_string(limits::subsection_depth) + ".");
        return true;
      }

      bool
      end_object() override
      {
        // An empty object still opens a subsection.
        if (objects.size() > 1 && member.origin.line == objects.back().origin.line &&
            member.path == objects.back().path && !document.find_setting(member.path))
          document.add_subsection(member);
        objects.pop_back();
        return true;
      }

      bool
      start_array(std::size_t /*size*/) override
      {
        if (arrays.size() == 2)
          throw here().error("the nesting of arrays is above the limit of 2.");
        arrays.emplace_back();
        member.is_array = true;
        separator       = arrays.size() == 1 ? ", " : "; ";
        return true;
      }

      bool
      end_array() override
      {
        const std::string value = join(arrays.back(), arrays.size() == 1 ? separator : ", ");
        arrays.pop_back();
        return add(value);
      }

      bool
      parse_error(std::size_t /*position*/,
                  const std::string & /*token*/,
                  const nlohmann::json::exception &error) override
      {
        const std::string message = error.what();
        const std::size_t colon   = message.find(": ");
        throw here().error("this is not valid JSON: " +
                           in_quotes(message.substr(colon == std::string::npos ? 0 : colon + 2)) +
                           ".");
      }

    private:
      Origin
      here()
      {
        const std::streamoff position = stream.rdbuf()->pubseekoff(0, std::ios::cur, std::ios::in);
        n_line_ends += std::count(text.begin() + counted, text.begin() + position, '\n');
        counted = position;
        return {file.source, n_line_ends + 1, file.directory};
      }

      bool
      add(const std::string &value)
      {
        if (!arrays.empty())
          arrays.back().push_back(value);
        else if (!is_note)
          add_setting({member.path, member.origin, value, member.is_array});
        return true;
      }

      const std::string &text;
      std::istringstream stream;
      const Origin       file;
      std::streamoff     counted     = 0;
      unsigned int       n_line_ends = 0;

      std::vector<Statement>                objects; ///< Those that are open.
      std::vector<std::vector<std::string>> arrays;  ///< The values of those that are open.
      std::string                           separator;
      Statement                             member; ///< What the next value belongs to.
      bool                                  is_note = false;

      Document                             &document;
      const std::function<void(Statement)> &add_setting;
    };
  } // namespace

  void
  parse_json(const std::string                    &text,
             const Origin                         &file,
             const Path                           &base,
             Document                             &document,
             const std::function<void(Statement)> &add_setting)
  {
    JsonReader(text, file, base, document, add_setting).read();
  }
} // namespace relaxflow::internal
