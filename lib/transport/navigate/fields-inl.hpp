// Adds logged segments to the cell fields one by one, where their share depends on the wavelength
// or on the place. Part of kernels-inl.hpp.

// A segment's direction in the basis of the fields. A curved basis turns along it, and is taken at
// a point sampled by the weight.
AMPLUX_INLINE Vec3 direction_of(const SceneView& scene, const Deposit& deposit,
                                const RayBundle& rays, const Segments& segments, int i) {
  const std::int32_t ray = segments.ray[i];
  const Vec3 direction = to_vector(rays.direction(ray));
  if (!deposit.fields.curved_basis) return direction;
  const float u = uniform(golden_shift(deposit.random[ray], segments.cell[i]));
  const double distance =
      segments.entry[i] + fraction_by_weight(segments.change[i], u) * segments.length[i];
  return local_basis_at(axes_of(scene.grid), rays[ray].at(distance)).components(direction);
}

AMPLUX_STAGE void add_to_fields(const SceneView& scene, const Deposit& deposit,
                                const RayBundle& rays, const Segments& segments, int count) {
  const FieldSinks& fields = deposit.fields;
  const bool spectral = scene.bin_of_group != nullptr;
  for (int i = 0; i < count; ++i) {
    if (segments.track[i] == 0) continue;
    const std::int32_t cell = segments.cell[i];
    const std::int32_t group = rays.group[segments.ray[i]];
    const double light = segments.track[i] * deposit.weight[deposit.origin_of(segments.ray[i])];
    const Vec3 flux = light * direction_of(scene, deposit, rays, segments, i);
    if (spectral) {
      add_spectral_track(fields, cell,
                         std::int64_t{cell} * scene.images.bands + scene.bin_of_group[group], light,
                         flux, opacities_at(scene.medium, scene.dust, cell, group));
    } else {
      add_to_entry(fields.light, cell, {light, flux.x, flux.y, flux.z});
    }
  }
}

// Tallies the power that each kind of dust absorbs per unit mass, so that a cell without dust gets
// the temperature of a grain put there. Gain does not cool the grains.
AMPLUX_STAGE void heat_dust(const MixtureView& dust, const Deposit& deposit, const RayBundle& rays,
                            const Segments& segments, int count) {
  const CellSink sink = deposit.fields.dust_heating;
  for (int i = 0; i < count; ++i) {
    if (segments.track[i] == 0) continue;
    const std::int32_t ray = segments.ray[i];
    const double light = segments.track[i] * deposit.weight[deposit.origin_of(ray)];
    for (std::int32_t kind = 0; kind < dust.kind_count; ++kind) {
      const double opacity = max(dust.optics_of(kind, rays.group[ray]).absorption, 0.0F);
      add_to_entry(sink, std::int64_t{segments.cell[i]} * dust.kind_count + kind,
                   {light * opacity});
    }
  }
}
