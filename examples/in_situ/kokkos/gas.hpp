// A tiny hydrodynamics code, which knows nothing of Amplux: Euler's equations in a periodic unit
// cube, by finite volumes of first order with Rusanov's flux.
#pragma once

#include <Kokkos_Core.hpp>
#include <cmath>

namespace gas {

constexpr int n = 16;  // cells along a side, with one layer of ghost zones around them
constexpr float dx = 1.0F / n;
constexpr float adiabatic_index = 5.0F / 3;

// The first five are conserved, per unit volume. The rest are sources, for a whole cell.
enum Variable : int { density, momentum, energy = momentum + 3, heating, force };
constexpr int conserved = 5, variables = force + 3;

using State = Kokkos::View<float****>;  // [x, y, z, variable]
using Cells = Kokkos::MDRangePolicy<Kokkos::Rank<3>>;

inline Cells interior() { return Cells({1, 1, 1}, {n + 1, n + 1, n + 1}); }

// The flux of one cell along an axis, and the speed of its fastest wave.
struct Side {
  float value[conserved], flux[conserved], speed;

  KOKKOS_FUNCTION Side(const State& u, int i, int j, int k, int axis) {
    for (int v = 0; v < conserved; ++v) value[v] = u(i, j, k, v);
    const float* const p = value + momentum;
    const float kinetic = (p[0] * p[0] + p[1] * p[1] + p[2] * p[2]) / (2 * value[density]);
    const float pressure = (adiabatic_index - 1) * (value[energy] - kinetic);
    const float velocity = p[axis] / value[density];
    for (int v = 0; v < conserved; ++v) flux[v] = value[v] * velocity;
    flux[momentum + axis] += pressure;
    flux[energy] += pressure * velocity;
    speed = std::fabs(velocity) + std::sqrt(adiabatic_index * pressure / value[density]);
  }
};

KOKKOS_INLINE_FUNCTION float flux_between(const Side& a, const Side& b, int v) {
  return (a.flux[v] + b.flux[v] - std::fmax(a.speed, b.speed) * (b.value[v] - a.value[v])) / 2;
}

// A dense ball, at rest and at the pressure of the thin gas around it.
inline State cloud() {
  State u("state", n + 2, n + 2, n + 2, variables);
  Kokkos::parallel_for(
      "cloud", interior(), KOKKOS_LAMBDA(int i, int j, int k) {
        const auto offset = [](int cell) { return (static_cast<float>(cell) - 0.5F) * dx - 0.5F; };
        const float r2 = offset(i) * offset(i) + offset(j) * offset(j) + offset(k) * offset(k);
        u(i, j, k, density) = 0.2F + 4 * std::exp(-r2 / 0.04F);
        u(i, j, k, energy) = 0.2F;
      });
  return u;
}

// A step in which no wave crosses more than a quarter of a cell.
inline float stable_step(const State& u) {
  float fastest = 0;
  Kokkos::parallel_reduce(
      "time step", interior(),
      KOKKOS_LAMBDA(int i, int j, int k, float& most) {
        for (int axis = 0; axis < 3; ++axis) most = std::fmax(most, Side(u, i, j, k, axis).speed);
      },
      Kokkos::Max<float>(fastest));
  return dx / (4 * fastest);
}

inline void advance(const State& u, float dt) {
  const State old("old state", n + 2, n + 2, n + 2, conserved);
  Kokkos::parallel_for(
      "ghost zones", Cells({0, 0, 0}, {n + 2, n + 2, n + 2}), KOKKOS_LAMBDA(int i, int j, int k) {
        const auto wrap = [](int cell) { return (cell + n - 1) % n + 1; };
        for (int v = 0; v < conserved; ++v) old(i, j, k, v) = u(wrap(i), wrap(j), wrap(k), v);
      });
  Kokkos::parallel_for(
      "advance", interior(), KOKKOS_LAMBDA(int i, int j, int k) {
        const float per_volume = dt / (dx * dx * dx);
        for (int axis = 0; axis < 3; ++axis) {
          const int di = axis == 0, dj = axis == 1, dk = axis == 2;
          const Side below(old, i - di, j - dj, k - dk, axis);
          const Side here(old, i, j, k, axis);
          const Side above(old, i + di, j + dj, k + dk, axis);
          for (int v = 0; v < conserved; ++v) {
            u(i, j, k, v) +=
                dt / dx * (flux_between(below, here, v) - flux_between(here, above, v));
          }
          u(i, j, k, momentum + axis) += per_volume * u(i, j, k, force + axis);
        }
        u(i, j, k, energy) += per_volume * u(i, j, k, heating);
      });
}

// The integral of a conserved variable over the cube.
inline double total(const State& u, int variable) {
  double sum = 0;
  Kokkos::parallel_reduce(
      "total", interior(),
      KOKKOS_LAMBDA(int i, int j, int k, double& part) { part += u(i, j, k, variable); }, sum);
  return sum * dx * dx * dx;
}

// The share of light along x that the gas absorbs, by the law of Beer and Lambert.
inline double absorbed_share(const State& u, double opacity) {
  double sum = 0;
  Kokkos::parallel_reduce(
      "columns", std::size_t{n} * n,
      KOKKOS_LAMBDA(int line, double& part) {
        double column = 0;
        for (int i = 1; i <= n; ++i) column += u(i, 1 + line / n, 1 + line % n, density) * dx;
        part += 1 - std::exp(-opacity * column);
      },
      sum);
  return sum * dx * dx;
}

}  // namespace gas
