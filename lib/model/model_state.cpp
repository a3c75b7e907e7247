#include "model/model_state.hpp"

#include <map>
#include <new>
#include <utility>

namespace amplux {
namespace {

template <class Items>
Digest digest_of_items(const Items& items) {
  return Digest().add_items(items.data(), items.size());
}

Digest digest_of(const GridInput& input) {
  Digest digest = Digest().add(input.form);
  for (const auto& [part, numbers] : input.parts) digest.add(part, digest_of_items(numbers.values));
  return digest;
}

Digest digest_of(const Flow& flow) {
  const FlowView& view = flow.with_gradients;
  Digest digest = Digest().add(view.common, view.axes, view.has_gradients);
  for (std::int64_t cell = 0; cell < flow.cells.size(); ++cell) {
    digest.add_items(flow.cells[cell].velocity, 3).add_items(flow.cells[cell].gradient, 3);
  }
  return digest;
}

Digest digest_of(const Gas& gas, std::int64_t cells) {
  Digest digest = digest_of(gas.flow).add(gas.hydrogen.has_value(), gas.electrons.has_value());
  if (gas.hydrogen) {
    const HydrogenView hydrogen = gas.hydrogen->view(1);
    digest.add(hydrogen.recoil).add_items(hydrogen.cells, cells);
  }
  if (gas.electrons) digest.add_items(gas.electrons->view(1).cells, cells);
  for (const MolecularGas& kind : gas.molecules.kinds) {
    digest.add(kind.molecule->mass, digest_of_items(kind.molecule->levels),
               digest_of_items(kind.molecule->lines), digest_of_items(kind.density),
               digest_of_items(kind.temperature), digest_of_items(kind.width),
               digest_of_items(kind.populations));
  }
  return digest;
}

Digest digest_of_matter(const Model& model) {
  const std::int64_t cells = model.grid->cells();
  const MediumView grey = model.medium->view();
  Digest digest = Digest().add(grey.common_asymmetry, grey.two_stream, grey.rayleigh);
  digest.add_items(grey.opacity, cells);
  digest.add_items(grey.asymmetry, grey.asymmetry == nullptr ? 0 : cells);
  for (const DustState& dust : model.dust) {
    digest.add(dust.cloud.grains->digest(), dust.cloud.densest,
               digest_of_items(dust.cloud.relative_density), digest_of_items(dust.temperature),
               digest_of_items(dust.error_modes));
  }
  return digest.add(digest_of(model.gas, cells));
}

Digest digest_of(const Sources& sources, std::int64_t cells) {
  std::map<const Spectrum*, Digest> spectra;
  for (const Spectrum* each : sources.spectra()) spectra[each] = digest_of_items(each->numbers());
  Digest digest = Digest().add(sources.points().size(), sources.beams().size(),
                               sources.distant().size(), sources.volumes().size());
  for (const PointSource& s : sources.points()) {
    digest.add(s.position, s.radius, s.luminosity, s.velocity, spectra[s.spectrum.get()]);
  }
  for (const BeamSource& s : sources.beams()) {
    digest.add(s.position, s.direction, s.luminosity, spectra[s.spectrum.get()]);
  }
  for (const DistantSource& s : sources.distant()) {
    digest.add(s.direction.value_or(Vec3{}), s.strength, spectra[s.spectrum.get()]);
  }
  for (const SpectralVolumeSource& s : sources.volumes()) {
    digest.add(s.luminosity(), spectra[s.spectrum.get()]);
    if (s.luminosity() > 0) digest.add_items(s.shares(), cells);
  }
  return digest;
}

void let_go_of_arrays(const std::weak_ptr<const ModelState>& state) {
  if (const auto kept = state.lock()) kept->fingerprint();
}

}  // namespace

const Fingerprint& ModelState::fingerprint() const {
  const std::lock_guard lock(mutex_);
  if (!model_) return fingerprint_;
  fingerprint_ = {digest_of(model_->grid->input()).value(),
                  Digest().add_items(&model_->boundaries, 1).value(),
                  Digest().add(model_->length_unit).value(),
                  digest_of_items(model_->wavelengths).value(),
                  digest_of_matter(*model_).value(),
                  digest_of(model_->sources, model_->grid->cells()).value(),
                  model_->cameras.digest().value()};
  model_.reset();
  return fingerprint_;
}

RecentStates::~RecentStates() {
  try {
    let_go_of_arrays(older_);
    let_go_of_arrays(newer_);
  } catch (const std::bad_alloc&) {
    // Their results keep the arrays instead.
    return;
  }
}

std::shared_ptr<const ModelState> RecentStates::add(const Model& model) {
  let_go_of_arrays(older_);
  auto state = std::make_shared<const ModelState>(model);
  older_ = std::exchange(newer_, state);
  return state;
}

}  // namespace amplux
