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
  for (int i = 0; i < count; ++i) {
    if (segments.track[i] == 0) continue;
    const double light = segments.track[i] * deposit.weight[deposit.origin_of(segments.ray[i])];
    add_to_cell(scene, deposit.fields, segments.cell[i], rays.group[segments.ray[i]], light,
                light * direction_of(scene, deposit, rays, segments, i));
  }
}

AMPLUX_STAGE void heat_dust(const MixtureView& dust, const Deposit& deposit, const RayBundle& rays,
                            const Segments& segments, int count) {
  const CellSink sink = deposit.fields.dust_heating;
  for (int i = 0; i < count; ++i) {
    if (segments.track[i] == 0) continue;
    const std::int32_t ray = segments.ray[i];
    heat_dust_in(dust, sink, segments.cell[i], rays.group[ray],
                 segments.track[i] * deposit.weight[deposit.origin_of(ray)]);
  }
}
