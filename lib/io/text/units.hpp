// Units as headers write them: cm^2/g, erg s-1 Hz-1, 1e-17 W / (m2 um).
#pragma once

#include <array>
#include <optional>
#include <string>
#include <string_view>

namespace amplux::io {

// Hertz and electronvolts are kept apart from seconds and joules: they tell what a spectrum is per.
enum Base { kMetre, kKilogram, kSecond, kJoule, kHertz, kElectronvolt, kPhoton, kHydrogen, kBases };

struct Unit {
  double scale = 1;  // in the bases
  std::array<int, kBases> powers{};

  bool is_pure_number() const { return powers == Unit().powers; }
  // Whether it is a multiple of base^power alone.
  bool is(Base base, int power) const;
  bool same_as(const Unit& other) const;
};

// In small letters, with Greek letters and superscripts spelled in ASCII, and without TeX's marks.
std::string folded(std::string_view words);

// Of folded words. All that follows a slash divides.
std::optional<Unit> unit_in(std::string_view words);

}  // namespace amplux::io
