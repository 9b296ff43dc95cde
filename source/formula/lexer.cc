#include "formula/lexer.h"

#include <isoquad/exceptions.h>

#include "arithmetic/decimal.h"

#include <algorithm>
#include <array>
#include <utility>

namespace isoquad::internal
{
  namespace
  {
    using Spelling = std::pair<std::string_view, std::string_view>;

    /** Other spellings of a sign, as word processors and other languages write them. */
    constexpr std::array<Spelling, 9> respellings = {{{"**", "^"},
                                                      {"\u2212", "-"},
                                                      {"\u2013", "-"},
                                                      {"\u00d7", "*"},
                                                      {"\u00b7", "*"},
                                                      {"\u22c5", "*"},
                                                      {"\u2264", "<="},
                                                      {"\u2265", ">="},
                                                      {"\u03c0", "pi"}}};
    constexpr std::array<std::string_view, 7> spaces = {" ",      "\t",     "\n",    "\r",
                                                        "\u00a0", "\u202f", "\ufeff"};
    /** Longer symbols stand before their prefixes. */
    constexpr std::array<std::string_view, 21> symbols = {"<=", ">=", "==", "!=", "&&", "||", "+",
                                                          "-",  "*",  "/",  "%",  "^",  "(",  ")",
                                                          ",",  "<",  ">",  "&",  "|",  "?",  ":"};

    bool
    is_digit(const char c)
    {
      return c >= '0' && c <= '9';
    }

    bool
    is_name_part(const char c)
    {
      return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || c == '_' || is_digit(c);
    }

    bool
    continues_character(const char c)
    {
      return (static_cast<unsigned char>(c) & 0xC0U) == 0x80U;
    }

    std::size_t
    count_characters(const std::string_view text)
    {
      return text.size() - std::count_if(text.begin(), text.end(), continues_character);
    }

    bool
    starts_with(const std::string_view text, const std::string_view prefix)
    {
      return text.substr(0, prefix.size()) == prefix;
    }

    std::string
    why_unknown(const std::string_view rest)
    {
      if (rest[0] == '=')
        return "assignment is not supported; write a = b as a - (b), or compare with '=='";
      if (starts_with(rest, "\u00b2") || starts_with(rest, "\u00b3"))
        return "write a power with '^', as in x^2";
      if (std::string_view("[]{}").find(rest[0]) != std::string_view::npos)
        return "only round brackets group terms";
      if (static_cast<unsigned char>(rest[0]) < ' ')
        return "unexpected control character";
      const auto length =
        std::find_if_not(rest.begin() + 1, rest.end(), continues_character) - rest.begin();
      return "unexpected character '" + std::string(rest.substr(0, length)) + "'";
    }
  } // namespace

  bool
  is_name(const std::string_view text)
  {
    return !text.empty() && !is_digit(text[0]) &&
           std::all_of(text.begin(), text.end(), is_name_part);
  }

  Lexer::Lexer(const std::string_view text)
    : text(text)
  {
    current = scan();
  }

  Token
  Lexer::take()
  {
    const Token token = current;
    current = scan();
    return token;
  }

  bool
  Lexer::take_if(const std::string_view symbol)
  {
    if (current.kind != Token::Kind::symbol || current.text != symbol)
      return false;
    take();
    return true;
  }

  Token
  Lexer::scan()
  {
    const auto at_hand = [this](const std::string_view word) {
      return starts_with(text.substr(offset), word);
    };
    for (const auto *space = spaces.begin();
         (space = std::find_if(spaces.begin(), spaces.end(), at_hand)) != spaces.end();)
      offset += space->size();
    const std::size_t start = offset;
    if (start == text.size())
      return {Token::Kind::end, "", 0, start};
    if (is_digit(text[start]) || text[start] == '.')
      return scan_number();
    while (offset < text.size() && is_name_part(text[offset]))
      ++offset;
    if (offset > start)
      return {Token::Kind::name, text.substr(start, offset - start), 0, start};
    for (const auto &[spelling, meaning] : respellings)
      if (at_hand(spelling))
        {
          offset += spelling.size();
          return {is_name(meaning) ? Token::Kind::name : Token::Kind::symbol, meaning, 0, start};
        }
    const auto *const symbol = std::find_if(symbols.begin(), symbols.end(), at_hand);
    if (symbol == symbols.end())
      fail(start, why_unknown(text.substr(start)));
    offset += symbol->size();
    return {Token::Kind::symbol, *symbol, 0, start};
  }

  Token
  Lexer::scan_number()
  {
    const Decimal number = read_decimal(text.substr(offset));
    if (number.length == 0 || number.is_out_of_range)
      fail(offset, number.is_out_of_range ? "this number is beyond the range of a double"
                                          : "a number needs a digit");
    const std::size_t start = std::exchange(offset, offset + number.length);
    return {Token::Kind::number, text.substr(start, number.length), number.value, start};
  }

  void
  Lexer::fail(const std::size_t position, const std::string &cause) const
  {
    constexpr std::size_t context = 40;
    std::size_t first = position - std::min(position, context),
                last = std::min(text.size(), position + context);
    while (first < position && continues_character(text[first]))
      ++first;
    while (last > position && last < text.size() && continues_character(text[last]))
      --last;
    std::string excerpt(text.substr(first, last - first));
    std::replace_if(
      excerpt.begin(), excerpt.end(), [](const unsigned char c) { return c < ' '; }, ' ');
    throw InputError(
      "Bad formula at position " + std::to_string(count_characters(text.substr(0, position)) + 1) +
      ": " + cause + ".\n  " + excerpt + "\n  " +
      std::string(count_characters(text.substr(first, position - first)), ' ') + "^");
  }
} // namespace isoquad::internal
