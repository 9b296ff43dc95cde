#include "input/formula_file.h"

#include <isoquad/exceptions.h>

#include "formula/parser.h"
#include "input/whole_file.h"

#include <boost/locale/encoding_utf.hpp>

namespace isoquad::internal
{
  namespace
  {
    /** Some Windows programs write text in UTF-16, with a mark for the order of the bytes. */
    std::string
    in_utf8(const std::string &bytes)
    {
      const bool is_little = bytes.compare(0, 2, "\xFF\xFE") == 0;
      if (!is_little && bytes.compare(0, 2, "\xFE\xFF") != 0)
        return bytes;
      std::u16string units;
      for (std::size_t i = 2; i + 1 < bytes.size(); i += 2)
        units +=
          static_cast<char16_t>(static_cast<unsigned char>(bytes[is_little ? i : i + 1]) +
                                256 * static_cast<unsigned char>(bytes[is_little ? i + 1 : i]));
      std::string text = boost::locale::conv::utf_to_utf<char>(units);
      if (bytes.size() % 2 != 0 || boost::locale::conv::utf_to_utf<char16_t>(text) != units)
        throw InputError("It is not valid UTF-16.");
      return text;
    }
  } // namespace

  std::string
  read_formula_file(const std::string &path)
  {
    try
      {
        std::string text = in_utf8(read_whole_file(
          path, 2 * max_formula_length + 2,
          "It is longer than the limit of " + std::to_string(max_formula_length) + " characters."));
        bool in_comment = false;
        for (char &c : text)
          {
            in_comment = c == '#' || (in_comment && c != '\n' && c != '\r');
            c = in_comment ? ' ' : c;
          }
        return text;
      }
    catch (const InputError &error)
      {
        throw InputError("Cannot use the formula file '" + path + "': " + error.what());
      }
  }
} // namespace isoquad::internal
