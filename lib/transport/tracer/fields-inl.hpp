// Adds logged segments to the cell fields one by one, where their share depends on the wavelength
// or on the place. Part of kernels-inl.hpp.

template <int kComponents>
AMPLUX_INLINE void add_to_entry(const CellSink& sink, std::int64_t entry,
                                const double (&values)[kComponents]) {
  double* const sums = sink.sums + entry * sink.components;
  for (int c = 0; c < kComponents && c < sink.components; ++c) {
    if (sink.shared) {
      Kokkos::atomic_add(sums + c, values[c]);
    } else {
      sums[c] += values[c];
    }
  }
}

// A point of a segment, as a part of its length, drawn in proportion to a weight that falls by
// e^-change along it.
AMPLUX_INLINE float part_by_weight(float change, float u) {
  const float size = larger(std::fabs(change), 1e-10F);
  const float from_bright = smaller(minus_log_of_one_minus(u * one_minus_exp(size)) / size, 1.0F);
  return change < 0 ? 1 - from_bright : from_bright;
}

// The components of `n` at the point `p`: along r, theta and phi, or along r, z and phi.
AMPLUX_INLINE Vec3 in_curved_basis(GridKind kind, Vec3 p, Vec3 n) {
  const double across = std::sqrt(p.x * p.x + p.y * p.y);
  const double cosine = across > 0 ? p.x / across : 1;
  const double sine = across > 0 ? p.y / across : 0;
  const double outwards = cosine * n.x + sine * n.y;
  const double around = cosine * n.y - sine * n.x;
  if (kind == GridKind::kCylindrical) return {outwards, n.z, around};
  const double r = norm(p);
  if (r == 0) return {1, 0, 0};
  return {(across * outwards + p.z * n.z) / r, (p.z * outwards - across * n.z) / r, around};
}

// The direction of a segment. A curved basis turns along it, and is taken at a random point.
AMPLUX_INLINE Vec3 direction_of(const Scene& scene, const Deposit& deposit, const RayBatch& rays,
                                const Segments& segments, int i) {
  const std::int32_t ray = segments.ray[i];
  const Vec3 direction = to_vector(rays.direction(ray));
  if (!deposit.fields.curved_basis) return direction;
  const float u = uniform(turned(deposit.random[ray], segments.cell[i]));
  const double distance =
      segments.entry[i] + part_by_weight(segments.change[i], u) * segments.length[i];
  return in_curved_basis(scene.grid.kind, rays.position(ray) + distance * direction, direction);
}

// What a cell takes from light of one group, per unit of length: its energy and its momentum.
struct Uptake {
  double absorption, pressure;
  double bound;  // on both

  AMPLUX_INLINE void add(double more_absorption, double scattering, double asymmetry) {
    absorption += more_absorption;
    pressure += more_absorption + (1 - asymmetry) * scattering;
    bound += std::fabs(more_absorption) + 2 * scattering;
  }
};

AMPLUX_INLINE Uptake uptake_at(const Scene& scene, std::int32_t cell, std::int32_t group) {
  const Opacity grey = scene.medium.opacity[cell];
  Uptake uptake{};
  uptake.add(grey.absorption, grey.scattering, scene.medium.asymmetry_at(cell));
  for (std::int32_t kind = 0; kind < scene.dust.kind_count; ++kind) {
    const double column = scene.dust.column_at(kind, cell);
    const GroupOptics& optics = scene.dust.optics_of(kind, group);
    uptake.add(column * optics.absorption, column * optics.scattering, optics.asymmetry);
  }
  return uptake;
}

AMPLUX_STAGE void add_to_fields(const Scene& scene, const Deposit& deposit, const RayBatch& rays,
                                const Segments& segments, int count) {
  const FieldSinks& fields = deposit.fields;
  const bool spectral = scene.bin_of_group != nullptr;
  for (int i = 0; i < count; ++i) {
    if (segments.track[i] == 0) continue;
    const std::int32_t cell = segments.cell[i];
    const std::int32_t group = rays.group[segments.ray[i]];
    const double light = segments.track[i] * deposit.weight[deposit.origin_of(segments.ray[i])];
    const Vec3 flow = light * direction_of(scene, deposit, rays, segments, i);
    const std::int64_t entry =
        spectral ? std::int64_t{cell} * scene.images.bands + scene.bin_of_group[group] : cell;
    add_to_entry(fields.light, entry, {light, flow.x, flow.y, flow.z});
    if (!spectral) continue;
    const Uptake by = uptake_at(scene, cell, group);
    add_to_entry(fields.absorbed, entry, {light * by.bound, light * by.absorption});
    add_to_entry(fields.exchange, cell,
                 {light * by.bound, light * by.absorption, flow.x * by.pressure,
                  flow.y * by.pressure, flow.z * by.pressure});
  }
}

// Per unit of mass, so that a cell without dust gets the temperature of a grain put there. Gain is
// not paid for by the grains' heat.
AMPLUX_STAGE void heat_dust(const MixtureView& dust, const Deposit& deposit, const RayBatch& rays,
                            const Segments& segments, int count) {
  const CellSink sink = deposit.fields.dust_heating;
  for (int i = 0; i < count; ++i) {
    if (segments.track[i] == 0) continue;
    const std::int32_t ray = segments.ray[i];
    const double light = segments.track[i] * deposit.weight[deposit.origin_of(ray)];
    for (std::int32_t kind = 0; kind < dust.kind_count; ++kind) {
      const double opacity = larger(dust.optics_of(kind, rays.group[ray]).absorption, 0.0F);
      add_to_entry(sink, std::int64_t{segments.cell[i]} * dust.kind_count + kind,
                   {light * opacity});
    }
  }
}
