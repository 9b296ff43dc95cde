#include <isoquad/exceptions.h>
#include <isoquad/files.h>

#include "formula/suggestion.h"
#include "io/text/byte_stream.h"
#include "io/text/scanner.h"

#include <boost/algorithm/string.hpp>

#include <sstream>

namespace isoquad
{
  namespace internal
  {
    namespace
    {
      std::string
      single_spaced(const std::string &text)
      {
        std::istringstream words(text);
        return boost::join(std::vector(std::istream_iterator<std::string>(words), {}), " ");
      }

      /** The name of each entry that a parameter file sets, with its line. */
      std::vector<std::pair<std::string, std::size_t>>
      entries_in(const std::string &text)
      {
        std::vector<std::pair<std::string, std::size_t>> entries;
        std::istringstream lines(text);
        std::string line;
        for (std::size_t number = 1; std::getline(lines, line); ++number)
          if (const std::string start = single_spaced(line.substr(0, line.find_first_of("=#")));
              boost::istarts_with(start, "set "))
            entries.emplace_back(start.substr(4), number);
        return entries;
      }

      void
      check_names(const std::string &text, const dealii::ParameterHandler &handler)
      {
        std::ostringstream declared;
        handler.print_parameters(declared, dealii::ParameterHandler::ShortPRM);
        std::vector<std::string> known;
        for (const auto &entry : entries_in(declared.str()))
          known.push_back(entry.first);
        for (const auto &[name, line] : entries_in(text))
          if (std::find(known.begin(), known.end(), name) == known.end())
            {
              const std::string nearest = nearest_name(name, known, 3 + name.size() / 4);
              throw InputError("Line " + std::to_string(line) + " sets " + quoted_word(name) +
                               ", which is no entry" +
                               (nearest.empty() ? "." : ". Did you mean '" + nearest + "'?"));
            }
      }
    } // namespace
  }   // namespace internal

  void
  read_parameter_file(const std::string &path, dealii::ParameterHandler &handler)
  {
    const std::string start = "Cannot use the parameter file '" + path + "': ";
    try
      {
        std::string text = internal::in_utf8(internal::read_whole_file(
          path, std::size_t{1} << 21U, "It is larger than the limit of 2 MiB."));
        if (text.find('\0') != std::string::npos)
          throw InputError("It holds zero bytes, as binary files do. Save it as UTF-8.");
        for (const auto &[from, to] :
             {std::pair("\r\n", "\n"), {"\r", "\n"}, {"\u00a0", " "}, {"\u2212", "-"}})
          boost::replace_all(text, from, to);
        std::istringstream lines(text);
        try
          {
            handler.parse_input(lines, path);
          }
        catch (const dealii::ExceptionBase &)
          {
            internal::check_names(text, handler);
            throw;
          }
      }
    catch (const InputError &error)
      {
        throw InputError(start + error.what());
      }
    catch (const dealii::ExceptionBase &error)
      {
        std::ostringstream cause;
        error.print_info(cause);
        throw InputError(start + internal::single_spaced(cause.str()));
      }
  }
} // namespace isoquad
