// The rows of a table: read, checked, and put in order.
#include <algorithm>
#include <numeric>

#include "base/constants.hpp"
#include "io/text/table.hpp"

namespace amplux::io {
namespace {

constexpr double kElementaryCharge = 1.602176634e-19;
constexpr double kWidestWavelength = 1e30;

// The wavelength in m, from a value in m, Hz, 1/m or eV.
double wavelength_at(Quantity axis, double value) {
  if (axis == Quantity::kWavelength) return value;
  if (axis == Quantity::kFrequency) return kLightSpeed / value;
  return axis == Quantity::kWavenumber ? 1 / value
                                       : kPlanck * kLightSpeed / kElementaryCharge / value;
}

template <class T>
void keep_in_order(std::vector<T>& values, const std::vector<std::size_t>& order) {
  std::vector<T> kept(order.size());
  for (std::size_t i = 0; i < order.size(); ++i) kept[i] = values[order[i]];
  values.swap(kept);
}

// Sorts by wavelength, and drops exact repeats. Refuses one wavelength with two values.
void sort_rows(const Text& file, Rows& rows) {
  std::vector<std::size_t> order(rows.lines.size());
  std::iota(order.begin(), order.end(), 0);
  const std::vector<double>& at = rows.wavelengths;
  std::sort(order.begin(), order.end(),
            [&](std::size_t a, std::size_t b) { return at[a] != at[b] ? at[a] < at[b] : a < b; });
  const auto repeats = [&](std::size_t a, std::size_t b) {
    if (at[a] != at[b]) return false;
    for (const std::vector<double>& column : rows.values) {
      if (column[a] == column[b]) continue;
      file.refuse(rows.lines[b], "line ", rows.lines[a], " has the same wavelength, ", at[a],
                  " m, with the value ", column[a], " in place of ", column[b],
                  "; expected one value for a wavelength");
    }
    return true;
  };
  order.erase(std::unique(order.begin(), order.end(), repeats), order.end());
  if (order.size() < 2) file.refuse_end("at least 2 wavelengths");
  keep_in_order(rows.wavelengths, order);
  keep_in_order(rows.lines, order);
  for (std::vector<double>& column : rows.values) keep_in_order(column, order);
}

}  // namespace

Rows Table::rows_as_written(const std::vector<const Column*>& wanted) const {
  const std::size_t width = columns().size();
  // Blanks do not show which cell is missing, so each row must reach the first one's last number.
  std::size_t least = std::min(width, first_cells_.size());
  while (least > 0 && !number_in(first_cells_[least - 1])) --least;
  std::vector<std::string> names(wanted.size());
  for (std::size_t i = 0; i < wanted.size(); ++i) names[i] = excerpt(wanted[i]->label);
  const std::size_t last = *std::max_element(wanted.begin(), wanted.end()) - columns().data();

  Rows rows{{}, {}, std::vector<std::vector<double>>(wanted.size())};
  NumberReader numbers(file_, separator_);
  for (std::optional<Line> line = first_; line; line = content_after(file_, *line)) {
    const Cells cells = cells_of(line->text, separator_);
    const bool short_row = cells.size() < least && (separator_ == ' ' || !line->ended);
    if (short_row || !ends_by(cells, width)) {
      file_.refuse(line->number, "found ", excerpt(line->text), ", with ", cells.size(),
                   cells.size() == 1 ? " column" : " columns", "; expected a row of ", width);
    }
    rows.lines.push_back(line->number);
    for (std::size_t i = 0; i < wanted.size(); ++i) {
      rows.values[i].push_back(numbers.read(*line, cells, wanted[i] - columns().data(), names[i]));
    }
    numbers.watch_end(*line, cells[last]);
  }
  numbers.finish();
  for (const Count& count : stated_rows_) {
    if (count.value == static_cast<double>(rows.lines.size())) continue;
    file_.refuse(count.line.number, "the number of rows is ",
                 static_cast<std::int64_t>(count.value), ", but the file has ", rows.lines.size(),
                 ", up to line ", rows.lines.back(), "; expected the two to agree");
  }
  return rows;
}

Rows Table::read(std::vector<const Column*> wanted) const {
  const Column& along = axis();
  const double scale = unit_of(along).scale;
  require_no_lost_row();
  wanted.push_back(&along);
  Rows rows = rows_as_written(wanted);
  rows.wavelengths.swap(rows.values.back());
  rows.values.pop_back();
  for (std::size_t row = 0; row < rows.lines.size(); ++row) {
    const double written = rows.wavelengths[row];
    const double wavelength =
        written * scale > 0 ? wavelength_at(along.quantity, written * scale) : 0;
    if (wavelength < 1 / kWidestWavelength * (1 + 1e-12) || wavelength > kWidestWavelength) {
      refuse_value(rows, row, along, written,
                   "a positive number, for a wavelength from 1e-30 to 1e30 m");
    }
    rows.wavelengths[row] = wavelength;
  }
  sort_rows(file_, rows);
  return rows;
}

}  // namespace amplux::io
