// Compton scattering with the cross-section of Klein & Nishina (1929), on electrons with a
// relativistic Maxwell-Juttner distribution (Pozdnyakov, Sobol & Sunyaev 1983).
//
// The photon energy is e = h nu / (m c^2), and the temperature theta = k T / (m c^2). A scattering
// angle is given by its versine, 1 - cos(angle).
#pragma once

#include <cmath>
#include <cstdint>
#include <optional>

#include "base/constants.hpp"
#include "base/directions.hpp"
#include "base/random.hpp"
#include "comm/partition.hpp"
#include "medium/scattering/polarization.hpp"

namespace amplux {

inline constexpr double kElectronEnergy = 8.1871057769e-14;              // m c^2, in J
inline constexpr double kThomsonCrossSection = 6.6524587321e-29;         // in m^2
inline constexpr double kEnergyByFrequency = kPlanck / kElectronEnergy;  // e / nu, in s

// The cross-section of an electron at rest, in units of the Thomson cross-section.
AMPLUX_INLINE double klein_nishina(double e) {
  if (e < 0.01) return 1 - e * (2 - e * (5.2 - e * (13.3 - e * 1144 / 35)));
  const double back = 1 + 2 * e;
  const double logarithm = std::log(back);
  return 0.75 * ((1 + e) / (e * e * e) * (2 * e * (1 + e) / back - logarithm) +
                 logarithm / (2 * e) - (1 + 3 * e) / (back * back));
}

// The Mueller matrix of an electron at rest, in Thomson cross-sections per steradian (Fano 1949).
// `ratio` is the photon's energy after scattering over that before.
AMPLUX_INLINE Mueller compton_matrix(double e, double versine) {
  const double ratio = 1 / (1 + e * versine);
  const double scale = 3 / (16 * kPi) * ratio * ratio;
  const double sine_squared = versine * (2 - versine);
  const auto element = [&](double value) { return static_cast<float>(scale * value); };
  return {element(ratio + 1 / ratio - sine_squared),
          element(-sine_squared),
          element(2 - sine_squared),
          element(2 * (1 - versine)),
          0,
          element((1 - versine) * (ratio + 1 / ratio))};
}

// Draws the versine of the scattering angle in the electron's frame, by rejection from a density in
// proportion to the energy ratio 1 / (1 + e versine).
AMPLUX_INLINE double draw_compton_versine(double e, std::uint64_t& random) {
  const double span = std::log1p(2 * e);
  while (true) {
    const double versine = min(std::expm1(span * next_uniform(random)) / e, 2.0);
    const double ratio = 1 / (1 + e * versine);
    if (2 * next_uniform(random) <= 1 + ratio * (ratio - versine * (2 - versine))) return versine;
  }
}

// A Lorentz boost from the frame of the gas into that of a moving electron.
struct Boost {
  Vec3 velocity;  // over c
  double gamma;

  AMPLUX_INLINE Boost back() const { return {-1.0 * velocity, gamma}; }
  // The Doppler factor of light along `direction`: its energy after the boost over that before.
  AMPLUX_INLINE double shift(Direction direction) const {
    const Vec3 k = to_vector(direction);
    return gamma * (1 - dot(velocity, k) / norm(k));
  }
  // The direction of that light after the boost.
  AMPLUX_INLINE Direction aberrated(Direction direction) const {
    const Vec3 k = to_vector(direction);
    const Vec3 seen = k + (gamma * (gamma / (gamma + 1) * dot(velocity, k) - 1)) * velocity;
    return to_direction((1 / norm(seen)) * seen);
  }
};

// The polarisation of light whose direction aberration has changed from `from` to `to`. The Stokes
// parameters are invariant about the normal to both directions.
AMPLUX_INLINE Polarization aberrated_polarization(const Polarization& light, Direction from,
                                                  Direction to) {
  const Vec3 k = to_vector(from);
  Vec3 axis = cross(k, to_vector(to));
  if (dot(axis, axis) < 1e-24)
    axis = cross(k, std::fabs(k.z) < 0.5 ? Vec3{0, 0, 1} : Vec3{1, 0, 0});
  axis = (1 / norm(axis)) * axis;
  const Stokes s = light.about(k, axis);
  return {static_cast<float>(s.q), static_cast<float>(s.u), static_cast<float>(s.v),
          to_direction(axis), to};
}

// Draws an electron's kinetic energy t, over m c^2, from (1 + t) sqrt(t (t + 2)) e^(-t / theta).
// Replacing sqrt(1 + t / 2) by its bound 1 + sqrt(t / 2) gives a sum of four gamma distributions,
// from which t is taken by rejection (Canfield, Howard & Liang 1987).
AMPLUX_INLINE double draw_kinetic_energy(double theta, std::uint64_t& random) {
  constexpr double kHalfRootPi = 0.886226925452758;
  const double root = std::sqrt(0.5 * theta);
  const double weights[] = {kHalfRootPi, root, 1.5 * kHalfRootPi * theta, 2 * root * theta};
  while (true) {
    double pick = next_uniform(random) * (weights[0] + weights[1] + weights[2] + weights[3]);
    int halves = 3;
    for (; halves < 6 && pick > weights[halves - 3]; ++halves) pick -= weights[halves - 3];
    double product = 1;
    for (int i = 0; i < halves / 2; ++i) product *= next_uniform(random);
    double t = -std::log(product);
    if (halves % 2 == 1) {
      const double cosine = on_unit_circle(static_cast<float>(next_uniform(random))).cos;
      t -= std::log(next_uniform(random)) * cosine * cosine;
    }
    t *= theta;
    if (next_uniform(random) * (1 + std::sqrt(0.5 * t)) <= std::sqrt(1 + 0.5 * t)) return t;
  }
}

// Draws the electron that scatters a photon of energy e. Thermal electrons are weighted by the
// relative flux 1 - beta mu, and by the cross-section in their own frame.
AMPLUX_INLINE Boost draw_electron(double theta, double e, Direction light, std::uint64_t& random) {
  if (theta == 0) return {{}, 1};
  // A bound on the cross-section, which fails for only one electron in exp(50).
  const double most = klein_nishina(e / (2 + 100 * theta));
  while (true) {
    const double t = draw_kinetic_energy(theta, random);
    const double speed = std::sqrt(t * (t + 2)) / (1 + t);
    double mu = 2 * next_uniform(random) - 1;
    if (next_uniform(random) <= speed * mu) mu = -mu;
    const Vec3 along = to_vector(deflected(light, static_cast<float>(mu),
                                           static_cast<float>(std::sqrt(1 - mu * mu)),
                                           static_cast<float>(next_uniform(random))));
    const Boost electron{(speed / norm(along)) * along, 1 + t};
    if (next_uniform(random) * most <= klein_nishina(e * electron.shift(light))) return electron;
  }
}

// The free electrons of one cell.
struct ElectronCell {
  float density;  // per m^3
  float theta;
};

// The electrons as kernels read them.
struct ElectronView {
  // `table` holds the thermal mean of the cross-section, over the cross-section at rest. Its rows
  // are evenly spaced in ln(1 + theta / kThetaScale), and its columns in ln(e / kLeastEnergy).
  static constexpr double kThetaScale = 0.05;
  static constexpr double kRowsPerLog = 24;
  static constexpr double kLeastEnergy = 1e-6;
  static constexpr double kColumnsPerLog = 12;
  static constexpr int kColumns = 384;

  const ElectronCell* cells = nullptr;  // null without electrons
  double metres = 0;                    // in the local unit of length
  const float* table = nullptr;

  // The thermal mean of the cross-section, in units of the Thomson cross-section.
  AMPLUX_INLINE double cross_section(double theta, double e) const {
    if (theta == 0) return klein_nishina(e);
    if (e * (1 + 4 * theta) < 1e-4) return 1 - 2 * e * (1 + 2.5 * theta);
    const double row = kRowsPerLog * std::log1p(theta / kThetaScale);
    // Beyond the last column the ratio is taken as constant: it flattens at high energies.
    const double column = clamp(kColumnsPerLog * std::log(e / kLeastEnergy), 0.0, kColumns - 1.001);
    const float* const at =
        table + static_cast<std::int64_t>(row) * kColumns + static_cast<int>(column);
    const double right = column - std::floor(column);
    const double below = at[0] + right * (at[1] - at[0]);
    const double above = at[kColumns] + right * (at[kColumns + 1] - at[kColumns]);
    return klein_nishina(e) * (below + (row - std::floor(row)) * (above - below));
  }

  // The scattering coefficient per local unit of length, at a frequency in Hz in the frame of the
  // gas.
  AMPLUX_INLINE double scattering(std::int32_t cell, double frequency) const {
    if (cells == nullptr || cells[cell].density == 0) return 0;
    return kThomsonCrossSection * metres * cells[cell].density *
           cross_section(cells[cell].theta, kEnergyByFrequency * frequency);
  }
};

// The free electrons of the whole grid, and the table of their cross-section.
class Electrons {
 public:
  // Copies a user's arrays, and refuses the first bad cell. Collective.
  Electrons(const Partition& partition, const Array& density,
            const std::optional<Array>& temperature, int threads);

  ElectronView view(double metres) const { return {cells_.data(), metres, table_.data()}; }
  // The largest theta of any cell.
  double hottest() const { return hottest_; }

 private:
  NodeBuffer<ElectronCell> cells_;
  NodeBuffer<float> table_;
  double hottest_ = 0;
};

}  // namespace amplux
