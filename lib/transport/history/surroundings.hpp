// What a packet knows of its place: the flow, its room in the cell, and its depth in hydrogen.
#pragma once

#include "transport/history/opacity.hpp"

namespace amplux::history {

// The width of the rim of the skipped core, over that of the core.
inline constexpr double kRim = 0.25;

// How far from its centre Lyman-alpha is skipped. The core must be a small part of the way that
// light diffuses in frequency to get out, which in the wing goes as x^3 / (a tau_0) (Smith et al.
// 2015). Dust lets only the quickest light out, so it narrows the core. In thinner gas the core
// ends where the Gaussian alone is still opaque.
AMPLUX_INLINE double skipped_offset(double damping, double depth, double absorption_depth) {
  constexpr double kClear = 0.4;
  constexpr double kDusty = 0.2;
  constexpr double kHalfway = 0.1;  // the absorption along the light's whole path
  constexpr double kOpaque = 1000;
  const double escape = damping * depth > 1 ? std::cbrt(damping * depth) : 0;
  const double wing =
      escape * (kDusty + (kClear - kDusty) / (1 + escape * absorption_depth / kHalfway));
  return depth > kOpaque && wing < 4 ? max(wing, std::sqrt(std::log(depth / kOpaque))) : wing;
}

AMPLUX_STAGE void look_around(const SceneView& whole, HistoryState& own) {
  const DopplerView& scene = *whole.doppler;
  Packet& packet = own.packet;
  const std::int32_t cell = packet.ray.cell;
  packet.room = packet.depth = packet.skip = 0;
  if (cell == kNoCell) return;
  packet.room = max(scene.navigator.grid.clearance(cell, packet.ray.position), 0.0);
  if (!scene.hydrogen.is_in(cell)) return;
  const HydrogenCell gas = scene.hydrogen.cells[cell];
  const EscapeColumn escape_column = scene.escape_columns[cell];
  const double length = min<double>(packet.room + escape_column.beyond / gas.density,
                                    escape_column.most / gas.density);
  const double depth = scene.hydrogen.strength(cell) * length;
  packet.depth = gas.damping() * depth;
  if (!scene.skips_core) return;
  const std::int32_t group = dust_group(scene, cell, packet.frequency * packet.doppler, own.memory);
  const double absorption = opacities_at(whole.medium, scene.dust, cell, group).absorption;
  packet.skip = skipped_offset(gas.damping(), depth, std::fabs(absorption) * length);
}

// Puts a packet, which has its frequency, on a ray.
AMPLUX_INLINE void place(const SceneView& scene, HistoryState& own, const Ray& ray) {
  Packet& packet = own.packet;
  packet.ray = ray;
  packet.velocity = scene.doppler->navigator.flow.at(ray.cell, ray.position);
  packet.doppler = doppler_factor(packet.velocity, ray.direction);
  look_around(scene, own);
}

// Light in the skipped core would have diffused through space, by the integral of 1 / profile over
// it: of x^2 in the wing, and next to nothing within it. Longer flights in the rim make up for
// that.
AMPLUX_INLINE double stride_of(const HydrogenView& hydrogen, const Packet& packet) {
  constexpr double kWing = 3;
  if (packet.skip <= kWing || packet.ray.cell == kNoCell) return 1;
  const double x =
      std::fabs(hydrogen.cells[packet.ray.cell].offset(packet.frequency * packet.doppler));
  if (x < packet.skip || x >= (1 + kRim) * packet.skip) return 1;
  const double within = kWing / packet.skip;
  return std::sqrt(1 + (1 - within * within * within) / ((1 + kRim) * (1 + kRim) * (1 + kRim) - 1));
}

}  // namespace amplux::history
