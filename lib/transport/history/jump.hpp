// Light with a frequency of its own, as the random walk of physics/random_walk.hpp needs it.
//
// The grey medium and the dust keep the comoving frequency where the velocity is uniform. Electrons
// change it a little at each scattering, which is followed by the Fokker-Planck equation of
// Kompaneets (1957), without stimulated scattering. Hydrogen has core skipping instead.
#pragma once

#include "transport/history/opacity.hpp"
#include "transport/physics/random_walk.hpp"

namespace amplux::history {

struct GasDiffusion : HistoryView {
  // The most that a jump's scatterings on electrons, times 4 theta + e, may be on average.
  static constexpr double kMostComptonChange = 0.005;

  double frequency;  // comoving, in Hz

  AMPLUX_INLINE Diffuser at(std::int32_t cell) const {
    const double electrons = matter.electrons.scattering(cell, frequency);
    if (matter.hydrogen.is_in(cell) || !matter.navigator.flow.is_uniform_in(cell)) return {};
    if (electrons > 0 && matter.molecules.count > 0) return {};
    const std::int32_t group = matter.dust_group(cell, frequency, state.memory);
    Diffuser sum = diffuser_at(scene.medium, matter.dust, cell, group, false);
    if (matter.molecules.count > 0)
      sum.add(matter.molecules.mean(cell, frequency, frequency).absorption, 0, 0);
    if (electrons == 0) return sum;
    sum.add(0, electrons, 0);
    const double change = 4 * matter.electrons.cells[cell].theta + kEnergyByFrequency * frequency;
    sum.drift = electrons * change / (6 * kMostComptonChange);
    return sum;
  }

  AMPLUX_INLINE bool joins(std::int32_t cell, std::int32_t other) const {
    const FlowView& flow = matter.navigator.flow;
    return norm(flow.at(cell, packet.ray.position) - flow.at(other, packet.ray.position)) == 0;
  }

  AMPLUX_INLINE double follow(std::int32_t cell, const DiffusionPath& path) {
    const double shift = draw_shift(cell, path, state.random);
    frequency *= shift;
    return shift;
  }

  // The electrons take the share e - 4 theta of the energy at a scattering, and all the momentum.
  AMPLUX_INLINE void score(std::int32_t cell, double track, Vec3 flux, const DiffusionPath& path,
                           std::uint64_t& random) const {
    const double shift = draw_shift(cell, path, random);
    const double here = shift * frequency;
    Opacities kappa = mean_opacities(scene, cell, frequency, frequency, state.memory);
    if (const double electrons = matter.electrons.scattering(cell, frequency); electrons > 0) {
      kappa.absorption +=
          electrons * (kEnergyByFrequency * here - 4 * matter.electrons.cells[cell].theta);
      kappa.pressure += electrons;
    }
    // The light is isotropic, so the cosine of its angle to the flow is uniform.
    const double doppler = 1 + norm(packet.velocity) * (2 * next_uniform(random) - 1);
    const bool by_bin = worker.fields.light.components > 0;
    const std::int64_t entry = by_bin ? matter.field_entry(cell, here / doppler, state.memory) : -1;
    add_spectral_track(worker.fields, cell, entry, shift * track, shift * flux, kappa);
  }

 private:
  // Samples the factor by which electrons change the frequency along a path. In N scatterings their
  // motion changes its logarithm by 3 theta N with the variance 2 theta N, and recoil adds N
  // Compton wavelengths.
  AMPLUX_INLINE double draw_shift(std::int32_t cell, const DiffusionPath& path,
                                  std::uint64_t& random) const {
    const double electrons = matter.electrons.scattering(cell, frequency);
    if (electrons == 0) return 1;
    const double scatterings = electrons * path.draw(random);
    const double thermal = matter.electrons.cells[cell].theta * scatterings;
    const double spread = std::sqrt(-4 * thermal * std::log(next_uniform(random)));
    const double cosine = on_unit_circle(static_cast<float>(next_uniform(random))).cos;
    return std::exp(3 * thermal + spread * cosine) /
           (1 + kEnergyByFrequency * frequency * scatterings);
  }
};

}  // namespace amplux::history
