// Integrates the emissivity along lines of sight, from the camera inwards: the formal solution for
// the direct light of volume sources. Part of kernels-inl.hpp.

// The number of lines changes from one quadrature sample to the next. With a fixed number, as many
// lines might pass a cell's edge in nearly every sample, and the samples would agree on a wrong
// value.
AMPLUX_INLINE std::int32_t line_count(const Stratum& stratum, RandomBlock random) {
  const auto choices = static_cast<std::uint32_t>(stratum.lines / 2 + 1);
  return stratum.lines - stratum.lines / 4 + static_cast<std::int32_t>(random.c % choices);
}

// Point k of n of a lattice over (0, 1)^2: evenly spaced one way, by the golden ratio the other.
// After a random shift each point is uniform. Folding makes a smooth image periodic, which a
// lattice integrates far better (Hickernell 2002).
AMPLUX_INLINE Vec3 point_of(const Stratum& stratum, const CameraView& camera, std::int32_t k,
                            std::int32_t n, RandomBlock shift) {
  const std::uint32_t spacing = 0xFFFFFFFFU / static_cast<std::uint32_t>(n);
  const double u = std::fabs((shift.a + k * spacing + 0.5) * 0x1p-31 - 1);
  const double v = std::fabs((golden_shift(shift.b, k) + 0.5) * 0x1p-31 - 1);
  return camera.point_at(
      {stratum.corner.u + u * stratum.size.u, stratum.corner.v + v * stratum.size.v});
}

// The sum over one pixel's lines, which may span several bundles. turn_to() adds it to the pixel as
// a sample when the next pixel begins.
struct PixelSum {
  std::int32_t item = -1;
  double sum = 0;

  AMPLUX_INLINE void turn_to(const SightLineSample& sample, std::int32_t next) {
    if (next == item) return;
    if (item >= 0) sample.moments[item].add(sum * sample.camera.local_pixel_area());
    item = next;
    sum = 0;
  }
};

// Traces the queued lines, and adds them to their pixels.
AMPLUX_STAGE void flush_lines(const KernelArgs& args, Worker& worker, PixelSum& pixel) {
  SightQueue& lines = worker.sight_lines;
  Deposit gathering;
  gathering.by_tau = 1;
  gathering.emissivity = args.scene.emissivity;
  gathering.gathered = lines.gathered;
  trace(args.scene, {1, false, gathering}, lines.rays, worker);
  for (int i = 0; i < lines.rays.count; ++i) {
    pixel.turn_to(args.sample, lines.item[i]);
    pixel.sum += lines.gathered[i] / lines.in_sample[i];
  }
  lines.rays.count = 0;
}

// Adds one quadrature sample to each of the pixels from `begin` to `end`, counted from first_pixel.
AMPLUX_STAGE void integrate_sight_lines(const KernelArgs& args, Worker& worker, std::int32_t begin,
                                        std::int32_t end) {
  const SightLineSample& sample = args.sample;
  const Box& bounds = args.scene.bounds;
  const Vec3 outwards = sample.camera.direction;
  const double beyond = dot(bounds.lower, outwards) + norm(bounds.upper - bounds.lower);
  SightQueue& lines = worker.sight_lines;
  PixelSum pixel;
  const auto queue = [&](const Stratum& stratum, std::int32_t item, std::uint64_t number) {
    const RandomBlock shift = random_block(args.seed, args.streams + item, number);
    const std::int32_t n = line_count(stratum, shift);
    for (std::int32_t k = 0; k < n; ++k) {
      Vec3 start = point_of(stratum, sample.camera, k, n, shift);
      start = start + (beyond - dot(start, outwards)) * outwards;
      if (!bounds.enter(start, -1 * outwards)) continue;
      const int i = lines.rays.count++;
      lines.rays.set(i, {start, to_direction(-1 * outwards), args.scene.grid.locate(start)});
      lines.rays.target[i] = kNoTarget;
      lines.gathered[i] = 0;
      lines.item[i] = item;
      lines.in_sample[i] = n / (stratum.size.u * stratum.size.v);
      if (lines.rays.count == kPoolSize) flush_lines(args, worker, pixel);
    }
  };
  const Stratum* next = sample.strata;
  for (std::int32_t item = begin; item < end; ++item) {
    const std::int32_t row = (sample.first_pixel + item) / sample.camera.columns;
    const std::int32_t column = sample.first_pixel + item - row * sample.camera.columns;
    const std::int32_t bin = sample.camera.bin({column, row, 0});
    while (next != sample.strata_end && next->bin < bin) ++next;
    std::uint64_t parts = 0;
    for (; next != sample.strata_end && next->bin == bin; ++next) queue(*next, item, parts++);
    if (parts == 0) queue({{1.0 * column, 1.0 * row}, {1, 1}, bin, sample.lines}, item, 0);
  }
  flush_lines(args, worker, pixel);
  pixel.turn_to(sample, -1);
}
