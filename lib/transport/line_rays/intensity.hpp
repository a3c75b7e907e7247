// The mean intensity J that the rays find in one line and cell. Every intensity in this folder is a
// photon occupation number, I c^2 / (2 h nu^3). J is its mean over the cell, all directions and the
// line's profile.
#pragma once

#include <cstdint>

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

// The part `share` S of a line's external J that another line of the same molecule emits in the
// same cell, where its source function is S.
struct LocalOverlap {
  std::int32_t line, other;
  double share;
};

}  // namespace amplux::molecular
