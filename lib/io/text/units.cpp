#include "io/text/units.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "io/text/cells.hpp"

namespace amplux::io {
namespace {

struct NamedUnit {
  std::string_view names;  // each between blanks
  Unit unit;
};

// The powers are of m, kg, s, J, Hz, eV, photons and H.
constexpr NamedUnit kNamedUnits[] = {
    {" m meter meters metre metres ", {1, {1}}},
    {" cm ", {1e-2, {1}}},
    {" mm ", {1e-3, {1}}},
    {" um mum mu micron microns micrometer micrometers micrometre micrometres ", {1e-6, {1}}},
    {" nm nanometer nanometers nanometre nanometres ", {1e-9, {1}}},
    {" a aa ang angstrom angstroms ", {1e-10, {1}}},
    {" kg ", {1, {0, 1}}},
    {" g gram grams ", {1e-3, {0, 1}}},
    {" s sec ", {1, {0, 0, 1}}},
    {" j ", {1, {0, 0, 0, 1}}},
    {" erg ergs ", {1e-7, {0, 0, 0, 1}}},
    {" w watt watts ", {1, {0, 0, -1, 1}}},
    {" lsun lsol sollum ", {3.828e26, {0, 0, -1, 1}}},
    {" jy jansky ", {1e-26, {-2, 0, -1, 1, -1}}},
    // Milli or mega: a spectrum gives only a shape, so either will do.
    {" mjy ", {1e-29, {-2, 0, -1, 1, -1}}},
    {" ujy ", {1e-32, {-2, 0, -1, 1, -1}}},
    {" hz ", {1, {0, 0, 0, 0, 1}}},
    {" khz ", {1e3, {0, 0, 0, 0, 1}}},
    {" mhz ", {1e6, {0, 0, 0, 0, 1}}},
    {" ghz ", {1e9, {0, 0, 0, 0, 1}}},
    {" thz ", {1e12, {0, 0, 0, 0, 1}}},
    {" ev ", {1, {0, 0, 0, 0, 0, 1}}},
    {" kev ", {1e3, {0, 0, 0, 0, 0, 1}}},
    {" ph photon photons ", {1, {0, 0, 0, 0, 0, 0, 1}}},
    {" h ", {1, {0, 0, 0, 0, 0, 0, 0, 1}}},
    {" sr dust grain of none dimensionless unitless arbitrary arb relative units ", {}},
};

// Characters of labels and units, and how they are spelled in ASCII.
struct Spelling {
  std::string_view ascii;
  std::string_view written[5];
};
constexpr std::string_view kSpelledAscii = "*\t${}\\\"";  // the ASCII characters in the table
constexpr Spelling kSpellings[] = {
    {"u", {"\u00b5", "\u03bc", "\u039c"}},  // micro sign, mu
    {"a", {"\u00c5", "\u00e5", "\u212b"}},  // Angstrom sign
    {"o", {"\u00f6", "\u00d6"}},
    {"lambda", {"\u03bb", "\u039b"}},
    {"nu", {"\u03bd", "\u039d"}},
    {"kappa", {"\u03ba", "\u039a"}},
    {"sigma", {"\u03c3", "\u03a3"}},
    {"theta", {"\u03b8", "\u0398"}},
    {"-", {"\u207b"}},  // superscripts
    {"1", {"\u00b9"}},
    {"2", {"\u00b2"}},
    {"3", {"\u00b3"}},
    {" ", {"\u00b7", "\u00d7", "\t"}},  // signs of multiplication
    {"<", {"\u27e8"}},
    {">", {"\u27e9"}},
    {"^", {"**"}},
    {"", {"$", "{", "}", "\\", "\""}},  // TeX's marks, and quotes
};

// Takes the first character off `rest`, and returns its spelling.
std::string_view take_character(std::string_view& rest) {
  const std::string_view whole = std::exchange(rest, rest.substr(1));
  if ((whole[0] & 0x80) == 0 && !is_one_of(whole[0], kSpelledAscii)) return whole.substr(0, 1);
  for (const Spelling& spelling : kSpellings) {
    for (const std::string_view form : spelling.written) {
      if (form.empty() || whole.substr(0, form.size()) != form) continue;
      rest = whole.substr(form.size());
      return spelling.ascii;
    }
  }
  return whole.substr(0, 1);
}

void replace_all(std::string& words, std::string_view old, std::string_view fresh) {
  for (auto at = words.find(old); at != std::string::npos;
       at = words.find(old, at + fresh.size())) {
    words.replace(at, old.size(), fresh);
  }
}

// Takes a leading factor such as 1e-17 or 10^-17 off `rest`.
std::optional<double> take_factor(std::string_view& rest) {
  if (rest.empty() || !is_digit(rest[0])) return 1;
  std::string factor(rest.substr(0, rest.find_first_of(" */")));
  rest.remove_prefix(factor.size());
  if (factor.rfind("10^", 0) == 0) factor.replace(0, 3, "1e");
  return contains(factor, ",") ? std::nullopt : number_in(factor);
}

// Takes a power such as ^-2 or 2 off `rest`.
int take_power(std::string_view& rest) {
  const std::size_t sign = rest.substr(0, 1) == "^" ? 1 : 0;
  const std::size_t digit = rest.substr(sign, 1) == "-" ? sign + 1 : sign;
  if (digit >= rest.size() || !is_digit(rest[digit])) return 1;
  const int power = (digit > sign ? -1 : 1) * (rest[digit] - '0');
  rest.remove_prefix(digit + 1);
  return power;
}

}  // namespace

bool Unit::is(Base base, int power) const {
  Unit alone;
  alone.powers[base] = power;
  return powers == alone.powers;
}

bool Unit::same_as(const Unit& other) const {
  return powers == other.powers && std::fabs(scale / other.scale - 1) < 1e-12;
}

std::string folded(std::string_view words) {
  std::string result;
  while (!words.empty()) {
    for (const char c : take_character(words)) result += to_lower(c);
  }
  return std::string(trimmed(result));
}

std::optional<Unit> unit_in(std::string_view words) {
  std::string plain(trimmed(words));
  if (trimmed(plain, "-").empty()) return Unit{};
  if (plain == "%") return Unit{0.01};
  replace_all(plain, "n_h", "h");
  replace_all(plain, "l_sun", "lsun");
  replace_all(plain, "mu m", "um");
  // In a name such as kappa_cm2_g, underscores stand for slashes.
  replace_all(plain, "_", contains(plain, "per") || contains(plain, "-") ? " " : "/");
  std::string_view rest = plain;
  const std::optional<double> factor = take_factor(rest);
  if (!factor) return std::nullopt;
  Unit unit{*factor};
  for (int sense = 1; !rest.empty();) {
    const std::size_t size = std::find_if_not(rest.begin(), rest.end(), is_letter) - rest.begin();
    const std::string word(rest.substr(0, std::max<std::size_t>(size, 1)));
    rest.remove_prefix(word.size());
    if (word == "/" || word == "per") sense = -1;
    if (word == "per" || is_one_of(word[0], " /*.()")) continue;
    const std::string key = " " + word + " ";
    const auto* named = std::find_if(std::begin(kNamedUnits), std::end(kNamedUnits),
                                     [&](const NamedUnit& n) { return contains(n.names, key); });
    const int power = take_power(rest);
    // W/m2/cm-1 is per wavenumber, and would pass for a spectrum per wavelength.
    if (named == std::end(kNamedUnits) || (sense < 0 && power < 0)) return std::nullopt;
    unit.scale *= std::pow(named->unit.scale, sense * power);
    for (int i = 0; i < kBases; ++i) unit.powers[i] += sense * power * named->unit.powers[i];
  }
  return std::isnormal(unit.scale) ? std::optional(unit) : std::nullopt;
}

}  // namespace amplux::io
