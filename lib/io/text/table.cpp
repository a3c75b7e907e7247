// Where a table begins, and what its columns are.
#include "io/text/table.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace amplux::io {
namespace {

constexpr std::size_t kMostHeaderBytes = 1 << 18;
constexpr std::size_t kMostColumns = 1000;

bool is_mostly_numbers(const Cells& cells) {
  const std::size_t numbers = count_numbers(cells);
  return numbers >= 2 && 2 * numbers > cells.size();
}

// "Number of rows: 61", or "837 = number of wavelengths".
std::optional<double> stated_count(const Line& line) {
  std::string words = folded(line.text);
  const auto is_mark = [](char c) { return is_one_of(c, "#!%:=;,"); };
  std::replace_if(words.begin(), words.end(), is_mark, ' ');
  const Cells cells = cells_of(words, ' ');
  const std::string key = key_of(words);
  const bool names_rows = contains(key, "numberofrows") || contains(key, "numberofwavelengths");
  if (cells.size() != 4 || count_numbers(cells) != 1 || !names_rows) return std::nullopt;
  return number_in(*std::find_if(cells.begin(), cells.end(), number_in));
}

}  // namespace

Table::Table(const Text& file, std::string_view labels, bool may_have_density)
    : file_(file), given_(!trimmed(labels).empty()) {
  find_first_row();
  take_counts(may_have_density);
  if (first_cells_.size() > kMostColumns) {
    file.refuse(first_.number, "the row has ", first_cells_.size(), " columns; expected at most ",
                kMostColumns);
  }
  if (!given_) {
    // The words beside a count, as in "400 wavelengths", name no columns.
    const auto is_count = [&](const Line& line) {
      return !counts_.empty() && line.number >= counts_.front().line.number &&
             !without_comment(line.text).empty();
    };
    std::vector<Line> lines = above_;
    lines.erase(std::remove_if(lines.begin(), lines.end(), is_count), lines.end());
    header_ = header_among(file, lines, first_cells_, separator_);
    return;
  }
  std::vector<Column> columns = given_columns(labels);
  if (!ends_by(first_cells_, columns.size())) columns.resize(first_cells_.size(), column_of("-"));
  take_columns(std::move(columns));
}

void Table::find_first_row() {
  std::size_t bytes = 0;
  for (auto line = file_.after({}); line; line = file_.after(*line)) {
    const Cells cells = own_cells(*line);
    // DUSTY gives the scales of its columns in a row of their own, at the wavelength -1.
    if (is_of_dusty_ && !cells.empty() && number_in(cells[0]) == -1) continue;
    // A title may hold numbers too, but no row follows it.
    const auto next = is_mostly_numbers(cells) ? content_after(file_, *line) : std::nullopt;
    if (leading_numbers(cells) >= 2 || (next && is_mostly_numbers(own_cells(*next)))) {
      first_ = *line;
      return;
    }
    above_.push_back(*line);
    // The header of DUSTY begins "lambda fTot xAtt".
    is_of_dusty_ = is_of_dusty_ || key_of(folded(line->text)).rfind("lambdaftotxatt", 0) == 0;
    bytes += line->text.size();
    if (bytes > kMostHeaderBytes) {
      file_.refuse(line->number, "no row of two or more numbers has come yet; expected at most ",
                   kMostHeaderBytes, " bytes above the first");
    }
  }
  file_.refuse_end("rows of two or more numbers");
}

void Table::take_counts(bool may_have_density) {
  const auto second = content_after(file_, first_);
  const Cells cells = own_cells(first_);
  if (may_have_density && second && leading_numbers(cells) == 2 && count_numbers(cells) == 2 &&
      leading_numbers(own_cells(*second)) == 3) {
    counts_.push_back({first_, number_in(cells[0]).value_or(0)});
    first_ = *second;
  } else {
    for (const Line& line : above_) {
      if (without_comment(line.text).empty()) continue;
      const std::optional<double> value = lone_number(line.text);
      if (value && *value == std::floor(*value)) {
        counts_.push_back({line, *value});
      } else {
        counts_.clear();
      }
    }
  }
  if (!counts_.empty()) stated_rows_.push_back(counts_.back());
  for (const Line& line : above_) {
    if (const auto value = stated_count(line)) stated_rows_.push_back({line, *value});
  }
  for (const Count& count : stated_rows_) {
    whole_number(file_, count.line, "the number of rows", count.value, 2, kMostRows);
  }
  separator_ = separator_of(first_.text);
  first_cells_ = cells_of(first_.text, separator_);
}

void Table::take_columns(std::vector<Column> columns) {
  // Rows that were indented, before their blanks became separators.
  const auto filled = [](std::string_view cell) { return !cell.empty(); };
  const auto empty =
      std::find_if(first_cells_.begin(), first_cells_.end(), filled) - first_cells_.begin();
  if (!given_ && first_cells_.size() > columns.size()) {
    columns.insert(columns.begin(), empty, column_of("-"));
  }
  header_ = {std::move(columns), first_.number, 0, true};
}

void Table::prescribe(std::string_view labels, const char* format) {
  std::vector<Column> columns = given_columns(labels);
  for (std::size_t i = 0; header_.fits && i < std::min(columns.size(), header_.columns.size());
       ++i) {
    const Column& said = header_.columns[i];
    const bool other_unit = said.unit && !said.unit->same_as(columns[i].unit.value_or(Unit{}));
    if (said.is_known() && (said.quantity != columns[i].quantity || other_unit)) {
      refuse_header("the header has ", excerpt(said.label), " where ", format, " has ",
                    columns[i].label, "; expected the two to agree, or the argument columns");
    }
  }
  take_columns(std::move(columns));
}

void Table::require_header(const char* example) const {
  if (header_.columns.empty()) {
    file_.refuse(first_.number,
                 "no header names the columns of this row and their units; expected ",
                 "a line above it such as \"", example, "\", or the same as the argument columns");
  }
  if (!header_.fits) {
    refuse_header("the header names ", header_.columns.size(), " columns, but line ", first_.number,
                  " has ", first_cells_.size(), "; expected a name for each column");
  }
}

// A first row that is damaged must not pass for a title.
void Table::require_no_lost_row() const {
  const std::int64_t end = counts_.empty() ? first_.number : counts_.front().line.number;
  for (auto line = above_.rbegin(); line != above_.rend(); ++line) {
    const Cells cells = cells_of(line->text, separator_);
    if (line->number >= end || cells.empty()) continue;
    if (line->number <= header_.last_line) return;
    const bool under_header = header_.last_line > 0;
    const bool like_a_row = cells.size() == first_cells_.size() || leading_numbers(cells) > 0;
    if (count_numbers(cells) > 0 && (under_header || like_a_row) && !stated_count(*line)) {
      file_.refuse(
          line->number, "found ", excerpt(line->text),
          "; expected a row of finite numbers without separators of thousands, or a comment ",
          "that begins with #");
    }
    if (!under_header) return;
  }
}

const Column* Table::find(Quantity quantity) const {
  const Column* found = nullptr;
  for (const Column& column : columns()) {
    if (column.quantity != quantity) continue;
    if (found != nullptr) {
      refuse_header(excerpt(found->label), " and ", excerpt(column.label), " are one quantity; ",
                    "expected it once, or the argument columns with - for one of them");
    }
    found = &column;
  }
  return found;
}

const Column& Table::axis() const {
  for (const Quantity quantity : {Quantity::kWavelength, Quantity::kFrequency,
                                  Quantity::kWavenumber, Quantity::kPhotonEnergy}) {
    if (const Column* column = find(quantity)) return *column;
  }
  refuse_lack("wavelength, frequency, wavenumber or energy");
}

Unit Table::unit_of(const Column& column) const {
  if (!column.unit_fits() && (column.states_unit || column.has_dimension())) refuse_unit(column);
  return column.unit.value_or(Unit{});
}

void Table::refuse_unit(const Column& column) const {
  const char* problem = !column.states_unit ? " has no unit"
                        : column.unit       ? " has a unit that does not suit it"
                                            : " has a unit that is not understood";
  refuse_header("the column ", excerpt(column.label), problem, "; expected ",
                example_units(column.quantity), given_ ? "" : ", here or in the argument columns");
}

void Table::refuse_lack(const char* what) const {
  std::string labels;
  for (const Column& column : columns()) labels.append(column.label).append(", ");
  refuse_header("the columns are ", excerpt(trimmed(labels, ", ")), "; expected one named ", what,
                given_ ? "" : ", here or in the argument columns");
}

void Table::refuse_value(const Rows& rows, std::size_t row, const Column& column, double value,
                         const char* expected) const {
  file_.refuse(rows.lines[row], excerpt(column.label), " is ", value, "; expected ", expected);
}

}  // namespace amplux::io
