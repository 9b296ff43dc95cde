#ifndef isoquad_io_text_column_names_h
#define isoquad_io_text_column_names_h

#include "io/text/table.h"

namespace isoquad::internal
{
  /** The name of a column, such as "Pos_X [mm]", taken apart. */
  struct ColumnName
  {
    explicit ColumnName(std::string_view name);

    std::optional<Column> meaning;
    /** 0 for the usual word, 1 for a longer name with it, and 2 for a letter that may stand for
     * other things. */
    unsigned int vagueness = 0;
    /** The meanings that its words have on their own, as "z" has in "z_top". */
    std::vector<Column> hints;
    std::string unit;
  };
} // namespace isoquad::internal

#endif
