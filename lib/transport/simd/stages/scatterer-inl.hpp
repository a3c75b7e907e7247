// Finds what scatters each packet. Where several media share a cell, one is drawn in proportion to
// its scattering. Part of kernels-inl.hpp.

AMPLUX_INLINE void scatter_on_dust(const KernelArgs& args, Worker& worker, int i) {
  const MixtureView& dust = args.scene.dust;
  StepScratch& flight = worker.flight;
  std::uint64_t& random = flight.random[i];
  const std::int32_t cell = worker.pool.rays.cell[i];
  std::int32_t& group = worker.pool.rays.group[i];
  const std::int32_t kind = draw_kind(dust, cell, plain_group(group), random);
  if (kind < 0) return;
  const GroupOptics& optics = dust.optics_of(kind, group);
  if (args.equilibrium.spectra != nullptr &&
      next_uniform(random) * (optics.absorption + optics.scattering) <= optics.absorption) {
    const ThermalView& spectra = args.equilibrium.spectra[kind];
    group = spectra.draw_group(spectra.draw_rung(cell, random), random);
    if (dust.thinning != nullptr) group += kThinnedLight;
    flight.law[i] = Law::kEmission;
    flight.asymmetry[i] = 0;
    return;
  }
  flight.asymmetry[i] = optics.asymmetry;
  const bool by_matrix = has_matrix(dust, kind, group, random, flight.matrix[i]);
  flight.law[i] = by_matrix ? Law::kMatrix : Law::kSmooth;
}

// Fills flight.asymmetry and, in a scene that is not simple, flight.law. Only a row that is at a
// collision and has a `weight` looks at the dust.
AMPLUX_STAGE void find_scatterers(const KernelArgs& args, Worker& worker, const double* weight) {
  const MediumView& medium = args.scene.medium;
  const RayBatch& rays = worker.pool.rays;
  StepScratch& flight = worker.flight;
  const int count = rays.count;
  const float common = medium.common_asymmetry;
  if (medium.asymmetry == nullptr) {
    for (int i = 0; i < count; ++i) flight.asymmetry[i] = common;
  } else {
    for (int i = 0; i < count; ++i) flight.asymmetry[i] = medium.asymmetry[max(rays.cell[i], 0)];
  }
  if (args.scene.is_simple()) return;
  for (int i = 0; i < count; ++i) {
    const bool scatters = worker.pool.pending[i] == PendingEvent::kScatter && weight[i] > 0;
    flight.law[i] = scatters && medium.rayleigh ? Law::kMatrix : Law::kSmooth;
    flight.matrix[i] = {};
    if (scatters && args.scene.dust.kind_count > 0) scatter_on_dust(args, worker, i);
  }
}
