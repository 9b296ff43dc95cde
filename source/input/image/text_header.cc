#include "input/image/text_header.h"

#include <isoquad/exceptions.h>

#include "input/image/byte_stream.h"
#include "input/scanner.h"

#include <boost/algorithm/string.hpp>

namespace isoquad::internal
{
  namespace
  {
    std::string
    plain_name(const std::string &name)
    {
      return boost::erase_all_copy(boost::to_lower_copy(boost::trim_copy(name)), " ");
    }
  } // namespace

  std::vector<std::string>
  words_of_value(const std::string &value)
  {
    std::vector<std::string> words;
    constexpr const char *gaps = " \t,()";
    for (std::size_t start = 0, stop = 0;
         (start = value.find_first_not_of(gaps, stop)) != std::string::npos;)
      words.push_back(value.substr(start, (stop = value.find_first_of(gaps, start)) - start));
    return words;
  }

  TextHeader::TextHeader(const std::string &path, const char mark, const char *const last_name)
  {
    constexpr std::size_t longest = std::size_t{1} << 20U;
    const std::string bytes = ByteStream(path).read_text(longest), text = in_utf8(bytes);
    std::size_t position = 0;
    for (unsigned int number = 1; position < text.size(); ++number)
      {
        const std::size_t stop = std::min(text.find_first_of("\r\n", position), text.size());
        const std::string line = boost::trim_copy(text.substr(position, stop - position));
        position = stop + (text.compare(stop, 2, "\r\n") == 0 ? 2 : 1);
        if (line.empty() && last_name == nullptr && number > 1)
          break;
        const std::size_t split = line.find(mark);
        // NRRD writes its free pairs with ":=".
        if (line.empty() || line[0] == '#' ||
            (last_name == nullptr &&
             (number == 1 || (split != std::string::npos && line[split + 1] == '='))))
          continue;
        if (split == std::string::npos)
          throw InputError("Line " + std::to_string(number) + " of its header, " +
                           quoted_word(line) + ", has no '" + mark + "'.");
        const std::string name = plain_name(line.substr(0, split)),
                          value = boost::trim_copy(line.substr(split + 1));
        if (fields.emplace(name, value).first->second != value && name != "comment")
          throw InputError("Its header gives " + quoted_word(name) + " a second value in line " +
                           std::to_string(number) + ".");
        if ((last_name != nullptr && name == plain_name(last_name)) ||
            (name == "datafile" && boost::starts_with(value, "LIST")))
          break;
      }
    if (position >= text.size() && bytes.size() == longest)
      throw InputError("Its header is longer than the limit of 1 MiB.");
    end = position + (bytes.size() > text.size() ? bytes.size() - text.size() : 0);
  }

  std::optional<std::string>
  TextHeader::find(const Names names) const
  {
    for (const char *const name : names)
      if (const auto field = fields.find(plain_name(name)); field != fields.end())
        return field->second;
    return {};
  }

  std::string
  TextHeader::text(const Names names) const
  {
    const std::optional<std::string> value = find(names);
    if (!value || value->empty())
      throw InputError(std::string("Its header lacks the field '") + *names.begin() + "'.");
    return *value;
  }

  std::vector<double>
  TextHeader::numbers(const Names names, const std::size_t n) const
  {
    const std::optional<std::string> value = find(names);
    if (!value)
      return {};
    std::vector<double> result;
    const std::vector<std::string> words = words_of_value(*value);
    for (const std::string &word : words)
      if (const std::optional<double> number = to_number(word))
        result.push_back(*number);
    if (words.size() != n || result.size() != n)
      throw InputError(std::string("The field '") + *names.begin() + "' of its header is " +
                       quoted_word(*value) + ", but must be " + std::to_string(n) +
                       (n == 1 ? " number." : " numbers."));
    return result;
  }

  std::optional<std::int64_t>
  TextHeader::count(const Names names) const
  {
    const std::vector<double> value = numbers(names, 1);
    if (!value.empty() &&
        (!(value[0] >= -1 && value[0] < 0x1p53) || value[0] != std::floor(value[0])))
      throw InputError(std::string("The field '") + *names.begin() + "' of its header is " +
                       to_text(value[0]) + ", which is no count.");
    return value.empty() ? std::nullopt : std::optional(static_cast<std::int64_t>(value[0]));
  }

  std::vector<double>
  TextHeader::sizes(const char *const dimension_name, const char *const sizes_name) const
  {
    text({dimension_name});
    text({sizes_name});
    return numbers({sizes_name}, std::max<std::int64_t>(count({dimension_name}).value_or(0), 0));
  }
} // namespace isoquad::internal
