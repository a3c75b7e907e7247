// Carries out a Deposit for the segments that the march has logged. Part of kernels-inl.hpp.

// Sets scratch.moments, if the flux is tallied.
AMPLUX_STAGE void prepare_deposit(const Deposit& deposit, const RayBundle& rays,
                                  TracerScratch& scratch) {
  if (deposit.fields.light.components != kComponentsWithFlux) return;
  for (int i = 0; i < rays.count; ++i) {
    const std::int32_t origin = deposit.origin_of(i);
    const double weight = deposit.weight[origin];
    scratch.moments[origin][0] = weight;
    scratch.moments[origin][1] = weight * rays.ux[i];
    scratch.moments[origin][2] = weight * rays.uy[i];
    scratch.moments[origin][3] = weight * rays.uz[i];
  }
}

// Adds each segment's track, times the kComponents `moments` of its ray, to its cell.
template <int kComponents>
AMPLUX_STAGE void add_tracks(const CellSink& cells, const double* moments, Segments& segments,
                             int count) {
  double* const sums = cells.sums;
  if (cells.shared) {
    for (int i = 0; i < count; ++i) {
      if (segments.track[i] == 0) continue;
      for (int c = 0; c < kComponents; ++c) {
        Kokkos::atomic_add(sums + std::int64_t{segments.cell[i]} * kComponents + c,
                           segments.track[i] * moments[segments.ray[i] * kComponents + c]);
      }
    }
    return;
  }
  for (int i = 0; i < Segments::kLookAhead; ++i) segments.cell[count + i] = 0;
  for (int i = 0; i < count; ++i) {
    prefetch(sums + std::int64_t{segments.cell[i + Segments::kLookAhead]} * kComponents);
    double* const sum = sums + std::int64_t{segments.cell[i]} * kComponents;
    const double* const moment = moments + std::int64_t{segments.ray[i]} * kComponents;
    double updated[kComponents];
    for (int c = 0; c < kComponents; ++c) updated[c] = sum[c] + segments.track[i] * moment[c];
    for (int c = 0; c < kComponents; ++c) sum[c] = updated[c];
  }
}

// Adds emissivity times attenuated length to each ray's intensity.
AMPLUX_STAGE void gather_emission(const Deposit& deposit, Segments& segments, int count) {
  // The loads have a loop of their own, so that many are under way at once.
  float* const emissivity = segments.change;
  for (int i = 0; i < count; ++i) emissivity[i] = deposit.emissivity[segments.cell[i]];
  AMPLUX_VECTOR_LOOP
  for (int i = 0; i < count; ++i) {
    // Gain beyond the last emitter may overflow, and does not matter.
    const double source = emissivity[i];
    const double light = segments.track[i] * source;
    segments.track[i] = source > 0 ? light : 0.0;
  }
  for (int i = 0; i < count; ++i) deposit.gathered[segments.ray[i]] += segments.track[i];
}

// Weighted reservoir sampling of one segment of each ray. A pick made when the sum of weights is C
// lasts until the sum C' with the chance C / C', so one random number says when it will be
// replaced.
AMPLUX_STAGE void pick_segments(const SceneView& scene, const Deposit& deposit,
                                const RayBundle& rays, const Segments& segments, int count) {
  for (int i = 0; i < count; ++i) {
    if (segments.length[i] == 0) continue;
    const std::int32_t ray = segments.ray[i];
    const Opacity opacity = scene.opacity_at(segments.cell[i], rays.group[ray]);
    SegmentPick& pick = deposit.picks[deposit.origin_of(ray)];
    if (opacity.absorption > 0) pick.absorbed += opacity.absorption * segments.track[i];
    if (opacity.absorption < 0) pick.gained -= opacity.absorption * segments.track[i];
    const double scattering = opacity.scattering;
    if (scattering == 0) continue;
    const double light = scattering * segments.track[i];
    pick.sums[0] += scattering * segments.length[i];
    pick.sums[1] += light;
    pick.sums[2] += light * SegmentPick::gain_of_return(segments.track[i] / segments.length[i],
                                                        segments.change[i]);
    const double sum = pick.sums[static_cast<int>(pick.weighting)];
    if (!(sum > pick.threshold)) continue;
    pick.threshold = sum / next_uniform(pick.random);
    pick.cell = segments.cell[i];
    pick.length = segments.length[i];
    pick.start = segments.start[i];
    pick.change = segments.change[i];
    pick.entry = segments.entry[i];
    if (deposit.origin == nullptr) continue;
    pick.on_later_leg = true;
    pick.leg = rays[ray];
  }
}

// Integrates the weight along the first `count` segments, and deposits them.
AMPLUX_STAGE void flush_segments(const SceneView& scene, const Deposit& deposit,
                                 const RayBundle& rays, TracerScratch& scratch, int count) {
  AMPLUX_EXPECT(count <= Segments::kCapacity);
  Segments& segments = scratch.segments;
  const FieldSinks& fields = deposit.fields;
  const bool later_leg = deposit.origin != nullptr;
  for (int i = 0; later_leg && i < count; ++i) {
    segments.start[i] += segments.length[i] > 0 ? deposit.offset[segments.ray[i]] : 0.0F;
  }
  AMPLUX_VECTOR_LOOP
  for (int i = 0; i < count; ++i) {
    segments.track[i] =
        attenuated_length(segments.length[i], segments.start[i], segments.change[i]);
  }
  if (deposit.picks != nullptr) pick_segments(scene, deposit, rays, segments, count);
  if (fields.dust_heating.components > 0) {
    heat_dust(scene.dust, deposit, rays, segments, count);
    return;
  }
  if (fields.any() && (scene.bin_of_group != nullptr || fields.curved_basis)) {
    add_to_fields(scene, deposit, rays, segments, count);
    return;
  }
  for (int i = 0; later_leg && i < count; ++i) segments.ray[i] = deposit.origin[segments.ray[i]];
  if (deposit.emissivity != nullptr) {
    gather_emission(deposit, segments, count);
  } else if (fields.light.components == 1) {
    add_tracks<1>(fields.light, deposit.weight, segments, count);
  } else if (fields.light.components == kComponentsWithFlux) {
    add_tracks<kComponentsWithFlux>(fields.light, &scratch.moments[0][0], segments, count);
  }
}
