// Finds what scatters each packet. Where several media share a cell, one is drawn in proportion to
// its scattering. Part of kernels-inl.hpp.

// Samples the wavelength group in which a kind of dust in radiative equilibrium emits a packet that
// it has absorbed in the `group`. The packet keeps its ThinningLimits.
AMPLUX_INLINE std::int32_t reemitted_group(const KernelArgs& args, std::int32_t kind,
                                           std::int32_t cell, std::int32_t group,
                                           std::uint64_t& random) {
  const ThermalView& spectra = args.equilibrium.spectra[kind];
  return group - plain_group(group) +
         spectra.draw_group(spectra.draw_temperature_index(cell, random), random);
}

// Samples a packet's scatterer, and returns its law. In radiative equilibrium the dust may absorb
// the packet instead, and re-emit it in a new `group`.
AMPLUX_INLINE ScatteringLaw sample_event(const KernelArgs& args, std::int32_t cell,
                                         std::int32_t& group, std::uint64_t& random) {
  const MixtureView& dust = args.scene.dust;
  const std::int32_t kind = sample_scatterer(dust, cell, plain_group(group), random);
  if (kind != kGreyMedium && args.equilibrium.spectra != nullptr) {
    const GroupOptics& optics = dust.optics_of(kind, group);
    if (is_chosen(optics.absorption, optics.absorption + optics.scattering, random)) {
      group = reemitted_group(args, kind, cell, group, random);
      return {ScatteringLaw::Kind::kReemission};
    }
  }
  return law_of(kind, args.scene.medium, dust, cell, group, random);
}

// Fills scratch.asymmetry and, in a scene that is not simple, scratch.law. A scatterer is sampled
// only for a row that is at a collision and has a `weight`.
AMPLUX_STAGE void find_scatterers(const KernelArgs& args, Worker& worker, const double* weight) {
  const MediumView& medium = args.scene.medium;
  RayBundle& rays = worker.pool.rays;
  StepScratch& scratch = worker.scratch;
  const int count = rays.count;
  const float common = medium.common_asymmetry;
  if (medium.asymmetry == nullptr) {
    for (int i = 0; i < count; ++i) scratch.asymmetry[i] = common;
  } else {
    for (int i = 0; i < count; ++i) scratch.asymmetry[i] = medium.asymmetry[max(rays.cell[i], 0)];
  }
  if (args.scene.is_simple()) return;
  for (int i = 0; i < count; ++i) {
    const bool scatters = worker.pool.pending[i] == PendingEvent::kScatter && weight[i] > 0;
    scratch.law[i] =
        scatters ? sample_event(args, rays.cell[i], rays.group[i], scratch.random[i])
                 : ScatteringLaw{ScatteringLaw::Kind::kHenyeyGreenstein, scratch.asymmetry[i]};
    scratch.asymmetry[i] = scratch.law[i].asymmetry;
  }
}
