#include "io/text/formula_file.h"

#include <isoquad/exceptions.h>

#include "formula/parser.h"
#include "io/text/byte_stream.h"
#include "io/text/scanner.h"

namespace isoquad::internal
{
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
