#include "io/text/cells.hpp"

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <utility>

namespace amplux::io {
namespace {

constexpr std::size_t kNowhere = std::string_view::npos;

// Whether the comma of a cell may separate thousands, as in 1,234.
bool may_group_thousands(std::string_view cell) {
  cell = trimmed(cell, "+-");
  const std::size_t comma = cell.find(',');
  return comma >= 1 && comma <= 3 && cell.size() == comma + 4 && cell[0] != '0' &&
         std::all_of(cell.begin() + comma + 1, cell.end(), is_digit);
}

// A row whose first cell is a spreadsheet's #N/A or #DIV/0! is no comment.
bool begins_with_error(std::string_view line) {
  if (line.substr(0, 1) != "#") return false;
  const std::string_view cell = line.substr(0, line.find_first_of(" \t,;\""));
  const std::string_view rest = trimmed(line.substr(cell.size()), " \t,;\"+-.");
  const bool is_error = cell == "#N/A" || cell == "#NV" || is_one_of(cell.back(), "!?");
  return is_error && !rest.empty() && is_digit(rest[0]);
}

// Whether a cell is the detached exponent of a number such as 1.5 E-3 or 1.5 x 10^-3.
bool is_loose_exponent(std::string_view cell) {
  for (const std::string_view times : {"x", "X", "*", "\u00d7"}) {
    if (cell.substr(0, times.size()) != times) continue;
    return cell == times || cell.substr(times.size(), 2) == "10";
  }
  return !cell.empty() && is_one_of(cell[0], "eEdD") && number_in(std::string("1").append(cell));
}

}  // namespace

std::string_view without_comment(std::string_view line) {
  const std::string_view start = trimmed(line, " \t\"");
  if (begins_with_error(start)) return trimmed(line);
  if (start.empty() || is_one_of(start[0], "#!%") || start.substr(0, 3) == "```") return {};
  bool quoted = false;
  for (std::size_t i = 0; i < line.size(); ++i) {
    if (line[i] == '"') quoted = !quoted;
    if (quoted) continue;
    if (line[i] == '#' || line[i] == '!' || (line[i] == '/' && line.substr(i, 2) == "//")) {
      line = line.substr(0, i);
    }
  }
  line = trimmed(line);
  // A semicolon opens a comment in the files of RADMC-3D, and follows an empty cell in others.
  if (!line.empty() && line[0] == ';' && line.find(';', line.find_first_not_of(';')) == kNowhere) {
    return {};
  }
  return line;
}

std::optional<Line> content_after(const Text& file, Line line) {
  while (const auto next = file.after(line)) {
    if (!trimmed(without_comment(next->text), " \t,;").empty()) return next;
    line = *next;
  }
  return std::nullopt;
}

Cells cells_of(std::string_view line, char separator) {
  line = without_comment(line);
  Cells cells;
  bool quoted = false;
  for (std::size_t i = 0, start = 0; i <= line.size(); ++i) {
    if (i < line.size()) {
      if (line[i] == '"') quoted = !quoted;
      if (quoted || (line[i] != separator && (separator != ' ' || line[i] != '\t'))) continue;
    }
    if (separator != ' ' || i > start) {
      cells.push_back(trimmed(line.substr(start, i - start), " \t\""));
    }
    start = i + 1;
  }
  while (!cells.empty() && cells.back().empty()) cells.pop_back();
  return cells;
}

char separator_of(std::string_view line) {
  char best = ' ';
  if (!contains(line, ";") && !contains(line, ",")) return best;
  std::pair<std::size_t, std::size_t> most{0, 0};
  for (const char separator : {' ', ';', ','}) {
    const Cells cells = cells_of(line, separator);
    const std::pair found{leading_numbers(cells), count_numbers(cells)};
    if (found > most) {
      most = found;
      best = separator;
    }
  }
  return best;
}

std::optional<double> number_in(std::string_view cell) {
  std::array<char, 202> plain;  // so short that only an exponent can leave the range of a double
  if (cell.empty() || cell.size() + 2 > plain.size()) return std::nullopt;
  std::size_t at = 0, size = 0;
  const auto next_is = [&](std::string_view set) {
    return at < cell.size() && is_one_of(cell[at], set);
  };
  const auto copy_digits = [&] {
    const std::size_t start = at;
    while (at < cell.size() && is_digit(cell[at])) plain[size++] = cell[at++];
    return at - start;
  };
  const auto copy_sign = [&] {
    const bool minus = next_is("+-") && cell[at++] == '-';
    if (minus) plain[size++] = '-';
    return minus;
  };
  copy_sign();
  const std::size_t whole = copy_digits();
  const bool has_mark = next_is(".,");
  std::size_t fraction = 0;
  if (has_mark) {
    const bool comma = cell[at++] == ',';
    plain[size++] = '.';
    fraction = copy_digits();
    if (comma && (whole == 0 || fraction == 0)) return std::nullopt;
  }
  if (whole + fraction == 0) return std::nullopt;
  bool tiny = false;
  if (at < cell.size()) {
    // Fortran drops the letter to make room for a long exponent: 1.0-105.
    const bool has_letter = next_is("eEdDqQ");
    if (!has_letter && !(has_mark && next_is("+-"))) return std::nullopt;
    if (has_letter) ++at;
    plain[size++] = 'e';
    tiny = copy_sign();
    const std::size_t digits = copy_digits();
    if (at < cell.size() || digits < (has_letter ? 1 : 2) || digits > 4) return std::nullopt;
  }
  double value = 0;
  const bool fits = std::from_chars(plain.data(), plain.data() + size, value).ec == std::errc();
  return fits ? std::optional(value) : tiny ? std::optional(0.0) : std::nullopt;
}

std::size_t leading_numbers(const Cells& cells) {
  return std::find_if_not(cells.begin(), cells.end(), number_in) - cells.begin();
}

std::size_t count_numbers(const Cells& cells) {
  return std::count_if(cells.begin(), cells.end(), number_in);
}

bool ends_by(const Cells& row, std::size_t width) {
  if (row.size() <= width) return true;
  const auto is_word = [](std::string_view cell) { return !cell.empty() && !number_in(cell); };
  return !is_loose_exponent(row[width]) &&
         std::any_of(row.begin() + static_cast<std::ptrdiff_t>(width), row.end(), is_word);
}

std::optional<double> lone_number(std::string_view line) {
  std::string words(without_comment(line));
  for (std::size_t i = 0; i < words.size(); ++i) {
    const bool in_number = i > 0 && is_digit(words[i - 1]) && is_digit(words[i + 1]);
    if (is_one_of(words[i], ";\"") || (words[i] == ',' && !in_number)) words[i] = ' ';
  }
  const Cells cells = cells_of(words, ' ');
  if (leading_numbers(cells) == 1) return number_in(cells[0]);
  // Words that begin with a digit, after a comma: 1,13CO-H2.
  const Cells parts = cells_of(line, ',');
  return leading_numbers(cells) == 0 && leading_numbers(parts) == 1 ? number_in(parts[0])
                                                                    : std::nullopt;
}

std::int64_t whole_number(const Text& file, const Line& line, std::string_view what, double value,
                          std::int64_t least, std::int64_t most) {
  if (value != std::floor(value) || value < static_cast<double>(least) ||
      value > static_cast<double>(most)) {
    file.refuse(line.number, what, " is ", value, "; expected a whole number from ", least, " to ",
                most);
  }
  return static_cast<std::int64_t>(value);
}

double NumberReader::read(const Line& line, const Cells& cells, std::size_t index,
                          std::string_view what) {
  if (index >= cells.size() || cells[index].empty()) {
    file_.refuse(line.number, what, " is missing; expected a number in column ", index + 1, " of ",
                 excerpt(line.text));
  }
  const std::string_view cell = cells[index];
  const std::optional<double> value = number_in(cell);
  if (!value) {
    file_.refuse(line.number, what, " is ", excerpt(cell),
                 "; expected a finite number, without separators of thousands");
  }
  if (point_.number == 0 && contains(cell, ".")) point_ = {line.number, cell};
  if (contains(cell, ",")) {
    if (comma_.number == 0) comma_ = {line.number, cell};
    if (separator_ == ';' || !may_group_thousands(cell)) comma_is_decimal_ = true;
  }
  if (point_.number > 0 && comma_.number > 0) {
    file_.refuse(comma_.number, excerpt(comma_.text), " has a comma, and ", excerpt(point_.text),
                 " on line ", point_.number,
                 " has a point; expected one decimal mark, and no separators of thousands");
  }
  return *value;
}

void NumberReader::watch_end(const Line& line, std::string_view cell) {
  constexpr std::size_t kTelling = 5;  // shorter tails vary in any file that is typed by hand
  const std::size_t tail = cell.size() - std::min(cell.find_first_of(".,") + 1, cell.size());
  const bool has_mark = tail < cell.size();
  const bool ends_file = !line.ended && cell.end() == line.text.end();
  if (ends_file && watched_ >= 2 && tail_ >= kTelling && (!has_mark || tail < tail_)) {
    file_.refuse_end("the rest of ", excerpt(cell), ", which is shorter than the numbers before ",
                     "it, or a line end to show that it is whole");
  }
  tail_ = has_mark && (watched_ == 0 || tail == tail_) ? tail : 0;
  ++watched_;
}

void NumberReader::finish() const {
  if (comma_.number > 0 && !comma_is_decimal_) {
    file_.refuse(comma_.number, "the comma in ", excerpt(comma_.text), " may be a decimal mark or ",
                 "separate thousands; expected decimal points, or semicolons between the columns");
  }
}

}  // namespace amplux::io
