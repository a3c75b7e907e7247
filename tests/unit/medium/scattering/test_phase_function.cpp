#include <array>
#include <cmath>
#include <complex>

#include "catch.hpp"
#include "helpers.hpp"
#include "medium/scattering/matrix_law.hpp"

using namespace amplux;

TEST_CASE("Henyey-Greenstein directions have the Legendre moments g and g squared") {
  test::Dice dice(5);
  constexpr int kSteps = 20000;
  for (const float g : {-0.9F, -1e-7F, 0.0F, 0.25F, 0.75F, 0.99F}) {
    for (const Vec3 in : {Vec3{0, 0, 1}, Vec3{0, 0, -1}, dice.direction()}) {
      Vec3 mean;
      double second = 0;
      double worst_length = 0;
      for (int i = 0; i < kSteps; ++i) {
        const auto u = static_cast<float>((i + 0.5) / kSteps);
        const auto turn = static_cast<float>(std::fmod(i * 0.6180339887498949, 1));
        const Direction d = sample_henyey_greenstein(g, to_direction(in), u, turn);
        const Vec3 out{d.x, d.y, d.z};
        mean = mean + (1.0 / kSteps) * out;
        second += (1.5 * dot(in, out) * dot(in, out) - 0.5) / kSteps;
        worst_length = std::max(worst_length, std::fabs(norm(out) - 1));
      }
      // A lattice of n points integrates to a few times 1 / n.
      CHECK(norm(mean - double{g} * in) < 4.0 / kSteps);
      CHECK_THAT(second, WithinAbs(g * g, 4.0 / kSteps));
      CHECK(worst_length < 3e-7);
    }
  }
}

TEST_CASE("the phase function has its textbook value, also in a sharp peak") {
  for (const float g : {-0.999F, -0.3F, 0.0F, 0.5F, 0.9999F}) {
    for (const double angle : {0.0, 1e-4, 0.3, 2.0, kPi - 1e-3, kPi}) {
      const double bracket = 1 + double{g} * g - 2.0 * g * std::cos(angle);
      const double exact = (1 - double{g} * g) / (4 * kPi * std::pow(bracket, 1.5));
      const Direction out = to_direction({std::sin(angle), 0, std::cos(angle)});
      CHECK_THAT(henyey_greenstein(g, {0, 0, 1}, out), WithinRel(exact, 2e-6));
    }
  }
}

namespace {

using Complex = std::complex<double>;

// The electric field is the real part of (real + i imaginary) e^(-i omega t).
struct Wave {
  Vec3 real, imaginary;

  Complex along(Vec3 axis) const { return {dot(real, axis), dot(imaginary, axis)}; }
};

// I, Q, U and V from the field itself, with east = k x north.
std::array<double, 4> measured(const Wave& wave, Vec3 k, Vec3 north) {
  const Vec3 east = cross(k, north);
  const auto power = [&](Vec3 axis) { return std::norm(wave.along(axis)) / dot(axis, axis); };
  // A quarter of a period takes the field from its real part to its imaginary one.
  return {power(north) + power(east), power(north) - power(east),
          power(north + east) - power(north - east), 2 * dot(k, cross(wave.real, wave.imaginary))};
}

Vec3 unit_across(Vec3 k, Vec3 other) { return (1 / norm(cross(k, other))) * cross(k, other); }

}  // namespace

TEST_CASE(
    "a Mueller matrix of Bohren and Huffman does to Stokes parameters what it does to a wave") {
  test::Dice dice(6);
  for (int trial = 0; trial < 100; ++trial) {
    const Vec3 in = dice.direction();
    const Vec3 out = dice.direction();
    const Vec3 axis = unit_across(in, dice.direction());
    const Wave wave{cross(in, dice.direction()), cross(in, dice.direction())};
    const Complex s1{dice.between(-1, 1), dice.between(-1, 1)};
    const Complex s2{dice.between(-1, 1), dice.between(-1, 1)};

    const Vec3 across = unit_across(out, in);
    const Complex a = s1 * wave.along(across);
    const Complex b = s2 * wave.along(cross(in, across));
    const Vec3 within_plane = cross(out, across);
    const Wave scattered{a.real() * across + b.real() * within_plane,
                         a.imag() * across + b.imag() * within_plane};

    const auto narrow = [](double value) { return static_cast<float>(value); };
    const float s11 = narrow((std::norm(s2) + std::norm(s1)) / 2);
    const Complex product = s2 * std::conj(s1);
    const Mueller matrix{s11,
                         narrow((std::norm(s2) - std::norm(s1)) / 2),
                         s11,
                         narrow(product.real()),
                         narrow(product.imag()),
                         narrow(product.real())};
    const auto [i, q, u, v] = measured(wave, in, axis);
    const Polarization light{narrow(q / i), narrow(u / i), narrow(v / i), to_direction(axis),
                             to_direction(in)};
    const Scattered found = scatter_by(matrix, light, to_direction(in), to_direction(out));

    const Vec3 north = unit_across(out, dice.direction());
    const Stokes stokes = found.polarization.about(out, north);
    const std::array<double, 4> exact = measured(scattered, out, north);
    const std::array<double, 4> shares{1, stokes.q, stokes.u, stokes.v};
    for (std::size_t s = 0; s < exact.size(); ++s) {
      REQUIRE_THAT(i * found.intensity * shares[s], WithinAbs(exact[s], 1e-5));
    }
  }
}
