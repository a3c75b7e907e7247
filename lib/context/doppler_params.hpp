// The tables that a run needs, beyond the SceneParams, when frequencies change: in moving matter,
// and in gas.
#pragma once

#include <optional>

#include "medium/dust/matter.hpp"
#include "medium/molecules/molecular_lines.hpp"
#include "model/model.hpp"
#include "model/settings.hpp"
#include "transport/history/doppler_view.hpp"

namespace amplux {

// The greatest speed of the matter and of the point sources, over c.
double fastest_in(const Model& model);
// About the greatest optical depth of scattering, times v / c, in which light is trapped: that of
// a cell, or of the mean column. It is 0 for one common velocity.
double advection_in(const Model& model, const DopplerView& matter);
// From this on, the flow would change the time that light stays by about a per cent.
inline constexpr double kSlightAdvection = 0.03;
// Whether the model needs the history-based kernel.
bool changes_frequencies(const Model& model);

// Owns the memory behind a DopplerView.
class DopplerParams {
 public:
  // Collective. The model must outlive it.
  DopplerParams(const Model& model, const Method& method, int threads);
  DopplerParams(const DopplerParams&) = delete;
  DopplerParams& operator=(const DopplerParams&) = delete;
  ~DopplerParams() = default;

  const DopplerView& view() const { return view_[0]; }
  // The wavelength groups of the sources. They include a margin on each side of the bins, whose
  // light may be shifted into them.
  const WavelengthGroups& groups() const { return groups_; }
  // The extremes of the gas's opacities over frequency, for the checks on gain.
  const GasBounds& bounds() const { return bounds_; }
  // The molecules' line emission as a volume source, if they emit any within the groups.
  const std::optional<VolumeSource>& emission() const { return emission_; }

 private:
  void add_dust(const Model& model);
  void add_molecules(const Model& model, int threads);
  void bound_gas(const Model& model);

  Buffer<DopplerView> view_;
  Buffer<EscapeColumn> escape_columns_;
  Buffer<HistoryState> states_;
  Buffer<double> bins_, dust_edges_;
  WavelengthGroups groups_, dust_groups_;
  Buffer<WavelengthGroup> group_list_;
  std::optional<Matter> dust_;
  MolecularLines lines_;
  std::optional<VolumeSource> emission_;
  GasBounds bounds_;
};

}  // namespace amplux
