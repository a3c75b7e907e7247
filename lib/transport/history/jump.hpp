// Light with a frequency of its own, as the random walk of physics/random_walk.hpp needs it.
//
// A flight along n changes the logarithm of the comoving frequency by -n . dv, and nothing else
// depends on the velocity. So a jump moves the light as in matter at rest, and draws the sum of
// these shifts. Electrons shift the light as medium/gas/kompaneets.hpp describes. Hydrogen has core
// skipping instead of jumps.
#pragma once

#include "medium/gas/kompaneets.hpp"
#include "transport/history/opacity.hpp"
#include "transport/physics/random_walk.hpp"

namespace amplux::history {

// The mean and the variance of a change of ln(frequency), per unit of track.
struct ShiftRate {
  double mean = 0, variance = 0;

  // Samples the factor on the frequency.
  AMPLUX_INLINE double draw(double track, std::uint64_t& random) const {
    if (mean == 0 && variance == 0) return 1;
    return std::exp(mean * track + std::sqrt(variance * track) * draw_normal(random));
  }
};

// The most that a jump may change ln(frequency), on average and by chance.
struct ShiftLimit {
  double mean, deviation;

  // The inverse of the track over which a rate reaches this limit.
  AMPLUX_INLINE double reached_by(const ShiftRate& rate) const {
    return std::fabs(rate.mean) / mean + rate.variance / (deviation * deviation);
  }
};

// The `Light` of a RandomWalk, which describes the members.
struct GasDiffusion : HistoryView {
  static constexpr bool kShifts = true;

  double frequency;  // comoving, in Hz
  const FlowView& flow = matter.navigator.flow;

  AMPLUX_STAGE Diffuser at(const CellPoint& point) const {
    const std::int32_t cell = point.cell;
    if (matter.hydrogen.is_in(cell)) return {};
    const double electrons = electrons_in(cell);
    if (electrons > 0 && 4 * theta_of(cell) + energy() > kMostComptonStep) return {};
    Diffuser sum = coefficients(cell);
    if (sum.mixing == 0 || (electrons == 0 && !is_strained())) return sum;
    const ShiftLimit limit = limit_in(cell);
    const Strain strain = flow.strain(cell, point.position);
    sum.reach = strain.scale / 2;
    sum.drift = limit.reached_by(rate_of_flow(cell, sum, strain)) / 6;
    // The electrons' own opacity is followed within a jump, and so sets no limit.
    if (limit.mean < kGreyLimit) sum.drift += limit.reached_by(rate_of_electrons(cell)) / 6;
    return sum;
  }

  AMPLUX_INLINE bool is_strained() const { return flow.varies_in_cells(); }

  AMPLUX_INLINE double follow(const CellPoint& point, double length) {
    const Shifted after = draw_shift(point, length, state.random);
    frequency = after.frequency;
    return after.weight;
  }

  // A jump across a wall has only the means and variances of its two paths right, and takes them in
  // turn. So electrons must change the light little, unless it has the temperature of both sides.
  AMPLUX_STAGE double reach_across(const WallSide& own, const WallSide& other) const {
    constexpr double kMostChange = 0.05;
    // From the centre, the track at the wall is R / (2 D), and that in each half R^2 / (6 D).
    const double per_diffusion = 1 / (1 / own.resistance + 1 / other.resistance);
    double reach = kInfinity;
    if (const ShiftRate rate = rate_of_wall(own, other); rate.mean != 0 || rate.variance > 0) {
      reach = 2 / (per_diffusion *
                   max(limit_in(own.cell).reached_by(rate), limit_in(other.cell).reached_by(rate)));
    }
    if (matter.electrons.cells == nullptr) return reach;
    const double hotter = max(theta_of(own.cell), theta_of(other.cell));
    const double contrast = std::fabs(theta_of(own.cell) - theta_of(other.cell));
    const bool is_thermal = 2 * energy() > hotter && energy() < 8 * hotter;
    const double change = (electrons_in(own.cell) + electrons_in(other.cell)) *
                          (is_thermal ? 4 * contrast : 4 * hotter + energy());
    return change > 0 ? min(reach, std::sqrt(6 * kMostChange / (per_diffusion * change))) : reach;
  }

  AMPLUX_INLINE void follow_wall(const WallSide& own, const WallSide& other, double track) {
    if (track > 0) frequency *= rate_of_wall(own, other).draw(track, state.random);
  }

  // The electrons take the share e - 4 theta of the energy at a scattering, and all the momentum.
  AMPLUX_STAGE void score(const CellPoint& point, double track, Vec3 flux,
                          const DiffusionPath& path, std::uint64_t& random) const {
    const std::int32_t cell = point.cell;
    const Shifted here = draw_shift(point, path.draw(random), random);
    Opacities kappa = mean_opacities(scene, cell, frequency, frequency, state.memory);
    if (electrons_in(cell) > 0) {
      const ComptonDiffusion photon{theta_of(cell), 0, kEnergyByFrequency * here.frequency};
      const double electrons = electrons_at(cell, here.frequency);
      kappa.absorption += electrons * photon.loss();
      if (!FreeElectrons::is_thin(matter.electrons, cell)) kappa.pressure += electrons;
    }
    // The light is isotropic, so the cosine of its angle to the flow is uniform.
    const double doppler = 1 + norm(flow.at(cell, point.position)) * (2 * next_uniform(random) - 1);
    const bool by_bin = worker.fields.light.components > 0;
    const std::int64_t entry =
        by_bin ? matter.field_entry(cell, here.frequency / doppler, state.memory) : -1;
    add_spectral_track(worker.fields, cell, entry, here.weight * here.stretch * track,
                       here.weight * flux, kappa);
  }

 private:
  // The limit on a jump's mean shift where no opacity but the electrons' depends on the frequency.
  static constexpr double kGreyLimit = 0.05;

  // Light at the end of a path, with the factors on its weight and on its track there.
  struct Shifted {
    double frequency, weight, stretch;
  };

  AMPLUX_INLINE double energy() const { return kEnergyByFrequency * frequency; }
  AMPLUX_INLINE double theta_of(std::int32_t cell) const {
    return matter.electrons.cells[cell].theta;
  }
  // The transport coefficient of the electrons, at a frequency in Hz.
  AMPLUX_INLINE double electrons_at(std::int32_t cell, double at) const {
    if (matter.electrons.cells == nullptr) return 0;
    return kThomsonCrossSection * matter.electrons.metres * matter.electrons.cells[cell].density *
           compton_transport(theta_of(cell), kEnergyByFrequency * at);
  }
  AMPLUX_INLINE double electrons_in(std::int32_t cell) const {
    return electrons_at(cell, frequency);
  }

  AMPLUX_INLINE Diffuser coefficients(std::int32_t cell) const {
    const std::int32_t group = matter.dust_group(cell, frequency, state.memory);
    Diffuser sum = diffuser_at(scene.medium, matter.dust, cell, group, false);
    if (matter.molecules.count > 0)
      sum.add(matter.molecules.mean(cell, frequency, frequency).absorption, 0, 0);
    sum.add(0, electrons_in(cell), 0);
    return sum;
  }

  // Dust keeps its opacities over half a wavelength group, and lines over a small part of their
  // width.
  AMPLUX_INLINE ShiftLimit limit_in(std::int32_t cell) const {
    ShiftLimit limit{kGreyLimit, 4 * kGreyLimit};
    for (std::int32_t kind = 0; kind < matter.dust.kind_count; ++kind) {
      if (matter.dust.column_at(kind, cell) > 0)
        limit = {WavelengthGroups::kWidest / 2, kGreyLimit};
    }
    if (matter.molecules.count == 0) return limit;
    const double step = min(matter.molecules.smooth_step(cell, frequency, true),
                            matter.molecules.smooth_step(cell, frequency, false)) /
                        frequency;
    return {min(limit.mean, step / 20), min(limit.deviation, step / 5)};
  }

  AMPLUX_INLINE ShiftRate rate_of_electrons(std::int32_t cell) const {
    const double electrons = electrons_in(cell);
    if (electrons == 0) return {};
    return {electrons * (4 * theta_of(cell) + energy()), 2 * electrons * theta_of(cell)};
  }

  // Along n the shift is -n . S . n per unit of length. Its mean over directions is a third of the
  // divergence. The rest is a quadrupole, whose mean square is 2 / 15 of Strain::shear. Dipole
  // scattering keeps a tenth of a quadrupole, or with polarisation a quarter.
  AMPLUX_INLINE ShiftRate rate_of_flow(std::int32_t cell, const Diffuser& sum,
                                       const Strain& strain) const {
    double dipoles = electrons_in(cell);
    if (scene.medium.rayleigh) dipoles += scene.medium.opacity[cell].scattering;
    for (std::int32_t kind = 0; kind < matter.dust.kind_count; ++kind) {
      if (matter.dust.kinds[kind].phase_function != PhaseFunction::kRayleigh) continue;
      const std::int32_t group = matter.dust_group(cell, frequency, state.memory);
      dipoles += matter.dust.column_at(kind, cell) * matter.dust.optics_of(kind, group).scattering;
    }
    const double damping = sum.damping() - (scene.is_polarized() ? 0.25 : 0.1) * dipoles;
    return {-strain.divergence / 3, 4 * strain.shear / (15 * damping)};
  }

  // The shifts of the flights that cross a wall with a jump in velocity. Each way, a unit of track
  // makes mu dmu / 2 crossings at the cosine mu. Their shifts along the wall are independent, and
  // average to 0. A flight passes over a shift within the tolerance of the cell that it enters.
  AMPLUX_STAGE ShiftRate rate_of_wall(const WallSide& own, const WallSide& other) const {
    constexpr int kAzimuths = 6;
    constexpr double kCosines[] = {0.06943184420297371, 0.33000947820757187, 0.6699905217924281,
                                   0.9305681557970262};  // Gauss and Legendre's
    constexpr double kWeights[] = {0.17392742256872692, 0.3260725774312731, 0.3260725774312731,
                                   0.17392742256872692};
    const Vec3 before = flow.at(own.cell, own.position);
    const Vec3 after = flow.at(other.cell, other.position);
    const double from = dot(before, own.normal);
    const double to = dot(after, other.normal);
    const double along = norm(after - to * other.normal - (before - from * own.normal));
    // A ray starts afresh at a periodic or mirror face.
    const bool is_inner = scene.bounds.contains(own.position + 1e-12 * own.normal);
    ShiftRate rate;
    for (int way = 0; way < 2; ++way) {
      const double tolerance = is_inner ? flow.tolerance_of(way == 0 ? own.cell : other.cell) : 0;
      if (std::fabs(to - from) + along <= tolerance) continue;
      for (int i = 0; i < 4; ++i) {
        const double mu = kCosines[i];
        double sum = 0;
        double squares = 0;
        for (int j = 0; j < kAzimuths; ++j) {
          const double cosine =
              on_unit_circle((static_cast<float>(j) + 0.5F) / (2 * kAzimuths)).cos;
          const double shift = mu * (from - to) + std::sqrt(1 - mu * mu) * cosine * along;
          if (std::fabs(shift) < tolerance) continue;
          sum += shift / kAzimuths;
          squares += shift * shift / kAzimuths;
        }
        rate.mean += kWeights[i] * mu / 2 * sum;
        rate.variance += kWeights[i] * mu / 2 * max(squares - sum * sum, 0.0);
      }
    }
    return rate;
  }

  // Samples the light after a path that was drawn for the coefficients of the present frequency.
  AMPLUX_STAGE Shifted draw_shift(const CellPoint& point, double length,
                                  std::uint64_t& random) const {
    const std::int32_t cell = point.cell;
    const double electrons = electrons_in(cell);
    if (electrons == 0 && !is_strained()) return {frequency, 1, 1};
    const Diffuser sum = coefficients(cell);
    const double moved =
        frequency * rate_of_flow(cell, sum, flow.strain(cell, point.position)).draw(length, random);
    if (electrons == 0) return {moved, 1, 1};
    ComptonDiffusion photon{theta_of(cell), electrons / sum.transport, kEnergyByFrequency * moved};
    photon.follow(electrons * length, random);
    const double after = photon.energy / kEnergyByFrequency;
    return {after, after / moved * std::exp(sum.absorption * length * (1 - photon.stretch)),
            photon.last_stretch};
  }
};

}  // namespace amplux::history
