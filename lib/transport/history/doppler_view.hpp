// What the history-based kernel reads and writes. It runs where frequencies change: in moving
// matter, and in gas.
#pragma once

#include "medium/gas/electrons.hpp"
#include "medium/gas/lyman_alpha.hpp"
#include "medium/molecules/molecular_view.hpp"
#include "medium/scattering/matrix_law.hpp"
#include "transport/navigate/navigator.hpp"
#include "transport/state/age.hpp"
#include "transport/state/kernel_args.hpp"

namespace amplux {

// `count` adjacent ranges of wavelength, with their edges in m.
struct Intervals {
  const double* edges = nullptr;
  std::int32_t count = 0;

  // The range that holds a frequency: -1 for a shorter wavelength than all, and `count` for a
  // longer one. `hint` is the last answer within the ranges, and is tried first.
  AMPLUX_INLINE std::int32_t find(double frequency, std::int32_t& hint) const {
    const double wavelength = kLightSpeed / frequency;
    if (wavelength >= edges[hint] && wavelength < edges[hint + 1]) return hint;
    if (wavelength < edges[0]) return -1;
    if (wavelength > edges[count]) return count;
    return hint = interval_of(edges, count + 1, wavelength);
  }
  AMPLUX_INLINE bool has(std::int32_t index) const { return index >= 0 && index < count; }
};

// The least column density of hydrogen between a cell and the outside, in m^-3 times the local unit
// of length.
struct EscapeColumn {
  float beyond;  // from the cell's wall on
  float most;    // a limit: up to where the flow shifts the light out of resonance
};

// The working memory of a history's rays.
struct RayMemory {
  PathMemory path;
  std::int32_t group, band;  // hints for Intervals::find(), in the dust's groups and in the bins
  bool left_the_tables;      // light met dust at a wavelength beyond its table
};

// A photon packet with a frequency of its own.
struct Packet {
  Ray ray;
  double weight;
  double frequency;  // in the frame of the grid, in Hz
  Polarization polarization;
  std::int32_t order;  // 0 before its first collision, and then 1
  Age age;             // only if the policy follows_ages()

  // The velocity of the matter here, over c, and the comoving frequency over `frequency`.
  Vec3 velocity;
  double doppler;
  // These three are as update_surroundings() last found them.
  double clearance;  // the distance that the packet can go in any direction within its cell
  double a_tau0;  // Lyman-alpha's damping parameter times its central optical depth to the outside
  double x_crit;  // the core of Lyman-alpha is skipped within this many Doppler widths; or 0

  AMPLUX_INLINE SourceSite site(PendingEvent pending, std::int32_t group = 0) const {
    return {ray.position, ray.direction, ray.cell, pending, weight, group, frequency};
  }
};

// A worker's one history under way, while its pool has a count of 1. The members are those of a row
// of Pool.
struct HistoryState {
  Packet packet;
  std::uint64_t stream, random;
  double target_weight, min_target_weight, banked_weight;
  double escaped, absorbed;
  std::int32_t first_banked, first_score;
  bool from_dust;
  TemperatureSensitivity sensitivity;
  RayMemory memory;
};

// The moving matter and the gas, as the kernel reads them. DopplerParams owns the memory.
struct DopplerView {
  Navigator navigator;
  HydrogenView hydrogen;
  const EscapeColumn* escape_columns;
  bool skips_core;
  ElectronView electrons;
  MolecularView molecules;
  double wing_share;  // as MolecularView::draw_frequency() takes it
  // The dust, in groups over the whole range that its tables have in common, since light may be
  // shifted out of the bins.
  MixtureView dust;
  Intervals dust_groups;

  Intervals bins;                 // of the images and the fields
  const WavelengthGroup* groups;  // of the sources
  HistoryState* states;           // by worker

  // The dust's wavelength group at a comoving frequency. Beyond its table, dust has the opacities
  // of the table's end, and the run warns of it.
  AMPLUX_INLINE std::int32_t dust_group(std::int32_t cell, double frequency,
                                        RayMemory& memory) const {
    if (dust.kind_count == 0) return 0;
    const std::int32_t group = dust_groups.find(frequency, memory.group);
    if (dust_groups.has(group)) return group;
    for (std::int32_t kind = 0; kind < dust.kind_count; ++kind) {
      memory.left_the_tables = memory.left_the_tables || dust.column_at(kind, cell) > 0;
    }
    return clamp(group, 0, dust_groups.count - 1);
  }

  // The index of [cell, wavelength bin] in the cell fields, or -1 for a frequency outside the bins.
  AMPLUX_INLINE std::int64_t field_entry(std::int32_t cell, double frequency,
                                         RayMemory& memory) const {
    const std::int32_t band = bins.find(frequency, memory.band);
    return bins.has(band) ? std::int64_t{cell} * bins.count + band : -1;
  }
};

}  // namespace amplux
