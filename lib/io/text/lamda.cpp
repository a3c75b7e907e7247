#include "io/text/lamda.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <utility>

#include "base/constants.hpp"
#include "io/text/cells.hpp"

namespace amplux::io {
namespace {

constexpr std::int64_t kMostLevels = 100'000;
constexpr std::int64_t kMostTemperatures = 1000;
constexpr int kMostTitleLines = 100;
// So that products of a few values, in SI units, stay within a double.
constexpr double kLargestValue = 1e30;

// In m^3/s. A rate coefficient this large is unphysical: the end of the file has cut digits off its
// exponent.
constexpr double kCutRate = 0.9e-8;

constexpr double kAtomicMass = 1.66053906660e-27;            // CODATA 2018
constexpr double kWavenumber = 100 * kPlanck * kLightSpeed;  // 1 cm^-1, in joules
// How far a frequency may lie from the difference of its levels, which files often round.
constexpr double kEnergyRounding = 0.1 * kWavenumber, kFrequencyMismatch = 0.01;

// Reads a file once from top to bottom: name, mass, energy levels, lines, and collision tables.
class LamdaReader {
 public:
  explicit LamdaReader(const Text& file) : file_(file) {}

  Molecule read() {
    read_name_and_mass();
    read_levels();
    read_lines();
    const std::int64_t partners =
        count("the number of collision partners (0 for none)", 0, kPartners);
    for (std::int64_t i = 0; i < partners; ++i) read_collisions();
    numbers_->finish();
    // Notes may follow the last table, but a row of rates there would be lost in silence.
    while (const auto rest = content_after(file_, line_)) {
      line_ = *rest;
      if (leading_numbers(row_cells()) >= 4) {
        refuse_line("this row follows the last table; expected the numbers of partners and of ",
                    "transitions to count all that the file has");
      }
    }
    return std::move(molecule_);
  }

 private:
  template <class... Parts>
  [[noreturn]] void refuse_line(const Parts&... parts) const {
    file_.refuse(line_.number, parts...);
  }

  template <class... Parts>
  void advance(const Parts&... expected) {
    const auto next = content_after(file_, line_);
    if (!next) file_.refuse_end(expected...);
    line_ = *next;
  }

  // The format puts a heading above each part. Some files leave out the mark that makes it a
  // comment.
  template <class... Parts>
  void advance_past_heading(const Parts&... expected) {
    const std::int64_t heading = line_.number + 1;
    advance(expected...);
    if (line_.number == heading && is_letter(trimmed(line_.text, " \t")[0])) advance(expected...);
  }

  Cells row_cells() const {
    Cells cells = cells_of(line_.text, separator_);
    const auto filled = [](std::string_view cell) { return !cell.empty(); };
    cells.erase(cells.begin(), std::find_if(cells.begin(), cells.end(), filled));
    return cells;
  }

  void next_row(const char* what, std::int64_t index, std::int64_t rows) {
    if (index == 0) {
      advance_past_heading(what, " 1 of ", rows);
    } else {
      advance(what, " ", index + 1, " of ", rows);
    }
    if (!numbers_) numbers_.emplace(file_, separator_ = separator_of(line_.text));
    cells_ = row_cells();
    if (leading_numbers(cells_) < 2 && cells_.size() < 3) {
      refuse_line("found ", excerpt(line_.text), "; expected ", what, " ", index + 1, " of ", rows);
    }
  }

  std::int64_t count(const char* what, std::int64_t least, std::int64_t most) {
    advance_past_heading(what);
    const auto value = lone_number(line_.text);
    if (!value) refuse_line("found ", excerpt(line_.text), "; expected ", what);
    return whole_number(file_, line_, what, *value, least, most);
  }

  double in_range(const char* what, double value, double least) const {
    if (value < least || value > kLargestValue) {
      refuse_line(what, " is ", value, "; expected a number from ", least, " to ", kLargestValue);
    }
    return value;
  }

  double number(std::size_t column, const char* what, double least) {
    return in_range(what, numbers_->read(line_, cells_, column, what), least);
  }

  Transition transition() {
    const auto level = [&](std::size_t column, const char* what) {
      const auto levels = static_cast<std::int64_t>(molecule_.levels.size());
      const double value = numbers_->read(line_, cells_, column, what);
      return static_cast<std::int32_t>(whole_number(file_, line_, what, value, 1, levels) - 1);
    };
    const char* index = "the transition's number";
    whole_number(file_, line_, index, number(0, index, 0), 0, kMostRows);
    const Transition pair{level(1, "the upper level"), level(2, "the lower level")};
    if (energy_of(pair) < -kEnergyRounding) {
      refuse_line("the upper level, ", pair.upper + 1, ", lies below the lower, ", pair.lower + 1,
                  "; expected a downward transition");
    }
    return pair;
  }

  double energy_of(const Transition& pair) const {
    return molecule_.levels[pair.upper].energy - molecule_.levels[pair.lower].energy;
  }

  void require_no_more(std::size_t columns, const char* what, std::size_t temperatures) const {
    if (!ends_by(cells_, columns)) {
      refuse_line("the row has ", cells_.size() - columns + temperatures, " ", what, "; expected ",
                  temperatures, ", the number of temperatures");
    }
  }

  // The name is the line before the first number; a title may stand above it.
  void read_name_and_mass() {
    const char* expected = "a molecule's name, and its mass alone on a line, as in LAMDA";
    for (int title = 0;; ++title) {
      advance(expected);
      const auto mass = lone_number(line_.text);
      if (mass && title > 0) {
        molecule_.mass = in_range("the mass", *mass, 1 / kLargestValue) * kAtomicMass;
        return;
      }
      if (title > kMostTitleLines || leading_numbers(own_cells(line_)) > 1) {
        refuse_line("found ", excerpt(line_.text), "; expected ", expected);
      }
      molecule_.name = trimmed(without_comment(line_.text), " \t,;\"");
    }
  }

  void read_levels() {
    const std::int64_t levels = count("the number of levels", 1, kMostLevels);
    for (std::int64_t i = 0; i < levels; ++i) {
      next_row("level", i, levels);
      const double index = number(0, "the level's number", 0);
      if (index != static_cast<double>(i + 1)) {
        refuse_line("the level's number is ", index, "; expected level ", i + 1, " of ", levels);
      }
      molecule_.levels.push_back({number(1, "the energy", -kLargestValue) * kWavenumber,
                                  number(2, "the weight", 1 / kLargestValue)});
    }
  }

  void read_lines() {
    const std::int64_t lines = count("the number of radiative transitions", 0, kMostRows);
    for (std::int64_t i = 0; i < lines; ++i) {
      next_row("radiative transition", i, lines);
      const Transition pair = transition();
      const double einstein_a = number(3, "Einstein A", 0);
      // The column of frequencies is optional, but more precise than the levels.
      const bool stated = cells_.size() > 4 && !cells_[4].empty() && !is_letter(cells_[4][0]);
      const double given = stated ? number(4, "the frequency", 0) * 1e9 : 0;
      const double implied = energy_of(pair) / kPlanck;
      const double frequency = given > 0 ? given : implied;
      if (pair.upper == pair.lower || frequency < 1 / kLargestValue) {
        refuse_line("the transition has no frequency; expected an upper level above the lower");
      }
      if (std::fabs(frequency - implied) >
          kFrequencyMismatch * frequency + kEnergyRounding / kPlanck) {
        refuse_line("the frequency is ", frequency / 1e9, " GHz, but its levels are ",
                    implied / 1e9,
                    " GHz apart; expected frequencies in GHz that agree with energies in cm^-1");
      }
      molecule_.lines.push_back({pair, einstein_a, frequency});
    }
  }

  void read_collisions() {
    const std::int64_t code = count("the code of a collision partner", 1, kPartners);
    if (const auto [first, fresh] = partner_lines_.emplace(code, line_.number); !fresh) {
      refuse_line("partner ", code, " has a table at line ", first->second, "; expected only one");
    }
    CollisionRates rates{static_cast<Partner>(code), {}, {}, {}};
    const std::int64_t rows = count("the number of collisional transitions", 0, kMostRows);
    const auto size = static_cast<std::size_t>(
        count("the number of temperatures", rows > 0 ? 1 : 0, kMostTemperatures));
    if (size == 0) return;
    advance_past_heading("the temperatures");
    cells_ = row_cells();
    require_no_more(size, "temperatures", size);
    for (std::size_t i = 0; i < size; ++i) {
      rates.temperatures.push_back(number(i, "a temperature", 1 / kLargestValue));
      if (i > 0 && rates.temperatures[i] <= rates.temperatures[i - 1]) {
        refuse_line("the temperature ", rates.temperatures[i], " follows ",
                    rates.temperatures[i - 1], "; expected temperatures that rise");
      }
    }
    read_rates(rows, rates);
    if (!rates.transitions.empty()) molecule_.collisions.push_back(std::move(rates));
  }

  void read_rates(std::int64_t rows, CollisionRates& rates) {
    const std::size_t size = rates.temperatures.size();
    std::map<std::pair<std::int32_t, std::int32_t>, std::int64_t> lines;
    numbers_->watch_anew();
    for (std::int64_t row = 0; row < rows; ++row) {
      next_row("collisional transition", row, rows);
      const Transition pair = transition();
      require_no_more(3 + size, "rates", size);
      if (pair.upper == pair.lower) continue;  // an elastic collision changes no population
      const auto [first, fresh] = lines.emplace(std::minmax(pair.upper, pair.lower), line_.number);
      if (!fresh) {
        refuse_line("levels ", pair.upper + 1, " and ", pair.lower + 1, " have rates on line ",
                    first->second, " too; expected each pair once for a partner");
      }
      rates.transitions.push_back(pair);
      for (std::size_t i = 3; i < 3 + size; ++i) {
        rates.downward.push_back(number(i, "a rate", 0) * 1e-6);
        numbers_->watch_end(line_, cells_[i]);
      }
      if (!line_.ended && rates.downward.back() >= kCutRate) {
        file_.refuse_end("the rest of the last rate's exponent, or a line end");
      }
    }
  }

  const Text& file_;
  Line line_;
  Cells cells_;
  char separator_ = ' ';
  std::optional<NumberReader> numbers_;  // from the first level on, which shows the separator
  std::map<std::int64_t, std::int64_t> partner_lines_;
  Molecule molecule_;
};

}  // namespace

Molecule molecule_in(const Text& file) { return LamdaReader(file).read(); }

}  // namespace amplux::io
