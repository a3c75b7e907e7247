// The pixel and the score, before extinction, of each packet's peel-off ray to one camera. Part of
// kernels-inl.hpp.

// Sets the candidates of the rows from `begin` on, in a simple scene. A row that sends no ray gets
// the score 0.
AMPLUX_STAGE void score_candidates(const CameraView& given, Worker& worker, int begin) {
  const CameraView camera = given;
  const Direction towards = to_direction(camera.direction);
  const RayBundle& packets = worker.pool.rays;
  PeelOffs& peel = worker.peel_offs;
  const int end = packets.count;
  AMPLUX_VECTOR_LOOP
  for (int i = begin; i < end; ++i) {
    const CameraView::Pixel pixel = camera.project(packets.position(i));
    const float phase =
        henyey_greenstein(worker.scratch.asymmetry[i], packets.direction(i), towards);
    const float seen = pixel.miss == 0 ? phase : 0.0F;
    peel.candidates.bin[i] = camera.bin(pixel);
    peel.candidates.score[i] = worker.scratch.collision[i] * seen;
    peel.zone[i] = camera.zone(pixel);
  }
}

// Sets the candidate of row i.
AMPLUX_INLINE void set_candidate(const SceneView& scene, const CameraView& camera, Worker& worker,
                                 int i, const PixelHit& seen, double score) {
  PeelOffs& peel = worker.peel_offs;
  peel.candidates.bin[i] = camera.bin(seen.pixel);
  peel.candidates.score[i] = seen.copies > 0 ? score * seen.copies : 0;
  if (scene.images.spectral) {
    const std::int32_t band = scene.bin_of_group[worker.pool.rays.group[i]];
    peel.zone[i] = (camera.index * scene.images.bands + band) * 2 + worker.pool.from_dust[i];
  } else {
    peel.zone[i] = camera.zone(seen.pixel);
  }
}

// A rotation of a camera about the z axis, and the statistical weight of what it then sees.
struct CameraTurn {
  double cosine = 1, sine = 0, weight = 1;

  AMPLUX_INLINE Vec3 of(Vec3 v) const {
    return {cosine * v.x - sine * v.y, sine * v.x + cosine * v.y, v.z};
  }
  AMPLUX_INLINE Vec3 undone(Vec3 v) const { return CameraTurn{cosine, -sine}.of(v); }
};

// An axisymmetric model looks the same from every azimuth, so each scattering may be seen from a
// random one. Henyey & Greenstein's law goes as (A - B cos d)^(-3/2) in the azimuth d between the
// packet and the camera. Most draws of d are from the similar density 1 / (A - B cos d), for which
// tan(d / 2) is c = sqrt((A - B) / (A + B)) times the tangent of a uniform angle. The rest are
// uniform, which bounds the weight.
AMPLUX_INLINE CameraTurn draw_camera_turn(Vec3 in, Vec3 out, double g, std::uint64_t& random) {
  constexpr double kEvenShare = 0.25;
  const double horizontal =
      std::sqrt((in.x * in.x + in.y * in.y) * (out.x * out.x + out.y * out.y));
  const double a = 1 + g * g - 2 * g * in.z * out.z;
  const double b = 2 * g * horizontal;
  if (std::fabs(b) < 1e-3 * a) return {};
  const double c = std::sqrt(max(a - b, 1e-6) / max(a + b, 1e-6));
  const UnitCircle even = on_unit_circle(static_cast<float>(next_uniform(random)));
  const double x = even.cos;
  const double y = even.sin * (next_uniform(random) <= kEvenShare ? 1 : c);
  const double inverse = 1 / (x * x + y * y);
  const double density = c / (inverse * (c * c * x * x + y * y));
  // From the camera's azimuth to the packet's, and on by d.
  const Vec3 to_packet{(in.x * out.x + in.y * out.y) / horizontal,
                       (in.y * out.x - in.x * out.y) / horizontal, 0};
  const Vec3 turn = CameraTurn{(x * x - y * y) * inverse, 2 * x * y * inverse}.of(to_packet);
  return {turn.x, turn.y, 1 / (kEvenShare + (1 - kEvenShare) * density)};
}

// As score_candidates(), for a scene that is not simple. Only a camera of one pixel is rotated: in
// an image, that would sample the far side poorly.
AMPLUX_STAGE void score_candidates_one_by_one(const KernelArgs& args, const CameraView& camera,
                                              Worker& worker, int begin) {
  const SceneView& scene = args.scene;
  const bool turns = args.policy.turns_cameras && camera.columns * camera.rows == 1;
  const bool polarized = scene.is_polarized();
  const Vec3 north = (1 / norm(camera.up)) * camera.up;
  const Pool& pool = worker.pool;
  StepScratch& scratch = worker.scratch;
  PeelOffs::Values& candidates = worker.peel_offs.candidates;
  for (int i = begin; i < pool.rays.count; ++i) {
    candidates.score[i] = 0;
    worker.peel_offs.zone[i] = 0;
    if (scratch.collision[i] == 0) continue;
    worker.work.surcharge += std::int64_t{15} * scene.images.bins_per_ray();
    const Direction in = pool.rays.direction(i);
    const CameraTurn turn = turns ? draw_camera_turn(to_vector(in), camera.direction,
                                                     scratch.asymmetry[i], scratch.random[i])
                                  : CameraTurn{};
    const Direction towards = worker.peel_offs.towards[i] = to_direction(turn.of(camera.direction));
    const ScatteringLaw& law = scratch.law[i];
    const Scattered light = law.towards(in, towards, polarized ? &pool.polarization[i] : nullptr);
    // Lambert's cosine comes from the camera's direction, which is in double precision.
    const double phase = law.is_floor() ? max(camera.direction.z, 0.0) / kPi : light.intensity;
    candidates.stokes[i] =
        polarized ? stokes_in(camera, light.polarization, to_vector(towards), turn.of(north))
                  : Stokes{};
    set_candidate(scene, camera, worker, i,
                  pixel_hit(camera, camera.place(turn.undone(pool.rays.position(i))),
                            camera.replicas, scratch.random[i]),
                  scratch.collision[i] * phase * turn.weight);
  }
}
