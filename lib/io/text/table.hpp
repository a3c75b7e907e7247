// A table of numbers by wavelength, with the lines above it.
#pragma once

#include <cstdint>
#include <string_view>
#include <vector>

#include "io/text/header.hpp"

namespace amplux::io {

// The rows of a table, in the order of rising wavelength, with no wavelength twice.
struct Rows {
  std::vector<double> wavelengths;          // in metres
  std::vector<std::int64_t> lines;          // the number of each row's line in the file
  std::vector<std::vector<double>> values;  // [column, row], as written
};

// A whole number on a line of its own, just above the rows.
struct Count {
  Line line;
  double value;
};

// Finds the first row and the header of a table when it is made, and reads the rows on request. It
// borrows the file.
class Table {
 public:
  // `labels` replaces the file's header, unless it is empty. With `may_have_density`, a count of
  // rows may have a second number beside it, as in the .lnk files of optool.
  Table(const Text& file, std::string_view labels, bool may_have_density = false);

  const Text& file() const { return file_; }
  const std::vector<Line>& lines_above() const { return above_; }
  // The counts above the rows. The last is the number of rows.
  const std::vector<Count>& counts() const { return counts_; }
  const Cells& first_row() const { return first_cells_; }
  const std::vector<Column>& columns() const { return header_.columns; }
  bool has_given_columns() const { return given_; }
  // Whether it is a spectrum that the code DUSTY wrote.
  bool is_of_dusty() const { return is_of_dusty_; }

  // Takes the columns that a format prescribes. Refuses a header that says otherwise.
  void prescribe(std::string_view labels, const char* format);
  // Refuses a file with no header that fits its rows.
  void require_header(const char* example) const;
  // The column of a quantity; null if there is none. Refuses two.
  const Column* find(Quantity quantity) const;
  // Refuses a unit that is missing, unknown or of another quantity.
  Unit unit_of(const Column& column) const;
  // Reads the spectral axis, and the `wanted` elements of columns().
  Rows read(std::vector<const Column*> wanted) const;

  template <class... Parts>
  [[noreturn]] void refuse_header(const Parts&... parts) const {
    file_.refuse(header_.line, given_ ? "with the argument columns, " : "", parts...);
  }
  [[noreturn]] void refuse_unit(const Column& column) const;
  [[noreturn]] void refuse_lack(const char* what) const;
  [[noreturn]] void refuse_value(const Rows& rows, std::size_t row, const Column& column,
                                 double value, const char* expected) const;

 private:
  void find_first_row();
  void take_counts(bool may_have_density);
  void take_columns(std::vector<Column> columns);
  void require_no_lost_row() const;
  const Column& axis() const;
  Rows rows_as_written(const std::vector<const Column*>& wanted) const;

  const Text& file_;
  std::vector<Line> above_;
  std::vector<Count> counts_, stated_rows_;
  Line first_;
  Cells first_cells_;
  char separator_ = ' ';
  Header header_;
  bool given_ = false, is_of_dusty_ = false;
};

}  // namespace amplux::io
