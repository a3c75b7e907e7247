// Splits a line of text into cells, as a spreadsheet has them, and reads the numbers in those.
#pragma once

#include <optional>
#include <string_view>
#include <vector>

#include "io/text/text.hpp"

namespace amplux::io {

using Cells = std::vector<std::string_view>;

// A line without its comment; empty if it is all comment.
std::string_view without_comment(std::string_view line);
// The next line that is more than a comment.
std::optional<Line> content_after(const Text& file, Line line);

// The cells before any comment, without their blanks and quotes, and without empty ones at the end.
// The separator ' ' stands for any run of blanks and tabs.
Cells cells_of(std::string_view line, char separator);
// Whichever of ';', ' ' and ',' finds most numbers in a line.
char separator_of(std::string_view line);
// The cells of a line, by that separator.
inline Cells own_cells(const Line& line) { return cells_of(line.text, separator_of(line.text)); }

// A finite number as C or Fortran writes it, with a decimal point or a decimal comma.
std::optional<double> number_in(std::string_view cell);
// How many cells are numbers: before the first that is not, and in all.
std::size_t leading_numbers(const Cells& cells);
std::size_t count_numbers(const Cells& cells);
// Whether a row has at most `width` cells before its end or a remark.
bool ends_by(const Cells& row, std::size_t width);

// The number that a line begins with, if it is alone or only words follow it.
std::optional<double> lone_number(std::string_view line);
// `value` as an integer. Refuses all but a whole number from `least` to `most`.
std::int64_t whole_number(const Text& file, const Line& line, std::string_view what, double value,
                          std::int64_t least, std::int64_t most);

// Reads the numbers of one file. Refuses a mix of decimal points and commas, and a last number that
// is cut off.
class NumberReader {
 public:
  NumberReader(const Text& file, char separator) : file_(file), separator_(separator) {}

  double read(const Line& line, const Cells& cells, std::size_t index, std::string_view what);
  // Called for each cell of the column that ends the file. Refuses a last number without a line end
  // that is shorter than all those before it.
  void watch_end(const Line& line, std::string_view cell);
  void watch_anew() { watched_ = 0; }
  // Refuses a file whose every comma may as well separate thousands.
  void finish() const;

 private:
  const Text& file_;
  char separator_;
  Line point_, comma_;  // the first cell with a decimal point, and with a comma
  bool comma_is_decimal_ = false;
  // The number of characters after the decimal mark if all watched cells agree on it, or else 0;
  // and the number of those cells.
  std::size_t tail_ = 0, watched_ = 0;
};

}  // namespace amplux::io
