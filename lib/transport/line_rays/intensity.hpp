// What the rays find of one line in one cell. Intensities are numbers of photons in a mode,
// I c^2 / (2 h nu^3), and averaged over the cell, all directions and the line's profile.
#pragma once

namespace amplux::molecular {

// On the way to a saturated state, light may outgrow any number. Rays then carry kBrightest, and
// nothing above kTooBright is ever an answer.
inline constexpr double kBrightest = 1e150;
inline constexpr double kTooBright = 1e60;

// J = outside + (1 - escape) S, where S is the cell's own source function. An inverted line has all
// of its light outside.
struct Intensity {
  double outside, escape;
  double growth;  // of J with the logarithm of all gain
};

}  // namespace amplux::molecular
