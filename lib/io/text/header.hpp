// Finds, among the lines above a table, those that name its columns.
#pragma once

#include <vector>

#include "io/text/cells.hpp"
#include "io/text/column.hpp"

namespace amplux::io {

// The columns of a table, and the lines of the file that name them.
struct Header {
  std::vector<Column> columns;  // empty if no line names any
  std::int64_t line = 0;
  std::int64_t last_line = 0;  // the line of its units, if they have their own
  bool fits = false;           // whether it has a column for each cell of a row
};

// The header that names most quantities and units. Refuses two that do equally well and differ.
Header header_among(const Text& file, const std::vector<Line>& lines, const Cells& first_row,
                    char separator);

// A header that the caller gives. Refuses a label that it does not know.
std::vector<Column> given_columns(std::string_view labels);

}  // namespace amplux::io
