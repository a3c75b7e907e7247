// Stokes parameters, and what scattering does to them.
//
// Light along k has the axes e and f = k x e across it. Q is positive for a field along e, U for
// one along e + f, and V for one that turns from e to f. With e to the north, that is the IAU's
// convention. Bohren & Huffman (1983) have the opposite signs of both U and V, so their matrices
// hold here as they are.
#pragma once

#include "base/math.hpp"
#include "base/vec3.hpp"
#include "medium/dust/dust.hpp"

namespace amplux {

// Q / I, U / I and V / I.
struct Stokes {
  double q, u, v;

  // The same light, with its first axis turned to c e + s f.
  AMPLUX_INLINE Stokes turned(double c, double s) const {
    const double cos_twice = c * c - s * s;
    const double sin_twice = 2 * c * s;
    return {q * cos_twice + u * sin_twice, u * cos_twice - q * sin_twice, v};
  }
};

// A packet's Stokes parameters over its intensity, with the axes that they refer to. All bytes zero
// is unpolarised light.
struct Polarization {
  float q, u, v;
  Direction axis;   // e
  Direction along;  // k when it last scattered

  // Its parameters about the first axis `to`, for a packet that now heads along k. Any component
  // that k has changed the sign of since then was reflected by a mirror.
  AMPLUX_INLINE Stokes about(Vec3 k, Vec3 to) const {
    const Vec3 before = to_vector(along);
    Vec3 e = to_vector(axis);
    double sense = 1;
    for (int i = 0; i < 3; ++i) {
      if (before[i] * k[i] >= 0) continue;
      e[i] = -e[i];
      sense = -sense;
    }
    return Stokes{q, sense * u, sense * v}.turned(dot(to, e), dot(to, cross(k, e)));
  }
};

// Light that scattered from one direction into another.
struct Scattered {
  double intensity;  // per steradian, over that which came in
  Polarization polarization;
};

// Applies a Mueller matrix, which refers to the plane of scattering, to light that is scattered
// from `in` to `out`.
AMPLUX_INLINE Scattered scatter_by(const Mueller& m, const Polarization& light, Direction in,
                                   Direction out) {
  const Vec3 k = to_vector(in);
  Vec3 normal = cross(k, to_vector(out));
  // Straight on or straight back, any plane serves.
  if (dot(normal, normal) < 1e-24) {
    normal = cross(k, std::fabs(k.z) < 0.5 ? Vec3{0, 0, 1} : Vec3{1, 0, 0});
  }
  normal = (1 / norm(normal)) * normal;
  const Stokes s = light.about(k, cross(normal, k));
  const double intensity = m.s11 + m.s12 * s.q;
  if (!(intensity > 0)) return {};
  const double scale = 1 / intensity;
  return {intensity,
          {static_cast<float>((m.s12 + m.s22 * s.q) * scale),
           static_cast<float>((m.s33 * s.u + m.s34 * s.v) * scale),
           static_cast<float>((m.s44 * s.v - m.s34 * s.u) * scale),
           to_direction(cross(normal, to_vector(out))), out}};
}

}  // namespace amplux
