// The refractive index n + ik from .lnk files, from Draine's tables, and from named columns.
#include <algorithm>
#include <functional>
#include <utility>

#include "io/text/readers.hpp"
#include "io/text/table.hpp"

namespace amplux::io {
namespace {

// Words, each between blanks, that suggest other columns than microns, n and k.
constexpr std::string_view kOtherUnits =
    " nm nanometers nanometres mm angstrom angstroms ev kev hz ghz thz "
    "wavenumber wavenumbers frequency eps epsilon permittivity ";

// Three bare columns are microns, n and k by custom, unless the text above them suggests otherwise.
void prescribe_lnk(Table& table) {
  for (const Line& line : table.lines_above()) {
    std::string words = folded(line.text);
    bool other_unit =
        contains(words, "cm-1") || contains(words, "cm^-1") || contains(words, "1/cm");
    std::replace_if(words.begin(), words.end(), std::not_fn(is_letter), ' ');
    for (const std::string_view word : cells_of(words, ' ')) {
      other_unit = other_unit || contains(kOtherUnits, text(' ', word, ' '));
    }
    if (other_unit) {
      table.file().refuse(
          line.number, "no header names the columns, and ", excerpt(line.text),
          " suggests that they are not microns, n and k; expected a header such as ",
          "\"wavelength[um] n k\", or the same as the argument columns");
    }
  }
  table.prescribe("wavelength[um] n k", "an .lnk file");
}

}  // namespace

OpticalConstants optical_constants_in(const Text& file, std::string_view labels) {
  Table table(file, labels, true);
  if (table.counts().size() > 1) {
    file.refuse(table.counts()[0].line.number,
                "two counts stand above the rows, as in a dustkappa ",
                "file of opacities; expected optical constants");
  }
  const bool has_three = table.first_row().size() == 3 || count_numbers(table.first_row()) == 3;
  if (table.columns().empty() && has_three) prescribe_lnk(table);
  table.require_header("wavelength[um] n k");
  const Column* whole = table.find(Quantity::kRealIndex);
  const Column* real = whole != nullptr ? whole : table.find(Quantity::kRealIndexLessOne);
  const Column* imaginary = table.find(Quantity::kImaginaryIndex);
  if (real == nullptr) table.refuse_lack("n or Re(n)-1");
  if (imaginary == nullptr) table.refuse_lack("k or Im(n)");
  for (const Column* column : {real, imaginary}) {
    if (table.unit_of(*column).scale != 1) table.refuse_unit(*column);
  }
  Rows rows = table.read({real, imaginary});
  for (std::size_t row = 0; row < rows.lines.size(); ++row) {
    const double written = rows.values[0][row];
    const double n = rows.values[0][row] += whole != nullptr ? 0 : 1;
    if (n <= 0) table.refuse_value(rows, row, *real, written, "a refractive index above 0");
  }
  return {std::move(rows.wavelengths), std::move(rows.values[0]), std::move(rows.values[1])};
}

}  // namespace amplux::io
