#ifndef isoquad_formula_lexer_h
#define isoquad_formula_lexer_h

#include <cstddef>
#include <string>
#include <string_view>

namespace isoquad::internal
{
  struct Token
  {
    enum class Kind
    {
      end,
      number,
      name,
      symbol
    };

    Kind kind = Kind::end;
    /** Typographic signs such as the Unicode minus appear here in their ASCII form. */
    std::string_view text;
    double value = 0;
    /** The offset of its first byte. */
    std::size_t position = 0;
  };

  /** Cuts a formula into tokens, and words errors with their place in it. */
  class Lexer
  {
  public:
    explicit Lexer(std::string_view text);

    const Token &
    peek() const
    {
      return current;
    }

    Token
    take();

    /** Takes the next token if it is this symbol. */
    bool
    take_if(std::string_view symbol);

    /** Throws an InputError that shows the formula around `position`. */
    [[noreturn]] void
    fail(std::size_t position, const std::string &cause) const;

  private:
    Token
    scan();
    Token
    scan_number();

    std::string_view text;
    std::size_t offset = 0;
    Token current;
  };

  /** Whether `text` could name a variable or a constant. */
  bool
  is_name(std::string_view text);
} // namespace isoquad::internal

#endif
