// The mean intensity J that the rays find in one line and cell. Every intensity in this folder is a
// photon occupation number, I c^2 / (2 h nu^3). J is its mean over the cell, all directions and the
// line's profile.
#pragma once

namespace amplux::molecular {

// Until its gain is saturated, a maser's light may overflow a double. Rays then carry kBrightest,
// and a solution with any intensity above kTooBright is refused.
inline constexpr double kBrightest = 1e150;
inline constexpr double kTooBright = 1e60;

// J = external + (1 - escape) S, where S is the line's source function in the cell: 1 - escape is
// the diagonal of the Lambda operator (Rybicki & Hummer 1991). An inverted line has escape = 1.
struct Intensity {
  double external, escape;
  double slope;  // dJ / d ln G, for a factor G on every negative optical depth
};

}  // namespace amplux::molecular
