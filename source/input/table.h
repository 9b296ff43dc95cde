#ifndef isoquad_input_table_h
#define isoquad_input_table_h

#include "input/scanner.h"

#include <functional>
#include <vector>

namespace isoquad::internal
{
  /** Reads rows of numbers as spreadsheets save them: between commas, semicolons, tabs or blanks,
   * in quotes or not, and with or without a header. */
  class Table
  {
  public:
    explicit Table(std::string_view text);

    /** The column that the header gives the first of these names, which are in lower case. Failing
     * that, the only one with such a word in its name. */
    std::optional<std::size_t>
    column(std::initializer_list<std::string_view> names) const;

    /** Goes to the next row that is not empty. False at the end. Throws unless it is as long as the
     * first. */
    bool
    next_row();

    /** Of the row in hand. Throws unless that field is a finite number. */
    double
    number(const std::size_t index) const
    {
      return scanner.finite_number(fields[index]);
    }

    /** On the row in hand, for errors. */
    Scanner scanner;

    std::vector<std::string_view> fields;

    /** Whether an empty row came before this one. */
    bool follows_gap = false;

  private:
    void
    split(std::string_view line);

    std::vector<std::string_view> header;

    /** A space stands for any blanks. */
    char separator = ',';
    std::size_t n_columns = 0;
    bool has_index = false;
  };
} // namespace isoquad::internal

#endif
