#ifndef isoquad_io_text_table_h
#define isoquad_io_text_table_h

#include "io/text/scanner.h"

#include <vector>

namespace isoquad::internal
{
  /** What a column holds, if its name says so plainly. */
  enum class Column
  {
    x,
    y,
    z,
    radius,
    diameter,
    tag,
    ring
  };

  /** Reads rows of numbers as spreadsheets and simulations save them. Its errors are InputErrors.
   */
  class Table
  {
  public:
    /** If `names` is not empty, it lists the columns between commas, and replaces the header. */
    Table(std::string_view text, const std::string &names);

    bool
    has_header() const
    {
      return !header.empty();
    }

    /** Throws if several columns have that meaning, or if the unit of this one is not that of the
     * columns found before. */
    std::optional<std::size_t>
    find(Column meaning);

    /** Throws the error for a header that does not name these columns. */
    [[noreturn]] void
    refuse_header(const std::string &wanted) const;

    /** Describes a column, as in "x from column 2 ('pos_x')". */
    std::string
    describe(const std::string &meaning, std::size_t index) const;

    /** Goes to the next row that is not empty. False at the end. */
    bool
    next_row();

    /** A number of the row in hand. Throws unless that field is a finite number, which reads in one
     * way only. */
    double
    number(std::size_t index);

    /** The scanner stays on the row in hand, for errors. */
    Scanner scanner;
    std::vector<std::string_view> fields;
    /** Whether an empty row came before this one. */
    bool follows_gap = false;

  private:
    void
    choose_separator();

    /** Whether the first line, whose fields are in hand, only numbers the columns. */
    bool
    is_numbered_header();

    void
    read_header();

    void
    split(std::string_view line);

    /** Which of the point (bit 0) and the comma (bit 1) some number has as its decimal mark beyond
     * doubt. */
    unsigned int
    decimal_marks();

    std::vector<std::string> header;
    /** The unit of the lengths found so far, if any states one. */
    std::string unit;
    /** A space stands for any blanks. */
    char separator = ',';
    std::size_t first_row = 0;
    /** The number of fields in the first row: all, and those up to its last number. */
    std::size_t n_fields = 0, n_numeric = 0;
    /** Whether each row starts with its own number, which has no name in the header. */
    bool has_index = false;
    /** Whether the first row starts with text. */
    bool starts_with_label = false;
    std::optional<unsigned int> marks;
  };
} // namespace isoquad::internal

#endif
