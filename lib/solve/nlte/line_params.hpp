// The model, tabulated at the lines of one kind of molecule.
#pragma once

#include <algorithm>
#include <cmath>
#include <vector>

#include "context/call_context.hpp"
#include "context/make_navigator.hpp"
#include "medium/dust/matter.hpp"
#include "medium/gas/lyman_alpha.hpp"
#include "medium/molecules/molecular_lines.hpp"
#include "numerics/host_loops.hpp"
#include "solve/nlte/line_sources.hpp"
#include "transport/line_rays/walk.hpp"

namespace amplux::molecular {

// What the parts of one solution share. The model has a medium.
struct Setting : CallContext {
  std::vector<Buffer<double>> populations;  // by kind, as MolecularGas has them
};

// Owns the arrays behind a LineRayView: the opacities and emissivities of the lines, their
// overlaps, the continuum at each, and the sources.
class LineParams {
 public:
  LineParams(const Setting& setting, std::int64_t kind)
      : model_(setting.model),
        gas_(model_.gas.molecules.kinds[kind]),
        threads_(setting.options.threads),
        groups_(groups_of(kind)),
        sources_(model_, gas_, setting.log),
        per_volume_("the volumes of cells", cells_),
        absorption_("the absorption of lines", cells_ * gas_.lines()),
        emission_("the emission of lines", absorption_.size()),
        scene_{make_navigator(model_, setting.method),
               static_cast<std::int32_t>(gas_.lines()),
               gas_.density.data(),
               gas_.width.data(),
               per_volume_.data(),
               absorption_.data(),
               emission_.data()} {
    // The widths of the lines alone set how finely rays are cut, whatever the bins of wavelength.
    scene_.navigator.tolerance = kBendInWidths * model_.gas.molecules.narrowest();
    by_cell([&](std::int64_t cell) {
      const double volume = model_.grid->volume(cell);
      per_volume_[cell] = volume > 0 ? 1 / volume : 0;
    });
    find_overlaps(setting, kind);
    tabulate_continuum();
    sources_.light(scene_);
    if (setting.method.random_walk && has_thick_scatterer()) allow_jumps();
  }

  const LineRayView& scene() const { return scene_; }
  std::int64_t rays_per_beam(std::int64_t least) const { return sources_.rays_per_beam(least); }

  // Recomputes the lines' absorption and emission from the present populations.
  void refresh() {
    by_cell([&](std::int64_t cell) {
      std::int64_t entry = cell * gas_.lines();
      for (const LineView& line : lines_) {
        absorption_[entry] = line.absorption(cell);
        emission_[entry++] = line.emission(cell);
      }
    });
  }

 private:
  template <class Visit>
  void by_cell(const Visit& visit) const {
    for_each_index("amplux::line_tables", cells_, threads_, visit);
  }

  // A wavelength group for each line. Refuses a line outside a dust table, or near Lyman-alpha.
  WavelengthGroups groups_of(std::int64_t kind) const {
    std::vector<double> wavelengths;
    for (const MolecularLine& line : gas_.molecule->lines) {
      const double wavelength = kLightSpeed / line.frequency;
      const std::string name =
          text("line ", marked_index(static_cast<std::int64_t>(wavelengths.size())), " of ",
               molecule_name(kind), ", at ", wavelength, " m,");
      for (std::size_t dust = 0; dust < model_.dust.size(); ++dust) {
        const std::vector<double>& table = model_.dust[dust].cloud.grains->dust().wavelengths;
        if (wavelength >= table.front() && wavelength <= table.back()) continue;
        refuse(name, " is outside the opacity table of ",
               dust_name(static_cast<std::int64_t>(dust)), ", which covers ", table.front(), " to ",
               table.back(), " m; nothing is extrapolated");
      }
      if (model_.gas.hydrogen && std::fabs(wavelength / kLymanAlpha - 1) < 0.1) {
        refuse(name,
               " is near Lyman-alpha; expected no hydrogen, whose scattering is not followed");
      }
      wavelengths.push_back(wavelength);
    }
    if (wavelengths.empty()) return {};
    const auto [shortest, longest] = std::minmax_element(wavelengths.begin(), wavelengths.end());
    return {{*shortest, *longest}, {}, wavelengths};
  }

  // Lists, for each line, the others that Doppler shifts and widths can bring within its reach.
  void find_overlaps(const Setting& setting, std::int64_t kind) {
    const std::vector<MolecularGas>& kinds = model_.gas.molecules.kinds;
    const auto view = [&](std::size_t of, const MolecularLine& line) {
      LineView seen = view_of(kinds[of], line, model_.metres());
      seen.populations = setting.populations[of].data();
      return seen;
    };
    std::vector<Overlap> overlaps;
    std::vector<std::int32_t> first{0};
    for (const MolecularLine& line : gas_.molecule->lines) {
      lines_.push_back(view(kind, line));
      for (std::size_t of = 0; of < kinds.size(); ++of) {
        const double reach =
            widest_shift(model_) + 0.75 * kGaussianReach * (gas_.widest + kinds[of].widest);
        for (const MolecularLine& other : kinds[of].molecule->lines) {
          const double shift = kLightSpeed * (line.frequency / other.frequency - 1);
          if (std::fabs(shift) > reach || kinds[of].widest == 0) continue;
          const bool is_own_kind = static_cast<std::int64_t>(of) == kind;
          if (&other == &line && is_own_kind) continue;
          const auto index = static_cast<std::int32_t>(&other - kinds[of].molecule->lines.data());
          overlaps.push_back(
              {view(of, other), shift, line.frequency / other.frequency, is_own_kind ? index : -1});
          scene_.farthest_overlap = std::max(scene_.farthest_overlap, std::fabs(shift));
        }
      }
      first.push_back(static_cast<std::int32_t>(overlaps.size()));
    }
    if (overlaps.empty()) return;
    overlaps_ = {"the overlaps of lines", overlaps};
    first_overlap_ = {"the overlaps of lines", first};
    scene_.overlaps = overlaps_.data();
    scene_.overlap_count = static_cast<std::int32_t>(overlaps.size());
    scene_.first_overlap = first_overlap_.data();
  }

  void tabulate_continuum() {
    frequencies_ = {"the frequencies of lines", gas_.lines()};
    group_of_line_ = {"the groups of lines", gas_.lines()};
    for (std::int32_t line = 0; line < scene_.lines; ++line) {
      frequencies_[line] = lines_[line].frequency;
      group_of_line_[line] = groups_.group_of_line(kLightSpeed / frequencies_[line]);
    }
    scene_.frequencies = frequencies_.data();
    scene_.groups = group_of_line_.data();
    scene_.grey = matter_.grey().view();
    scene_.dust = matter_.dust();
    if (model_.gas.electrons) scene_.electrons = model_.gas.electrons->view(model_.metres());
    scene_.scatters = matter_.has(Trait::kScattering) || model_.gas.electrons.has_value() ||
                      model_.boundaries.floor_albedo > 0;
    if (model_.dust.empty() && matter_.grey().traits() == 0 && !model_.gas.electrons) return;
    continuum_ = {"the continuum at the lines", kContinua * absorption_.size()};
    scene_.continuum = continuum_.data();
    by_cell([&](std::int64_t cell) {
      for (std::int32_t line = 0; line < scene_.lines; ++line) set_continuum(cell, line);
    });
  }

  bool has_thick_scatterer() const {
    for (std::int32_t cell = 0; scene_.continuum != nullptr && cell < cells_; ++cell) {
      const double* const scatters = scene_.continuum_of(cell, kScatters);
      if (std::any_of(scatters, scatters + scene_.lines,
                      [](double sigma) { return sigma > kThickScattering; }))
        return true;
    }
    return false;
  }

  // A jump stays within one cell, or two with a common wall, since each has its own populations.
  void allow_jumps() {
    transitions_ = {"the lines", lines_};
    jumps_ = {"the grid of the jumps", std::vector<KernelArgs>(1)};
    jumps_[0].scene.grid = scene_.navigator.grid;
    jumps_[0].scene.bounds = scene_.navigator.bounds;
    jumps_[0].scene.boundaries = scene_.navigator.boundaries;
    scene_.transitions = transitions_.data();
    scene_.jumps = jumps_.data();
  }

  void set_continuum(std::int64_t cell, std::int32_t line) const {
    const auto index = static_cast<std::int32_t>(cell);
    Opacities by = opacities_at(scene_.grey, scene_.dust, index, group_of_line_[line]);
    const double electrons = scene_.electrons.scattering(index, frequencies_[line]);
    by.add(0, electrons, 0);
    const auto even = [](bool by_matrix, float asymmetry, const MatrixView* table = nullptr) {
      using Kind = ScatteringLaw::Kind;
      return isotropic_share(
          {by_matrix ? Kind::kMatrix : Kind::kHenyeyGreenstein, asymmetry, {table, 0}});
    };
    double isotropic_rate = matter_.grey().opacity(cell).scattering *
                            even(scene_.grey.rayleigh, scene_.grey.asymmetry_at(index));
    if (electrons > 0 && scene_.electrons.cells[cell].theta == 0)
      isotropic_rate += electrons * even(true, 0);
    double emits = 0;
    for (std::int32_t kind = 0; kind < scene_.dust.kind_count; ++kind) {
      const GroupOptics& optics = scene_.dust.optics_of(kind, group_of_line_[line]);
      const double column = scene_.dust.column_at(kind, cell);
      const DustKindView& grains = scene_.dust.kinds[kind];
      const bool has_table = grains.matrix.angles > 0;
      isotropic_rate += column * optics.scattering *
                        even(has_table || grains.phase_function == PhaseFunction::kRayleigh,
                             optics.asymmetry, has_table ? &grains.matrix : nullptr);
      const NodeBuffer<float>& temperature = model_.dust[kind].temperature;
      if (temperature.size() == 0 || temperature[cell] == 0 || optics.absorption <= 0) continue;
      emits += column * optics.absorption /
               std::expm1(kPlanck * frequencies_[line] / (kBoltzmann * temperature[cell]));
    }
    double* const own = &continuum_[cell * kContinua * gas_.lines() + line];
    own[kAbsorbs * gas_.lines()] = by.absorption;
    own[kScatters * gas_.lines()] = by.scattering;
    own[kTransportScattering * gas_.lines()] = std::max(by.pressure - by.absorption, 0.0);
    own[kIsotropicScattering * gas_.lines()] = isotropic_rate;
    own[kEmits * gas_.lines()] = emits;
  }

  const Model& model_;
  const MolecularGas& gas_;
  int threads_;
  std::int64_t cells_ = model_.grid->cells();
  WavelengthGroups groups_;
  Matter matter_{*model_.medium, clouds_of(model_), groups_, model_.metres(), false};
  LineSources sources_;
  std::vector<LineView> lines_;
  Buffer<double> per_volume_, absorption_, emission_, continuum_, frequencies_;
  Buffer<Overlap> overlaps_;
  Buffer<LineView> transitions_;
  Buffer<KernelArgs> jumps_;
  Buffer<std::int32_t> first_overlap_, group_of_line_;
  LineRayView scene_;
};

}  // namespace amplux::molecular
