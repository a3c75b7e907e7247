// A spherical or cylindrical grid as kernels see it, in local coordinates: the walk of walk.hpp.
//
// A cell is a ring, a band and a sector. `Bands` is what the two kinds differ in: cones for a
// sphere, and planes of constant z for a cylinder.
#pragma once

#include <cstdint>

#include "grid/coordinates/axes.hpp"
#include "grid/view/curved_axes.hpp"
#include "grid/view/curved_lanes.hpp"
#include "grid/view/walk.hpp"

namespace amplux {

// The indices of a cell along the radius, the polar angle or z, and the azimuth.
struct CurvedIndex {
  std::int32_t ring, band, sector;
};

// Cells are numbered in the C order of (ring, band, azimuth).
template <class Bands>
struct CurvedView {
  Rings rings;
  Bands bands;
  Sectors sectors;
  double inverse_ring_stride, inverse_band_stride;

  AMPLUX_INLINE CurvedIndex index(std::int32_t cell) const {
    const auto ring = static_cast<std::int32_t>((cell + 0.5) * inverse_ring_stride);
    const std::int32_t rest = cell - ring * bands.walls.cells * sectors.cells;
    if (sectors.cells == 1) return {ring, rest, 0};
    const auto band = static_cast<std::int32_t>((rest + 0.5) * inverse_band_stride);
    return {ring, band, rest - band * sectors.cells};
  }

  AMPLUX_INLINE std::int32_t locate(Vec3 p) const {
    const std::int32_t ring = rings.squares.zone_of(Bands::radius_squared(p));
    if (!rings.squares.is_cell(ring)) return kNoCell;
    const std::int32_t band = bands.zone_of(p);
    const auto around = static_cast<std::int32_t>(sectors.cell[sectors.sector_of(p)]);
    if (!bands.walls.is_cell(band) || around < 0) return kNoCell;
    return ((ring - 1) * bands.walls.cells + band - 1) * sectors.cells + around;
  }

  AMPLUX_INLINE Vec3 point_in(std::int32_t cell, Vec3 part) const {
    const CurvedIndex i = index(cell);
    const Vec3 p = bands.meridian_point(rings.edges[i.ring], rings.edges[i.ring + 1], i.band, part);
    return sectors.edges[i.sector].rotated(part.z * sectors.widths[i.sector]).revolved(p);
  }

  AMPLUX_INLINE double clearance(std::int32_t cell, Vec3 p) const {
    const CurvedIndex i = index(cell);
    double least = rings.clearance(i.ring, std::sqrt(Bands::radius_squared(p)));
    if (!bands.has_walls && !sectors.has_walls) return least;
    const double from_axis = std::sqrt(p.x * p.x + p.y * p.y);
    least = min(least, bands.clearance(i.band, from_axis, p.z));
    return sectors.has_walls ? min(least, sectors.clearance(i.sector, p, from_axis)) : least;
  }

  AMPLUX_INLINE NearestWall nearest_wall(std::int32_t cell, Vec3 p) const {
    const CurvedIndex i = index(cell);
    const double from_axis = std::sqrt(p.x * p.x + p.y * p.y);
    const Vec3 outwards = local_basis_at(Axes::kCylindrical, p).first;
    NearestWall wall;
    rings.add_walls(i.ring, std::sqrt(Bands::radius_squared(p)),
                    local_basis_at(Bands::kAxes, p).first, wall);
    bands.add_walls(i.band, from_axis, p.z, outwards, wall);
    if (sectors.has_walls) sectors.add_walls(i.sector, p, from_axis, outwards, wall);
    return wall;
  }

  // `start` only records a ray. `advance` computes the lines of all lanes together.
  struct Walker {
    using Lanes = double[kMostLanes];
    Lanes x, y, z, dx, dy, dz;
    Lanes reached;             // a place on the Track
    Lanes ring, band, sector;  // zones of Walls, and the sector
    Lanes past_apex;           // 1 once the ray is past its extreme polar angle
    Lanes spin;                // see Sectors::spin
    Lanes live;                // 1 until the ray has left the grid, then 0

    AMPLUX_INLINE Vec3 origin(int lane) const { return {x[lane], y[lane], z[lane]}; }
    AMPLUX_INLINE Vec3 direction(int lane) const { return {dx[lane], dy[lane], dz[lane]}; }
  };

  AMPLUX_INLINE void start(Walker& walker, int lane, Vec3 p, Direction direction,
                           std::int32_t cell) const {
    walker.x[lane] = p.x;
    walker.y[lane] = p.y;
    walker.z[lane] = p.z;
    walker.dx[lane] = direction.x;
    walker.dy[lane] = direction.y;
    walker.dz[lane] = direction.z;
    walker.reached[lane] = -kInfinity;
    walker.past_apex[lane] = 0;
    walker.live[lane] = 1;
    // On the axis, the direction decides which cell a ray starts in.
    if (cell == kNoCell || (p.x == 0 && p.y == 0)) {
      const std::int32_t ring = rings.squares.zone_of(Bands::radius_squared(p));
      walker.ring[lane] = ring;
      if (rings.squares.is_cell(ring)) find_angles(walker, lane, p);
      return;
    }
    const CurvedIndex i = index(cell);
    walker.ring[lane] = i.ring + 1;
    walker.band[lane] = i.band + 1;
    if (sectors.has_walls) set_sector(walker, lane, sectors.sector_of(p, i.sector));
  }

  AMPLUX_INLINE void advance(Walker& walker, int lanes, Steps& steps) const {
    const auto is_outside = [&](int lane) {
      return (walker.live[lane] != 0) & !rings.squares.is_cell(walker.ring[lane]);
    };
    std::int64_t outside = 0;
    for (int lane = 0; lane < lanes; ++lane) outside += is_outside(lane) ? 1 : 0;
    for (int lane = 0; outside > 0; ++lane) {
      if (!is_outside(lane)) continue;
      skip_to_rings(walker, lane);
      --outside;
    }
    if constexpr (Bands::kOptional) {
      if (!bands.has_walls && !sectors.has_walls) return march<false, false>(walker, lanes, steps);
    }
    if (sectors.has_walls) return march<true, true>(walker, lanes, steps);
    march<true, false>(walker, lanes, steps);
  }

 private:
  AMPLUX_INLINE static Vec3 direction_of(const Walker& walker, int lane) {
    const auto kept = [](double part) { return pick(std::fabs(part) < kLeastComponent, 0, part); };
    const Vec3 d = walker.direction(lane);
    return {kept(d.x), kept(d.y), kept(d.z)};
  }

  AMPLUX_INLINE void set_sector(Walker& walker, int lane, std::int32_t sector) const {
    walker.sector[lane] = sector;
    walker.spin[lane] = sectors.spin(sector, walker.origin(lane), direction_of(walker, lane));
  }

  // Sets the band and the sector of a ray that is at `p`.
  AMPLUX_INLINE void find_angles(Walker& walker, int lane, Vec3 p) const {
    const Vec3 d = direction_of(walker, lane);
    walker.band[lane] = bands.zone_ahead(p, d);
    if (sectors.has_walls)
      set_sector(walker, lane, sectors.sector_of(p.x == 0 && p.y == 0 ? d : p));
  }

  // Takes a ray in the central hole or outside the grid to its next ring, past the walls that meet
  // in empty space.
  AMPLUX_INLINE void skip_to_rings(Walker& walker, int lane) const {
    const typename Bands::Line line =
        Bands::line_of(walker.origin(lane), direction_of(walker, lane));
    const double reached = max(walker.reached[lane], line.track.start);
    const Crossing crossing =
        Rings::next(rings.squares.span(walker.ring[lane]), reached, line.track);
    if (!(crossing.place < kInfinity)) {
      walker.live[lane] = 0;
      return;
    }
    walker.reached[lane] = max(reached, crossing.place);
    walker.ring[lane] += crossing.step;
    find_angles(walker, lane, Bands::point_at(line, walker.reached[lane]));
  }

  // What the rays of a block need besides the walker.
  struct Block {
    OnLanes<typename Bands::Line> lines;
    Span rings[kMostLanes], bands[kMostLanes];
    Bearing sector_walls[kMostLanes];
    double columns[kMostLanes];
  };

  // Takes every ray through kStepsInBlock zones. The look-ups have a loop of their own: the
  // compiler's gathers are slower.
  template <bool kBands, bool kSectors>
  AMPLUX_INLINE void march(Walker& walker, int lanes, Steps& steps) const {
    const CurvedView view = *this;  // which no store can change
    Block block;
    AMPLUX_VECTOR_LOOP
    for (int lane = 0; lane < lanes; ++lane) {
      const typename Bands::Line line =
          Bands::line_of(walker.origin(lane), direction_of(walker, lane));
      block.lines.set(lane, line);
      walker.reached[lane] = at_least(line.track.start, walker.reached[lane]);
    }
    for (int step = 0; step < kStepsInBlock; ++step) {
      for (int lane = 0; lane < lanes; ++lane) {
        block.rings[lane] = view.rings.squares.span(walker.ring[lane]);
        if constexpr (kBands) block.bands[lane] = view.bands.walls.span(walker.band[lane]);
        if constexpr (kSectors) {
          const auto sector = static_cast<std::int64_t>(walker.sector[lane]);
          block.sector_walls[lane] = view.sectors.walls[sector + (walker.spin[lane] > 0 ? 1 : 0)];
          block.columns[lane] = view.sectors.cell[sector];
        }
      }
      AMPLUX_VECTOR_LOOP
      for (int lane = 0; lane < lanes; ++lane) {
        view.template cross<kBands, kSectors>(walker, lane, block, steps, step);
      }
    }
  }

  // One step of one ray, to the nearest of the axes' next walls.
  template <bool kBands, bool kSectors>
  AMPLUX_INLINE void cross(Walker& walker, int lane, const Block& block, Steps& steps,
                           int step) const {
    const typename Bands::Line line = block.lines.get(lane);
    const double reached = walker.reached[lane];
    const double ring = walker.ring[lane];
    const Crossing radial = Rings::next(block.rings[lane], reached, line.track);
    double place = radial.place;
    double live = walker.live[lane];
    double filled = pick(ring > 0, 1, 0);
    double cell = ring - 1;
    Crossing across{kInfinity, 0};
    Crossing around{kInfinity, 0};
    // A ray in the empty zone of an axis has left the grid if it meets no more of that axis' walls.
    const auto join = [&](const Crossing& crossing, bool is_cell) {
      filled = pick(is_cell, filled, 0);
      live = pick(is_cell | (crossing.place < kInfinity), live, 0);
      place = pick(crossing.place < place, crossing.place, place);
    };
    if constexpr (kBands) {
      const double band = walker.band[lane];
      across = Bands::next(block.bands[lane], reached, line, walker.past_apex[lane]);
      join(across, bands.walls.is_cell(band));
      cell = cell * bands.walls.cells + (band - 1);
    }
    if constexpr (kSectors) {
      const double sector = walker.sector[lane];
      const double column = block.columns[lane];
      around = sectors.next(sector, walker.spin[lane], block.sector_walls[lane], line.direction,
                            line.track);
      join(around, column >= 0);
      cell = cell * sectors.cells + column;
    }
    const double end = pick((live != 0) & (place > reached), place, reached);
    filled *= live;
    steps.entry[step][lane] = reached - line.track.start;
    steps.cell[step][lane] = static_cast<std::int32_t>(filled * cell);
    steps.length[step][lane] = static_cast<float>(filled * (end - reached));
    walker.reached[lane] = end;

    // Exactly one index moves.
    double unmoved = live;
    const auto move = [&](const Crossing& crossing, double& index) {
      const double moves = pick(crossing.place == place, unmoved, 0);
      index += moves * crossing.step;
      unmoved -= moves;
    };
    if constexpr (kBands) move(across, walker.band[lane]);
    if constexpr (kSectors) move(around, walker.sector[lane]);
    walker.ring[lane] = ring + unmoved * radial.step;
    live = pick(walker.ring[lane] > rings.squares.cells, 0, live);
    walker.live[lane] = live;
    steps.gone[step][lane] = static_cast<std::int32_t>(live - 1);
  }
};

}  // namespace amplux
