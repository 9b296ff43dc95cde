#ifndef isoquad_input_image_text_header_h
#define isoquad_input_image_text_header_h

#include <cstdint>
#include <initializer_list>
#include <map>
#include <optional>
#include <string>
#include <vector>

namespace isoquad::internal
{
  /** The lines "name: value" or "name = value" that a file starts with. Names are compared in lower
   * case and without blanks. Its errors are InputErrors. */
  class TextHeader
  {
  public:
    using Names = std::initializer_list<const char *>;

    /** With `last_name`, it ends after the line of that field. Otherwise its first line is skipped,
     * and an empty one ends it. */
    TextHeader(const std::string &path, char mark, const char *last_name);

    /** Of the first of these fields that it has. */
    std::optional<std::string>
    find(Names names) const;

    /** The same for a field that it must have. */
    std::string
    text(Names names) const;

    /** Empty without such a field. Otherwise there must be n, between any blanks, commas and
     * brackets. */
    std::vector<double>
    numbers(Names names, std::size_t n) const;

    /** The same for one whole number of -1 or more. */
    std::optional<std::int64_t>
    count(Names names) const;

    /** The sizes of the axes, whose number has a field of its own. */
    std::vector<double>
    sizes(const char *dimension_name, const char *sizes_name) const;

    /** The first byte after it. */
    std::uint64_t end = 0;

  private:
    std::map<std::string, std::string> fields;
  };

  /** The words of a value, between any blanks, commas and brackets. */
  std::vector<std::string>
  words_of_value(const std::string &value);
} // namespace isoquad::internal

#endif
