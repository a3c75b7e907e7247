// The ways to read the opacities of a Block's cells. fetch() loads them, and at() gives one step's
// absorption and the opacity that tau is measured in. All use plain loads: gather instructions are
// slower on many processors, and much faster on none. Part of kernels-inl.hpp.

// Absorption and scattering of the grey medium.
struct ReadBoth {
  static constexpr bool kByGroup = false;
  Opacity values[kStepsInBlock][kLanes];

  AMPLUX_LANES void fetch(const SceneView& scene, const Block& block, Ints /*group*/) {
    for (int step = 0; step < kStepsInBlock; ++step) {
      for (int i = 0; i < kLanes; ++i) values[step][i] = scene.medium.opacity[block.cells[step][i]];
    }
  }
  AMPLUX_LANES OpacityLanes at(int step, float absorption_share) const {
    const OpacityLanes k = load_opacity(values[step]);
    return {k.absorption, k.scattering + splat(absorption_share) * k.absorption};
  }
};

// Only their sum, for rays that need no more. It gives the same bits as ReadBoth.
struct ReadExtinction {
  static constexpr bool kByGroup = false;
  float values[kStepsInBlock][kLanes];

  AMPLUX_LANES void fetch(const SceneView& scene, const Block& block, Ints /*group*/) {
    for (int step = 0; step < kStepsInBlock; ++step) {
      for (int i = 0; i < kLanes; ++i) values[step][i] = scene.extinction[block.cells[step][i]];
    }
  }
  AMPLUX_LANES OpacityLanes at(int step, float /*absorption_share*/) const {
    return {splat(0.0F), load(values[step])};
  }
};

// The grey medium and the dust, in each lane's wavelength group. It gives the same bits as
// MixtureView::at().
struct ReadMixture {
  static constexpr bool kByGroup = true;
  Floats absorption[kStepsInBlock], scattering[kStepsInBlock];

  AMPLUX_LANES void fetch(const SceneView& scene, const Block& block, Ints group) {
    const MixtureView& dust = scene.dust;
    alignas(sizeof(Floats)) Opacity pairs[kLanes] = {};
    for (int step = 0; step < kStepsInBlock; ++step) {
      for (int i = 0; dust.grey != nullptr && i < kLanes; ++i) {
        pairs[i] = dust.grey[block.cells[step][i]];
      }
      const OpacityLanes grey = load_opacity(pairs);
      absorption[step] = grey.absorption;
      scattering[step] = grey.scattering;
    }
    std::int32_t groups[kLanes];
    store(group, groups);
    for (std::int32_t kind = 0; kind < dust.kind_count; ++kind) {
      const float* const by_cell = dust.kinds[kind].density;
      alignas(sizeof(Floats)) float densities[kStepsInBlock][kLanes];
      for (int i = 0; i < kLanes; ++i) {
        pairs[i] = dust.opacity[std::int64_t{plain_group(groups[i])} * dust.kind_count + kind];
      }
      for (int step = 0; step < kStepsInBlock; ++step) {
        for (int i = 0; i < kLanes; ++i) densities[step][i] = by_cell[block.cells[step][i]];
      }
      const OpacityLanes k = load_opacity(pairs);
      for (int step = 0; step < kStepsInBlock; ++step) {
        absorption[step] = absorption[step] + load(densities[step]) * k.absorption;
        scattering[step] = scattering[step] + load(densities[step]) * k.scattering;
      }
    }
    if (dust.thinning != nullptr) thin(dust, block, groups);
  }
  AMPLUX_LANES void thin(const MixtureView& dust, const Block& block, const std::int32_t* groups) {
    alignas(sizeof(Floats)) float upper[kLanes];
    alignas(sizeof(Floats)) float lower[kLanes];
    for (int i = 0; i < kLanes; ++i) {
      const ThinningLimits limits = ThinningLimits::of(groups[i]);
      upper[i] = ThinningLimits::factor(limits.upper);
      lower[i] = ThinningLimits::factor(limits.lower);
    }
    alignas(sizeof(Floats)) float values[kStepsInBlock][kLanes];
    for (int step = 0; step < kStepsInBlock; ++step) {
      for (int i = 0; i < kLanes; ++i)
        values[step][i] = max(min(dust.thinning[block.cells[step][i]], upper[i]), lower[i]);
    }
    for (int step = 0; step < kStepsInBlock; ++step)
      scattering[step] = scattering[step] * load(values[step]);
    if (dust.least_upper_limit == nullptr) return;
    for (int step = 0; step < kStepsInBlock; ++step) {
      for (int i = 0; i < kLanes; ++i)
        values[step][i] = upper[i] < dust.least_upper_limit[block.cells[step][i]] ? kBarrier : 0.0F;
    }
    for (int step = 0; step < kStepsInBlock; ++step)
      scattering[step] = scattering[step] + load(values[step]);
  }
  AMPLUX_LANES OpacityLanes at(int step, float absorption_share) const {
    return {absorption[step], scattering[step] + splat(absorption_share) * absorption[step]};
  }
};
