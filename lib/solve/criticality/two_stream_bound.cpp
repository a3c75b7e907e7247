#include "solve/criticality/two_stream_bound.hpp"

#include <algorithm>
#include <cmath>

#include "source/emission.hpp"

namespace amplux {
namespace {

// Past the streams of the first sites.
constexpr std::uint64_t kStreams = kCombStreams + (std::uint64_t{1} << 60U);

// Beyond this optical depth of scattering, a double cannot hold 1 - reflectance.
constexpr double kMostTau = 1e12;

// The two-stream problem on a line, solved by adding one uniform layer after another. Its
// reflectance rises with the scattering and with the gain of every layer.
struct TwoStreamLine {
  double reflectance = 0;  // of the layers so far, from the side of the last
  double scattering_tau = 0, gain_tau = 0;
  bool is_subcritical = true;

  void add(double absorption, double scattering, double length) {
    scattering_tau += scattering * length;
    gain_tau += std::max(-absorption, 0.0) * length;
    const double back = scattering / 2;
    const double loss = absorption + back;
    const double square = absorption * (absorption + scattering);
    const double rate = std::sqrt(std::fabs(square));
    const double x = rate * length;
    // The layer reflects back * sine / divisor, and the square of what it transmits is
    // fall / divisor^2.
    double sine = length;
    double fall = 1;
    double divisor = 1 + loss * length;
    if (square < 0) {
      sine = std::sin(x) / rate;
      divisor = x < kPi ? std::cos(x) + loss * sine : 0;
    } else if (square > 0) {
      sine = -std::expm1(-2 * x) / (2 * rate);
      fall = std::exp(-2 * x);
      divisor = fall + (loss < 0 ? -back * back / (rate - loss) : rate + loss) * sine;
    }
    const double own = back * sine / divisor;
    const double loop = own * reflectance;
    is_subcritical = is_subcritical && divisor > 0 && loop < 1 && scattering_tau < kMostTau;
    reflectance = own + fall / divisor / divisor * reflectance / (1 - loop);
  }
};

struct CellChord {
  std::int32_t cell;
  double length;
};

// Appends the segments of a ray, through periodic and mirror faces. Returns whether it leaves.
bool add_segments(const RunContext& context, Vec3 start, Vec3 direction,
                  std::vector<CellChord>& segments) {
  constexpr int kMostLegs = 256;
  const Box& box = context.grid.bounds();
  for (int leg = 0; leg < kMostLegs; ++leg) {
    context.grid.walk(start, to_direction(direction),
                      [&](std::int32_t cell, double /*entry*/, double length) {
                        segments.push_back({cell, length});
                      });
    Exit exit = exit_from(box, start, direction);
    if (context.model.boundaries.is_open(exit.axis, exit.side)) return true;
    context.model.boundaries.pass(box, exit, direction);
    start = exit.position;
  }
  return false;
}

// The scattering of a cell at any wavelength, with enough straight ahead to leave its phase
// function no negative eigenvalue. That of Henyey and Greenstein has the eigenvalues g^n.
double scattering_bound(const Matter& matter, std::int32_t cell, double all) {
  const double grey = matter.grey().opacity(cell).scattering;
  return all + std::max(all - grey, 0.0) + grey * std::max(-matter.grey().asymmetry(cell), 0.0F);
}

// The largest optical depth of scattering across a cell, taken as a cube.
double thickest_cell(const RunContext& context, const Matter& matter) {
  double cube = 0;
  for (std::int64_t cell = 0; cell < context.grid.cells() && cube < 1; ++cell) {
    const double scattering = matter.most_amplifying(cell).scattering;
    cube = std::max(cube, scattering * scattering * scattering * context.grid.volume(cell));
  }
  return std::cbrt(cube);
}

}  // namespace

double largest_growth_if_subcritical(const RunContext& context, const Matter& matter,
                                     const std::vector<SourceSite>& sites) {
  if (sites.empty() || context.params.doppler || context.model.boundaries.floor_albedo > 0 ||
      matter.grey().view().two_stream) {
    return kInfinity;
  }
  std::vector<CellChord> segments;
  double scattering_tau = 0;
  double gain_tau = 0;
  for (std::size_t i = 0; i < sites.size(); ++i) {
    const RandomBlock bits = random_block(context.method.seed, kStreams + i, 0);
    std::uint64_t random = join_words(bits.a, bits.b);
    // Half of the lines join two sites, and so find a small amplifier between small scatterers.
    const SourceSite& other = sites[bits.c % sites.size()];
    const Vec3 apart = other.position - sites[i].position;
    const Vec3 along = bits.d % 2 == 0 && norm(apart) > 0
                           ? (1 / norm(apart)) * apart
                           : tilted({0, 0, 1}, 2 * next_uniform(random), random);
    segments.clear();
    if (!add_segments(context, sites[i].position, -1.0 * along, segments)) return kInfinity;
    std::reverse(segments.begin(), segments.end());
    if (!add_segments(context, sites[i].position, along, segments)) return kInfinity;
    TwoStreamLine line;
    for (const auto [cell, length] : segments) {
      const Opacity opacity = matter.most_amplifying(cell);
      line.add(opacity.absorption, scattering_bound(matter, cell, opacity.scattering), length);
    }
    if (!line.is_subcritical) return kInfinity;
    scattering_tau = std::max(scattering_tau, line.scattering_tau);
    gain_tau = std::max(gain_tau, line.gain_tau);
  }
  if (scattering_tau < 1) scattering_tau = std::max(scattering_tau, thickest_cell(context, matter));
  return std::min(scattering_tau, 1.0) * std::exp(gain_tau);
}

}  // namespace amplux
