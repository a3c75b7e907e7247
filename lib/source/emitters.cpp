#include "source/emitters.hpp"

#include <utility>

#include "source/source_parts.hpp"

namespace amplux {

// The emitters of all sources, before the launches are shared out.
class Emitters::Draft {
 public:
  Draft(Emitters& owner, const SourceContext& lighting) : owner_(owner), lighting_(lighting) {}

  template <class Source>
  void add_all(const std::vector<Source>& sources) {
    for (const Source& source : sources) add(parts_of(source, lighting_), source.spectrum.get());
  }

  void add(SourceParts parts, const Spectrum* spectrum, double prominence = 1) {
    if (parts.luminosity == 0) return;
    const GroupSampler* const sampler = sampler_for(spectrum);
    const double emitted = parts.luminosity * (sampler == nullptr ? 1 : sampler->in_range());
    const double power = emitted * parts.entering;
    owner_.emitted_power_ += emitted;
    owner_.missing_power_ += emitted - power;
    if (sampler != nullptr && emitted > power) missing_[sampler] += emitted - power;
    if (power == 0) return;
    sources_ += 1;
    owner_.launched_power_ += power;
    all_claims_ += power * prominence;
    for (std::size_t i = 0; i < parts.emitters.size(); ++i) {
      Emitter& emitter = emitters_.emplace_back(parts.emitters[i]);
      if (sampler != nullptr) emitter.spectrum = sampler->view();
      owner_.has_volumes_ |= emitter.kind == EmitterKind::kVolume;
      owner_.has_extended_ |= emitter.direct > 0;
      source_power_.push_back(power);
      claims_.push_back(power * prominence);
      shares_.push_back(parts.shares[i]);
    }
  }

  void finish() {
    if (!is_finite(owner_.emitted_power_)) {
      throw Error(ErrorCode::kRange, "the power of all sources is beyond double precision");
    }
    const WavelengthGroups& groups = *lighting_.groups;
    owner_.has_spectra_ = !groups.empty();
    owner_.missing_by_bin_.resize(static_cast<std::size_t>(groups.bins()));
    for (const auto& [sampler, power] : missing_) {
      std::int32_t group = sampler->first();
      for (const double share : sampler->shares()) {
        if (!groups[group].in_margin) owner_.missing_by_bin_[groups[group].bin] += power * share;
        ++group;
      }
    }
    if (emitters_.empty()) return;
    for (std::size_t i = 0; i < emitters_.size(); ++i) {
      const double power_share = source_power_[i] / owner_.launched_power_;
      const double share =
          launch_share(all_claims_ > 0 ? claims_[i] / all_claims_ : power_share, sources_);
      emitters_[i].weight *= power_share / share;
      shares_[i] *= share;
    }
    owner_.emitters_ = Buffer<Emitter>("the sources", emitters_);
    owner_.choice_ = AliasTable(std::move(shares_));
  }

 private:
  const GroupSampler* sampler_for(const Spectrum* spectrum) {
    if (spectrum == nullptr) return nullptr;
    return &owner_.samplers_.try_emplace(spectrum, *spectrum, *lighting_.groups, lighting_.biased)
                .first->second;
  }

  Emitters& owner_;
  const SourceContext& lighting_;
  std::vector<Emitter> emitters_;
  std::vector<double> source_power_;  // what each emitter's source sends into the grid
  std::vector<double> shares_;        // each emitter's part of that
  std::vector<double> claims_;        // its source's claim to launches
  double all_claims_ = 0;
  std::map<const GroupSampler*, double> missing_;
  double sources_ = 0;
};

Emitters::Emitters(const Sources& sources, const std::vector<ThermalSource>& glows,
                   const SourceContext& lighting) {
  Draft draft(*this, lighting);
  draft.add_all(sources.points());
  draft.add_all(sources.beams());
  draft.add_all(sources.distant());
  draft.add_all(sources.volumes());
  if (lighting.gas != nullptr) draft.add(parts_of(*lighting.gas, lighting), nullptr);
  for (const ThermalSource& glow : glows) {
    SourceParts parts = parts_of(glow.cells, lighting);
    parts.luminosity = glow.luminosity;
    parts.emitters.front().thermal = glow.thermal;
    parts.emitters.front().cell_masses = glow.masses.data();
    draft.add(std::move(parts), nullptr, glow.prominence);
  }
  draft.finish();
}

}  // namespace amplux
