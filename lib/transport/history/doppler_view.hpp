// What a kernel reads and writes when frequencies change: in moving matter, and in gas.
#pragma once

#include <cstdint>

#include "medium/gas/electrons.hpp"
#include "medium/gas/lyman_alpha.hpp"
#include "medium/molecules/molecular_view.hpp"
#include "transport/navigate/navigator.hpp"
#include "transport/state/kernel_args.hpp"

namespace amplux {

// Ranges of wavelength, side by side.
struct Intervals {
  const double* edges = nullptr;
  std::int32_t count = 0;

  // -1 for light below them all, and `count` for light above. `hint` is the last answer.
  AMPLUX_INLINE std::int32_t find(double frequency, std::int32_t& hint) const {
    const double wavelength = kLightSpeed / frequency;
    if (wavelength >= edges[hint] && wavelength < edges[hint + 1]) return hint;
    if (wavelength < edges[0]) return -1;
    if (wavelength > edges[count]) return count;
    hint = 0;
    for (std::int32_t span = count; span > 1; span -= span / 2) {
      hint += wavelength >= edges[hint + span / 2] ? span / 2 : 0;
    }
    return hint;
  }
  AMPLUX_INLINE bool has(std::int32_t index) const { return index >= 0 && index < count; }
};

// The least column of hydrogen between a cell and the outside, as a density times a local length.
struct EscapeColumn {
  float beyond;  // from the cell's wall on
  float most;    // up to where the gas moves too differently to hold the same light
};

// What one ray after another writes to.
struct RayMemory {
  PathMemory path;
  std::int32_t group, band;  // hints
  bool left_the_tables;      // light met dust at a wavelength beyond its table
};

struct Packet {
  Ray ray;
  double weight;
  double frequency;  // in the frame of the grid
  Polarization polarization;
  std::int32_t order;

  // The velocity of the matter here, and the factor by which it shifts the packet's frequency.
  Vec3 velocity;
  double doppler;
  // The packet can go this far within its cell; and a tau_0 from it to the outside, as last seen.
  double room, depth;
  double skip;  // the offset below which the core of Lyman-alpha is skipped
};

// A worker's one history under way, while its pool has a count of 1.
struct HistoryState {
  Packet packet;
  std::uint64_t stream, random;
  double reference, floor, waiting_weight;  // as in Pool
  double escaped, absorbed;
  std::int32_t first_waiting, first_score;
  bool from_dust;
  TemperatureSensitivity sensitivity;
  RayMemory memory;
};

struct DopplerView {
  Navigator navigator;
  HydrogenView hydrogen;
  const EscapeColumn* escape_columns;
  bool skips_core;
  ElectronView electrons;
  MolecularView molecules;
  // Over all that the tables have in common, since light may drift out of the bins.
  MixtureView dust;
  Intervals dust_groups;

  Intervals bins;
  const WavelengthGroup* groups;  // of the sources
  HistoryState* states;           // by worker
};

}  // namespace amplux
