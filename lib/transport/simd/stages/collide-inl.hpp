// Absorption along a flight and at its collision point, and the peel-off from there. Part of
// kernels-inl.hpp.

// A share e^-tau of the weight gets to some point without a collision. Absorption along the way has
// `left` some of that and `taken` the rest, which is negative for gain.
struct Attenuation {
  double left, taken;
};

AMPLUX_INLINE Attenuation attenuate(float tau, float absorption) {
  const double reached = wide_exp(-tau);
  const double left = wide_exp(-(tau + absorption));
  const double slight = reached * (absorption * exp_series(-absorption));
  const double size = std::fabs(absorption);
  return {left, size < double{kSeriesRange} ? slight : reached - left};
}

// 1 if absorption acts along the path, and 0 if it acts at collisions.
AMPLUX_INLINE float explicit_share(const TransportPolicy& policy) {
  return policy.life_cycle == LifeCycle::kExplicit ? 1.0F : 0.0F;
}

// The split and analog life cycles absorb here: the first a share, the second all or nothing.
AMPLUX_STAGE void absorb_at_collision(const KernelArgs& args, Worker& worker, int point) {
  Pool& pool = worker.pool;
  const bool analog = args.policy.life_cycle == LifeCycle::kAnalog;
  for (int i = 0; i < pool.rays.count; ++i) {
    double& weight = worker.scratch.collision[i];
    if (weight == 0) continue;
    const Opacity opacity = args.scene.opacity_at(pool.rays.cell[i], pool.rays.group[i]);
    const double extinction = double{opacity.absorption} + double{opacity.scattering};
    double scattered = opacity.scattering / extinction;
    double absorbed = opacity.absorption / extinction;
    if (analog) {
      const double u = (golden_shift(worker.draws.albedo[i], point) + 0.5) * 0x1p-32;
      scattered = u < scattered ? 1 : 0;
      absorbed = 1 - scattered;
    }
    pool.absorbed[i] += weight * absorbed;
    weight *= scattered;
  }
}

// Reduces scratch.collision to the weight that scatters, and peels that off. `point` numbers the
// collision points of a forced flight.
AMPLUX_STAGE void collide(const KernelArgs& args, Worker& worker, int point) {
  if (args.policy.life_cycle != LifeCycle::kExplicit) absorb_at_collision(args, worker, point);
  // Two-stream light stays on its line, where no distant camera is.
  if (args.scene.camera_count == 0 || args.scene.medium.two_stream) return;
  find_scatterers(args, worker, worker.scratch.collision);
  peel_off(args, worker, 0, point, Component::kScattered);
}
