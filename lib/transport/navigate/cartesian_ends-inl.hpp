// The start and the end of a ray in a Cartesian grid. Positions are in double precision, and the
// march between them in single precision. Part of kernels-inl.hpp.

template <bool kEqualCells>
AMPLUX_INLINE void start_along(const CartesianAxis& axis, std::int32_t index, double position,
                               float direction, AxisStarts& starts, int i) {
  constexpr auto kLeast = static_cast<float>(kLeastComponent);
  const std::int32_t rising = direction > 0 ? 1 : 0;
  const float slope = std::fabs(direction);
  const float per_width = 1 / max(slope, kLeast);
  const auto gap = static_cast<float>(axis.edge<kEqualCells>(index + rising) - position);
  const float to_face = max(direction > 0 ? gap : -gap, 0.0F) * per_width;
  starts.to_face[i] = slope < kLeast ? 1e30F : to_face;
  starts.per_cell[i] = kEqualCells ? static_cast<float>(axis.mean_width) * per_width : per_width;
  starts.stride[i] = direction > 0 ? axis.stride : -axis.stride;
  const std::int32_t rising_left = axis.cells - 1 - index + (kEqualCells ? 0 : axis.rising_end);
  const std::int32_t falling_left = index + (kEqualCells ? 0 : axis.falling_end);
  starts.left[i] = direction > 0 ? rising_left : falling_left;
}

// A ray's last cell along one axis.
struct Slab {
  double lower, upper, position, direction;
  double to_entry;  // the distance along the ray to its entry between the two faces

  AMPLUX_INLINE double after(double distance) const {
    return clamp(position + distance * direction, lower, upper);
  }
};

template <bool kEqualCells>
AMPLUX_INLINE Slab slab_of(const CartesianAxis& axis, std::int32_t first, std::int32_t last,
                           double position, double direction) {
  const double lower = axis.edge<kEqualCells>(last);
  const double upper = axis.edge<kEqualCells>(last + 1);
  const double steps = last - first;
  const double gap = steps > 0 ? lower - position : position - upper;
  const double distance = gap / max(std::fabs(direction), kLeastComponent);
  return {lower, upper, position, direction, steps == 0 ? 0.0 : distance};
}

// The start() and move() of a Cartesian geometry.
template <bool kEqualCells>
struct CartesianEnds {
  AMPLUX_STAGE static void start(const SceneView& scene, const RayBundle& rays,
                                 TracerScratch& scratch) {
    const CartesianView grid = scene.grid.cartesian;
    const int count = rays.count;
    AMPLUX_VECTOR_LOOP
    for (int i = 0; i < count; ++i) {
      const CartesianIndex index = grid.index(rays.cell[i]);
      start_along<kEqualCells>(grid.x, index.x, rays.x[i], rays.ux[i], scratch.x, i);
      start_along<kEqualCells>(grid.y, index.y, rays.y[i], rays.uy[i], scratch.y, i);
      start_along<kEqualCells>(grid.z, index.z, rays.z[i], rays.uz[i], scratch.z, i);
    }
  }

  // The entry into the last cell is found afresh in double precision, so that a collision point
  // keeps its optical depth in a thick cell far from the ray's start.
  AMPLUX_STAGE static void move(const SceneView& scene, RayBundle& rays,
                                const TracerScratch& /*scratch*/, const float* last_length) {
    const CartesianView grid = scene.grid.cartesian;
    const int count = rays.count;
    AMPLUX_VECTOR_LOOP
    for (int i = 0; i < count; ++i) {
      const std::int32_t origin = rays.cell[i];
      const std::int32_t end = rays.end_cell[i];
      const std::int32_t cell = end == kLeftGrid ? origin : end;
      const CartesianIndex first = grid.index(origin);
      const CartesianIndex last = grid.index(cell);
      const Slab x = slab_of<kEqualCells>(grid.x, first.x, last.x, rays.x[i], rays.ux[i]);
      const Slab y = slab_of<kEqualCells>(grid.y, first.y, last.y, rays.y[i], rays.uy[i]);
      const Slab z = slab_of<kEqualCells>(grid.z, first.z, last.z, rays.z[i], rays.uz[i]);
      const double entry = max(max(x.to_entry, y.to_entry), max(z.to_entry, 0.0));
      const double distance = entry + last_length[i];
      rays.place(i, {x.after(distance), y.after(distance), z.after(distance)}, cell);
    }
  }
};
