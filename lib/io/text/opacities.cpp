// Opacities from Draine's tables, from the dustkappa files of RADMC-3D, and from named columns.
#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

#include "io/text/readers.hpp"
#include "io/text/table.hpp"

namespace amplux::io {
namespace {

// Dust needs |g| < 1 in single precision, and tables round it to 1.0000 for X-rays.
constexpr double kMostAsymmetry = 1 - 0x1p-24;

// A dustkappa file has a format number, which decides its columns, a count of rows, and then the
// rows.
void prescribe_dustkappa(Table& table) {
  const std::vector<Count>& counts = table.counts();
  const Count& format = counts.front();
  if (counts.size() > 2) {
    table.file().refuse(counts[2].line.number,
                        "this is a third count, as in a dustkapscatmat file; ",
                        "expected the format and the number of rows, as in a dustkappa file");
  }
  const auto number =
      whole_number(table.file(), format.line, "the format of a dustkappa file", format.value, 1, 3);
  if (table.has_given_columns()) return;
  std::string labels = "wavelength[um] absorption[cm2/g]";
  if (number >= 2) labels += " scattering[cm2/g]";
  if (number >= 3) labels += " g";
  table.prescribe(labels, "a dustkappa file");
}

// The mass of dust per H nucleon in kg, from Draine's line "1.870E-26 = M_dust per H nucleon
// (gram/H)"; 0 if there is none.
double stated_dust_per_hydrogen(const Table& table) {
  for (const Line& line : table.lines_above()) {
    const std::string words = folded(line.text);
    if (!contains(key_of(words), "mdustperh") || !contains(words, "=")) continue;
    const auto mass = number_in(trimmed(words.substr(0, words.find('=')), " #!%,;"));
    const bool in_grams = contains(words, "(gram/h)") || contains(words, "(g/h)");
    if (!mass || *mass < 1e-200 || !in_grams) {
      table.file().refuse(line.number, "found ", excerpt(line.text),
                          "; expected a positive number, ",
                          "and then = M_dust per H nucleon (gram/H)");
    }
    return *mass * 1e-3;
  }
  return 0;
}

// Absorption, scattering, extinction, albedo, and the mean cosine g.
enum Part { kAbs, kSca, kExt, kAlb, kCos, kParts };

// The fewest columns that give absorption and scattering, and their factors to SI units.
class OpacityColumns {
 public:
  OpacityColumns(const Table& table, double dust_mass) : table_(table) {
    const double per_hydrogen = stated_dust_per_hydrogen(table);
    if (dust_mass > 0 && per_hydrogen > 0) {
      table.refuse_header("the file states its dust per H; expected no dust_mass, which is ",
                          dust_mass);
    }
    choose(dust_mass > 0 || per_hydrogen > 0);
    require_nothing_overlooked();
    const Column* sized = nullptr;  // a column of cross sections, which a mass divides
    for (int part = 0; part < kParts; ++part) {
      if (!has(part)) continue;
      const Column& column = *columns[part];
      const Unit unit = table.unit_of(column);
      factors[part] = unit.scale;
      if (!column.has_dimension() || unit.powers[kKilogram] != 0) continue;
      const double mass = dust_mass > 0 ? dust_mass : is_per_hydrogen(column) ? per_hydrogen : 0;
      if (mass == 0) {
        table.refuse_header(excerpt(column.label),
                            " is a cross section of a mass that is not stated; ",
                            "expected a unit such as [cm2/g], or the argument dust_mass");
      }
      if (sized != nullptr && is_per_hydrogen(*sized) != is_per_hydrogen(column)) {
        table.refuse_header("only one of ", excerpt(sized->label), " and ", excerpt(column.label),
                            " is per H; expected cross sections of one mass");
      }
      sized = &column;
      factors[part] /= mass;
    }
    if (dust_mass > 0 && sized == nullptr) {
      table.refuse_header("the opacities are by mass; expected no dust_mass, which is ", dust_mass);
    }
  }

  bool has(int part) const { return columns[part] != nullptr; }

  std::array<const Column*, kParts> columns{};
  std::array<double, kParts> factors{};

 private:
  static bool is_per_hydrogen(const Column& column) {
    return (column.unit && column.unit->powers[kHydrogen] != 0) ||
           contains(folded(column.label), "/h");
  }

  void choose(bool knows_mass) {
    columns = {table_.find(Quantity::kAbsorption), table_.find(Quantity::kScattering),
               table_.find(Quantity::kExtinction), table_.find(Quantity::kAlbedo),
               table_.find(Quantity::kAsymmetry)};
    if (!has(kAbs) && !has(kExt)) table_.refuse_lack("absorption or extinction");
    if (!has(kAbs) && !has(kSca) && !has(kAlb))
      table_.refuse_lack("absorption, scattering or albedo");
    if (has(kSca)) columns[kAlb] = nullptr;
    if (has(kAbs) && has(kSca)) columns[kExt] = nullptr;
    // Albedo times extinction is best, since 1 - albedo loses digits, but absorption will do.
    if (has(kAbs) && has(kAlb) && has(kExt) && !knows_mass && is_per_hydrogen(*columns[kExt])) {
      columns[kExt] = nullptr;
    }
  }

  // Scattering and asymmetry default to 0, which must not hide a column of theirs by another name.
  void require_nothing_overlooked() const {
    const bool scatters = has(kSca) || has(kExt) || has(kAlb);
    const Cells& row = table_.first_row();
    for (std::size_t i = 0; i < std::min(row.size(), table_.columns().size()); ++i) {
      const Column& column = table_.columns()[i];
      const std::optional<double> value = number_in(row[i]);
      if (column.quantity != Quantity::kUnknown || !value || column.label.empty()) continue;
      if (scatters && (has(kCos) || std::fabs(*value) > 1)) continue;
      table_.refuse_header("the column ", excerpt(column.label),
                           " is not understood, and none is named ", scatters ? "g" : "scattering",
                           "; expected that name, or the argument ",
                           "columns with - for a column to skip");
    }
  }

  const Table& table_;
};

// Fills in absorption and scattering. Returns what is wrong with the row, or null.
const char* complete(const OpacityColumns& given, std::array<double, kParts>& v) {
  if (given.has(kExt)) {
    const double known = given.has(kAlb) ? v[kAlb] * v[kExt] : v[given.has(kSca) ? kSca : kAbs];
    // Rounding must not make a gain, nor negative scattering.
    if (known - v[kExt] > 1e-12 * std::fabs(v[kExt]) || (given.has(kAlb) && v[kExt] < 0)) {
      return "the extinction is less than one of its parts; expected it to be their sum, and a "
             "column of absorption for any gain";
    }
    const double rest = std::max(v[kExt] - known, 0.0);
    if (!given.has(kSca)) v[kSca] = given.has(kAlb) ? known : rest;
    if (!given.has(kAbs)) v[kAbs] = rest;
  } else if (given.has(kAlb)) {
    if (v[kAlb] == 1 || v[kAbs] < 0) {
      return "this absorption and albedo do not give the scattering; expected a column for it";
    }
    v[kSca] = v[kAbs] * v[kAlb] / (1 - v[kAlb]);
  }
  return std::isfinite(v[kAbs] + v[kSca]) ? nullptr : "an opacity is beyond double precision";
}

}  // namespace

OpacityTable opacities_in(const Text& file, std::string_view labels, double dust_mass) {
  if (!(dust_mass == 0 || (dust_mass > 0 && std::isnormal(dust_mass)))) {
    refuse("dust_mass is ", dust_mass, "; expected a positive mass in kg, or 0 for none");
  }
  Table table(file, labels);
  if (table.counts().size() > 1) prescribe_dustkappa(table);
  table.require_header("wavelength[um] absorption[cm2/g] scattering[cm2/g] g");
  const OpacityColumns given(table, dust_mass);
  std::vector<const Column*> wanted(given.columns.begin(), given.columns.end());
  wanted.erase(std::remove(wanted.begin(), wanted.end(), nullptr), wanted.end());
  Rows rows = table.read(wanted);

  OpacityTable result;
  for (std::size_t row = 0; row < rows.lines.size(); ++row) {
    std::array<double, kParts> v{};
    for (int part = 0, place = 0; part < kParts; ++part) {
      if (!given.has(part)) continue;
      const double written = rows.values[place++][row];
      v[part] = written * given.factors[part];
      const char* expected = part == kSca && written < 0 ? "a number that is not negative"
                             : part == kAlb && (written < 0 || v[part] > 1) ? "from 0 to 1"
                             : part == kCos && std::fabs(v[part]) > 1       ? "from -1 to 1"
                                                                            : nullptr;
      if (expected != nullptr)
        table.refuse_value(rows, row, *given.columns[part], written, expected);
    }
    if (const char* problem = complete(given, v)) file.refuse(rows.lines[row], problem);
    result.absorption.push_back(v[kAbs]);
    result.scattering.push_back(v[kSca]);
    result.asymmetry.push_back(std::clamp(v[kCos], -kMostAsymmetry, kMostAsymmetry));
  }
  result.wavelengths = std::move(rows.wavelengths);
  return result;
}

}  // namespace amplux::io
