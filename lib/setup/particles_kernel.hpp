// The cubic spline kernel (Monaghan & Lattanzio 1985), in q = r / h.
#pragma once

#include <atomic>
#include <cmath>
#include <cstdint>
#include <vector>

#include "base/random.hpp"
#include "base/vec3.hpp"

namespace amplux {

// An SPH particle and its smoothing length, in local coordinates.
struct Particle {
  Vec3 position;
  double h;
};

inline constexpr double kKernelReach = 2;  // in units of h

// h^3 W(q).
AMPLUX_INLINE float kernel(float q) {
  const float outer = max(2 - q, 0.0F);
  const float inner = max(1 - q, 0.0F);
  return static_cast<float>(0.25 / kPi) * (outer * outer * outer - 4 * inner * inner * inner);
}

// The fraction of the kernel's mass within q.
inline double kernel_mass(double q) {
  const double cube = q * q * q;
  if (q < 1) return cube * (4.0 / 3 + q * q * (0.5 * q - 1.2));
  return cube * (8.0 / 3 + q * (-3 + q * (1.2 - q / 6))) - 1.0 / 15;
}

// Offsets in units of h that each stand for the same mass, from the centre outwards. They come in
// opposite pairs, so a plane through the centre halves the mass exactly.
inline std::vector<Vec3> kernel_points(int pairs) {
  // The additive sequence of the plastic number spreads any run of points evenly over a square.
  constexpr double kPlastic = 1.324717957244746;
  std::vector<Vec3> points;
  for (int i = 0; i < pairs; ++i) {
    double q = 0;
    double step = kKernelReach;
    for (int halving = 0; halving < 40; ++halving) {
      step /= 2;
      if (kernel_mass(q + step) < (i + 0.5) / pairs) q += step;
    }
    const double mu = std::fmod(0.5 + i / kPlastic, 1.0);
    const double phi = 2 * kPi * std::fmod(0.5 + i / (kPlastic * kPlastic), 1.0);
    const double across = std::sqrt(1 - mu * mu);
    const Vec3 point = q * Vec3{across * std::cos(phi), across * std::sin(phi), mu};
    points.insert(points.end(), {point, -1 * point});
  }
  return points;
}

// A rotation that depends on `seed` alone, and is uniform over seeds.
class Rotation {
 public:
  explicit Rotation(std::uint64_t seed) {
    // A unit quaternion, as Shoemake (1992) draws it.
    const double share = next_uniform(seed);
    const double first = 2 * kPi * next_uniform(seed);
    const double second = 2 * kPi * next_uniform(seed);
    const double a = std::sqrt(share);
    const double b = std::sqrt(1 - share);
    real_ = a * std::cos(first);
    axis_ = {a * std::sin(first), b * std::cos(second), b * std::sin(second)};
  }

  Vec3 operator()(Vec3 v) const { return v + 2 * cross(axis_, cross(axis_, v) + real_ * v); }

 private:
  double real_;
  Vec3 axis_;
};

// Sums that several threads add to.
class SharedSums {
 public:
  explicit SharedSums(std::int64_t count) : sums_(count) {}

  void add(std::int64_t i, double value) {
    double old = sums_[i].load(std::memory_order_relaxed);
    while (!sums_[i].compare_exchange_weak(old, old + value, std::memory_order_relaxed)) {
    }
  }
  double operator[](std::int64_t i) const { return sums_[i].load(std::memory_order_relaxed); }

 private:
  std::vector<std::atomic<double>> sums_;
};

}  // namespace amplux
