// Units as headers write them: cm^2/g, erg s-1 Hz-1, 1e-17 W / (m2 um).
#pragma once

#include <array>
#include <optional>
#include <string>
#include <string_view>

namespace amplux::io {

// The base units. Hertz and electronvolts are kept apart from seconds and joules, since they tell
// whether a spectrum is per frequency or per energy. kHydrogen is "per H nucleon".
enum Base { kMetre, kKilogram, kSecond, kJoule, kHertz, kElectronvolt, kPhoton, kHydrogen, kBases };

// `scale` times the product of the base units, each to its power.
struct Unit {
  double scale = 1;
  std::array<int, kBases> powers{};

  bool is_pure_number() const { return powers == Unit().powers; }
  // Whether it is a multiple of base^power alone.
  bool is(Base base, int power) const;
  bool same_as(const Unit& other) const;
};

// Words in lower case, with Greek letters and superscripts spelled in ASCII, and without TeX's
// marks.
std::string folded(std::string_view words);

// The unit that words from folded() spell, if any. Everything after a slash is in the denominator.
std::optional<Unit> unit_in(std::string_view words);

}  // namespace amplux::io
