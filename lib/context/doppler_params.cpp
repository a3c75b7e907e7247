#include "context/doppler_params.hpp"

#include <algorithm>
#include <cmath>
#include <vector>

#include "context/cells/escape_columns.hpp"
#include "context/make_navigator.hpp"
#include "exec/runtime.hpp"
#include "transport/physics/opacities.hpp"

namespace amplux {
namespace {

// The widest margin beyond the bins, in ln(wavelength). Hot electrons could shift light by any
// factor.
constexpr double kWidestMargin = 0.7;

// The share of the molecules' launches that are spread evenly over the profiles of their lines.
constexpr double kWingShare = 0.25;

double fastest_star(const Model& model) {
  double fastest = 0;
  for (const PointSource& star : model.sources.points())
    fastest = std::max(fastest, norm(star.velocity));
  return fastest;
}

// How far light may be shifted, in ln(wavelength): by its emission and a few scatterings, and in
// Lyman-alpha by diffusion in frequency until it escapes.
double margin_for(const Model& model, const DopplerView& matter) {
  const Gas& gas = model.gas;
  const bool scatters =
      gas.hydrogen || gas.electrons || !model.dust.empty() || model.medium->has(Trait::kScattering);
  double margin = 1.2 * fastest_star(model) + gas.flow.fastest * (scatters ? 4 : 1.5);
  double diffusion = 0;
  for (std::int32_t cell = 0; gas.hydrogen && cell < model.grid->cells(); ++cell) {
    if (!matter.hydrogen.is_in(cell) || model.grid->volume(cell) == 0) continue;
    const HydrogenCell atoms = matter.hydrogen.cells[cell];
    const EscapeColumn column = matter.escape_columns[cell];
    const double length = std::min<double>(column.beyond, column.most) / atoms.density +
                          std::cbrt(model.grid->volume(cell));
    const double a_tau0 = atoms.damping() * matter.hydrogen.strength(cell) * length;
    diffusion = std::max(diffusion, (8 + 3 * std::cbrt(a_tau0)) / atoms.inverse_width);
  }
  if (gas.electrons) {
    const double energy = kEnergyByFrequency * kLightSpeed / model.wavelengths.front();
    margin += 8 * std::sqrt(gas.electrons->hottest()) + 8 * energy;
  }
  return std::min(margin + diffusion, kWidestMargin);
}

std::vector<double> spectral_breaks(const Sources& sources) {
  std::vector<double> breaks;
  for (const Spectrum* spectrum : sources.spectra()) {
    breaks.insert(breaks.end(), spectrum->wavelengths().begin(), spectrum->wavelengths().end());
  }
  return breaks;
}

}  // namespace

double fastest_in(const Model& model) {
  return std::max(model.gas.flow.fastest, fastest_star(model));
}

double advection_in(const Model& model, const DopplerView& matter) {
  const FlowView& flow = matter.navigator.flow;
  if (flow.cells == nullptr) return 0;
  const double frequency =
      kLightSpeed / std::sqrt(model.wavelengths.front() * model.wavelengths.back());
  const MediumView grey = model.medium->view();
  RayMemory memory{};
  double most = 0;
  double total = 0;
  model.partition.in_order([&](std::int64_t number) {
    const auto cell = static_cast<std::int32_t>(number);
    const Opacities kappa =
        opacities_at(grey, matter.dust, cell, matter.dust_group(cell, frequency, memory));
    const double rate =
        norm(flow.components(flow.cells[cell], {})) *
        (kappa.pressure - kappa.absorption + matter.electrons.scattering(cell, frequency));
    // Light that is soon absorbed is not trapped.
    const double volume = model.grid->volume(cell);
    if (volume == 0 || rate <= 3 * kappa.absorption) return;
    total += rate * volume;
    if (rate > most)
      most = std::max(most, rate * model.grid->view().clearance(cell, model.grid->center(cell)));
  });
  const Vec3 size = model.grid->bounds().size();
  return std::max(most, 2 * total / (size.x * size.y + size.y * size.z + size.z * size.x));
}

bool changes_frequencies(const Model& model) {
  return !model.wavelengths.empty() && (!model.gas.empty() || fastest_in(model) > 0);
}

DopplerParams::DopplerParams(const Model& model, const Method& method, int threads)
    : view_("the moving matter", 1),
      states_(Buffer<HistoryState>::zeros("the packets", kernel_workers(threads), 1)),
      bins_("the bins of wavelength", model.wavelengths) {
  if (model.medium->view().two_stream) {
    refuse(
        "phase_function is two-stream, and the simulation has gas or motion; expected one or the "
        "other");
  }
  DopplerView& matter = view_[0] = {};
  matter.navigator = make_navigator(model, method);
  matter.bins = {bins_.data(), static_cast<std::int32_t>(bins_.size() - 1)};
  matter.states = states_.data();
  if (model.gas.electrons) matter.electrons = model.gas.electrons->view(model.metres());
  if (model.gas.hydrogen) {
    matter.hydrogen = model.gas.hydrogen->view(model.metres());
    escape_columns_ = find_escape_columns(model, matter.hydrogen, matter.navigator.flow, threads);
    matter.escape_columns = escape_columns_.data();
    matter.skips_core = method.core_skipping;
  }

  const DustRange dust = dust_range(model);
  const double stretch = std::exp(margin_for(model, matter));
  std::vector<double> breaks = spectral_breaks(model.sources);
  breaks.insert(breaks.end(), dust.breaks.begin(), dust.breaks.end());
  groups_ = {model.wavelengths, breaks, model.sources.lines(),
             std::max(model.wavelengths.front() / stretch, dust.shortest),
             std::min(model.wavelengths.back() * stretch, dust.longest)};
  group_list_ = {"the groups of wavelength", groups_.size()};
  for (std::int32_t group = 0; group < groups_.size(); ++group) group_list_[group] = groups_[group];
  matter.groups = group_list_.data();

  add_dust(model);
  add_molecules(model, threads);
  bound_gas(model);
  // A maser amplifies the centre of its line.
  if (method.wavelength_biasing && bounds_.first_gain_cell.empty()) matter.wing_share = kWingShare;
}

// Tabulates the dust in wavelength groups of its own, which are narrow near the sources' lines.
void DopplerParams::add_dust(const Model& model) {
  if (model.dust.empty()) return;
  DustRange range = dust_range(model);
  range.breaks.insert(range.breaks.end(), model.wavelengths.begin(), model.wavelengths.end());
  for (const double line : model.sources.lines()) {
    for (const double offset : {-3e-3, -1e-3, -1e-4, 1e-4, 1e-3, 3e-3})
      range.breaks.push_back(line * (1 + offset));
  }
  dust_groups_ = {{std::min(range.shortest, model.wavelengths.front()),
                   std::max(range.longest, model.wavelengths.back())},
                  range.breaks,
                  {}};
  std::vector<double> edges{dust_groups_[0].lower};
  for (std::int32_t group = 0; group < dust_groups_.size(); ++group)
    edges.push_back(dust_groups_[group].upper);
  dust_edges_ = {"the groups of wavelength", edges};
  dust_.emplace(*model.medium, clouds_of(model), dust_groups_, model.metres(), false);
  view_[0].dust = dust_->dust();
  view_[0].dust_groups = {dust_edges_.data(), dust_groups_.size()};
}

void DopplerParams::add_molecules(const Model& model, int threads) {
  const double slack = 1 + 1.5 * model.gas.flow.fastest;
  lines_ = {model.gas.molecules.kinds, model.metres(),
            kLightSpeed / groups_[groups_.continuum() - 1].upper / slack,
            kLightSpeed / groups_[0].lower * slack};
  if (lines_.empty()) return;
  const MolecularView view = view_[0].molecules = lines_.view();
  const double scale = 4 * kPi * model.metres() * model.metres();
  VolumeSource cells(
      model.partition,
      model.partition.ranks().build<double>(
          "the emission of molecules", model.grid->cells(), [&](double* out, Range all) {
            for_each_in("amplux::line_emission", all, threads, [&](Range part) {
              for (std::int64_t cell = part.begin; cell < part.end; ++cell) {
                out[cell] = scale * model.grid->volume(cell) * view.power(cell);
              }
            });
          }));
  if (cells.luminosity() > 0) emission_ = std::move(cells);
}

void DopplerParams::bound_gas(const Model& model) {
  const DopplerView* const matter = view_.data();
  bounds_.most_amplifying = [matter](std::int64_t number) {
    const auto cell = static_cast<std::int32_t>(number);
    const double scattering = (matter->hydrogen.is_in(cell) ? matter->hydrogen.strength(cell) : 0) +
                              matter->electrons.scattering(cell, 0);
    const double gain = -matter->molecules.most_amplifying(cell).absorption;
    return Opacity{-static_cast<float>(std::min<double>(gain, kLargestOpacity)),
                   static_cast<float>(std::min<double>(scattering, kLargestOpacity))};
  };
  for (std::int64_t cell = 0; cell < model.grid->cells() && !model.gas.empty(); ++cell) {
    const Opacity opacity = bounds_.most_amplifying(cell);
    // Gain and scattering are judged apart, since nothing need scatter at the frequency of a maser.
    bounds_.traits |= traits_of(opacity.absorption, 0) | traits_of(0, opacity.scattering);
    if (opacity.absorption == 0 || !bounds_.first_gain_cell.empty()) continue;
    bounds_.first_gain_cell =
        text("the line at ", kLightSpeed / matter->molecules.most_amplifying(cell).frequency,
             " m is inverted in cell ", model.partition.name_of(cell));
  }
}

}  // namespace amplux
