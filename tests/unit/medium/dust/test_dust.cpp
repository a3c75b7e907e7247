#include <cmath>
#include <deque>

#include "base/error.hpp"
#include "base/math.hpp"
#include "catch.hpp"
#include "helpers.hpp"
#include "medium/dust/mie.hpp"

using namespace amplux;
using Complex = std::complex<double>;

namespace {

// An array that lasts as long as the program; a scalar if it has one value.
Array named(const char* name, std::vector<double> values, Shape shape = {}) {
  static std::deque<std::vector<double>> kept;
  if (shape.empty() && values.size() > 1) shape = {static_cast<std::int64_t>(values.size())};
  return test::array_of(kept.emplace_back(std::move(values)), shape, name);
}

template <class Make>
std::string refusal(const Make& make) {
  try {
    make();
  } catch (const Error& error) {
    return with_first_index(error.what(), 0);
  }
  return "accepted";
}

// Spheres of unit density. At the first wavelength their size parameters are their radii.
Dust spheres(Complex m, const std::vector<double>& radii, const std::vector<double>& numbers = {}) {
  return dust_from_mie(
      named("wavelengths", {2 * kPi, 20 * kPi}), named("n", {m.real()}), named("k", {m.imag()}),
      named("radii", radii),
      numbers.empty() ? std::nullopt : std::optional(named("size_distribution", numbers)), 1);
}

// The integral of s11 mu^power at the first wavelength, by Simpson's rule, which is exact here.
double moment(const Dust& dust, int power) {
  double sum = 0;
  for (std::size_t i = 0; i + 1 < dust.angles.size(); ++i) {
    const long double u = std::cos(static_cast<long double>(dust.angles[i]));
    const long double v = std::cos(static_cast<long double>(dust.angles[i + 1]));
    const double a = dust.matrix[i].s11;
    const double b = dust.matrix[i + 1].s11;
    const long double inner = power == 0 ? 3 * (a + b) : a * u + (a + b) * (u + v) + b * v;
    sum += static_cast<double>(2 * kPi * (u - v) * inner / 6);
  }
  return sum;
}

}  // namespace

TEST_CASE("Mie efficiencies are those of Wiscombe's test cases") {
  // x, n, k, Q_ext, Q_sca and g Q_sca, from NCAR/TN-140+STR (1979).
  constexpr double kCases[][6] = {{0.101, 0.75, 0, 8.033542e-6, 8.033542e-6, 1.211000e-8},
                                  {10, 0.75, 0, 2.232265, 2.232265, 2.001164},
                                  {1000, 0.75, 0, 1.997908, 1.997908, 1.688121},
                                  {100, 1.33, 1e-5, 2.101321, 2.096594, 1.821854},
                                  {1e4, 1.33, 1e-5, 2.004089, 1.723857, 1.564987},
                                  {0.056, 1.5, 1, 0.1033467, 1.216311e-5, 6.193255e-9},
                                  {1, 1.5, 1, 2.336321, 0.6634538, 0.1274736},
                                  {1e4, 1.5, 1, 2.004368, 1.236574, 1.046525},
                                  {1, 10, 10, 2.532993, 2.049405, -0.2267961},
                                  {1e4, 10, 10, 2.005914, 1.795393, 0.9842238}};
  for (const auto& [x, n, k, extinction, scattering, forward] : kCases) {
    const DustOpacity q = MieSphere(x, {n, k}).efficiencies();
    CHECK_THAT(q.absorption + q.scattering, WithinRel(extinction, 2e-6));
    CHECK_THAT(q.scattering, WithinRel(scattering, 2e-6));
    CHECK_THAT(q.asymmetry * q.scattering, WithinRel(forward, 2e-6));
  }
}

TEST_CASE("A sphere's Mueller matrix is that of Bohren and Huffman's appendix") {
  MatrixByAngle s(2);
  MieSphere(2 * kPi * 0.525 / 0.6328, 1.55).add_matrix({1, std::cos(kPi / 10)}, 1, s);
  CHECK_THAT(s[1][0] / s[0][0], WithinAbs(0.356897, 2e-6));
  CHECK_THAT(s[1][1] / s[1][0], WithinAbs(0.0458541, 2e-6));
  CHECK_THAT(s[1][3] / s[1][0], WithinAbs(0.986022, 2e-6));
  CHECK_THAT(s[1][4] / s[1][0], WithinAbs(0.160184, 2e-6));
}

TEST_CASE("Small spheres are dipoles, with absorption or gain") {
  for (const Complex m : {Complex(1.5, 0), {1.5, 1e-12}, {1.7, 0.5}, {1.7, -0.5}, {30, 40}}) {
    const double x = 1e-6;
    const Complex polarisability = (m * m - 1.0) / (m * m + 2.0);
    const Dust dust = spheres(m, {x});
    CHECK_THAT(dust.opacities[0].absorption, WithinRel(3 * polarisability.imag(), 1e-6));
    CHECK_THAT(dust.opacities[0].scattering,
               WithinRel(2 * x * x * x * std::norm(polarisability), 1e-6));
    const Mueller& across = dust.matrix[dust.angles.size() / 2];
    CHECK_THAT(across.s11, WithinRel(3 / (16 * kPi), 1e-4));
    CHECK_THAT(across.s12 / across.s11, WithinAbs(-1, 1e-6));
  }
}

TEST_CASE("A large opaque sphere diffracts its area and reflects by Fresnel's law") {
  const Complex m(1.5, 0.1);
  constexpr int kSteps = 2000;
  double reflected = 0;
  for (int i = 0; i < kSteps; ++i) {
    const double mu = (i + 0.5) / kSteps;
    const Complex root = std::sqrt(m * m - 1.0 + mu * mu);
    reflected += mu / kSteps * std::norm((mu - root) / (mu + root));
    reflected += mu / kSteps * std::norm((m * m * mu - root) / (m * m * mu + root));
  }
  // The sphere's edge adds about 2 x^(-2/3), which is 1e-3.
  const DustOpacity q = MieSphere(1e5, m).efficiencies();
  CHECK_THAT(q.absorption, WithinAbs(1 - reflected, 1e-3));
  CHECK_THAT(q.scattering, WithinAbs(1 + reflected, 1e-3));
}

TEST_CASE("A faint sphere absorbs or amplifies as its chords do") {
  // Anomalous diffraction (van de Hulst 1957), whose error goes as m - 1.
  for (const double x : {1e3, 1e5}) {
    for (const double tau : {2.0, -2.0}) {
      const double chords = 1 + 2 * std::exp(-tau) / tau + 2 * std::expm1(-tau) / (tau * tau);
      const MieSphere sphere(x, {1 + 0.1 / x, tau / (4 * x)});
      CHECK_THAT(sphere.efficiencies().absorption, WithinRel(chords, 2 / x));
    }
  }
}

TEST_CASE("Mie theory has no trouble where sin x or cos x is zero") {
  for (const double x : {kPi / 2, kPi, 10 * kPi}) {
    CHECK_THAT(MieSphere(x, 2).efficiencies().scattering,
               WithinRel(MieSphere(x * (1 + 1e-10), 2).efficiencies().scattering, 1e-6));
  }
}

TEST_CASE("The silicate of Pinte et al. has their albedo, asymmetry and opacity at 1 micron") {
  const DustOpacity grain = dust_from_mie(named("wavelengths", {2e-6, 1e-6}), named("n", {1.666}),
                                          named("k", {0.03114}), named("radii", {1e-6}), {}, 3500)
                                .at(1e-6);
  const double extinction = grain.absorption + grain.scattering;
  CHECK_THAT(extinction, WithinRel(475.216, 1e-4));
  CHECK_THAT(grain.scattering / extinction, WithinRel(0.6474786, 1e-4));
  CHECK_THAT(grain.asymmetry, WithinRel(0.6296066, 1e-4));
}

TEST_CASE("A tabulated Mie matrix has Mie's own mean cosine and forward peak") {
  for (const double x : {0.3, 6.0, 60.0, 1e3, 1e5}) {
    const Dust dust = spheres({1.6, 0.01}, {x});
    const MieSphere sphere(x, {1.6, 0.01});
    CHECK_THAT(moment(dust, 0), WithinAbs(1, 1e-6));
    CHECK_THAT(moment(dust, 1), WithinAbs(sphere.efficiencies().asymmetry, 1e-6));
    MatrixByAngle peak(1);
    sphere.add_matrix({1}, 1 / (kPi * x * x * sphere.efficiencies().scattering), peak);
    CHECK_THAT(dust.matrix[0].s11, WithinRel(peak[0][0], 0.005));
  }
}

TEST_CASE("A power law of sizes gives the opacities of a plain sum over many spheres") {
  for (const Complex m : {Complex(1.7, 0.03), {1.33, 1e-3}}) {
    constexpr int kSteps = 20000;
    DustOpacity sum{};
    double mass = 0;
    for (int i = 0; i < kSteps; ++i) {
      const double a = 0.01 * std::pow(3000, (i + 0.5) / kSteps);
      const DustOpacity q = MieSphere(a, m).efficiencies();
      mass += 4.0 / 3 * std::sqrt(a);
      sum.absorption += q.absorption / std::sqrt(a);
      sum.scattering += q.scattering / std::sqrt(a);
      sum.asymmetry += q.asymmetry * q.scattering / std::sqrt(a);
    }
    const Dust dust = spheres(m, {0.01, 1, 30}, {1e7, 1, std::pow(30, -3.5)});
    CHECK_THAT(dust.opacities[0].absorption, WithinRel(sum.absorption / mass, 1e-4));
    CHECK_THAT(dust.opacities[0].scattering, WithinRel(sum.scattering / mass, 1e-4));
    CHECK_THAT(moment(dust, 1), WithinAbs(sum.asymmetry / sum.scattering, 1e-4));
  }
}

TEST_CASE("Opacities follow power laws, or straight lines through zero") {
  const Dust dust =
      dust_from_table(named("wavelengths", {16, 4, 1}), named("absorption", {-3, 1, 16}),
                      named("scattering", {0, 2, 2}), named("asymmetry", {0, 0.2, 0.6}),
                      PhaseFunction::kHenyeyGreenstein);
  CHECK_THAT(dust.at(2).absorption, WithinRel(4, 1e-14));
  CHECK_THAT(dust.at(2).asymmetry, WithinRel(0.4, 1e-14));
  CHECK_THAT(dust.at(8).absorption, WithinRel(-1, 1e-14));
  CHECK_THAT(dust.at(8).scattering, WithinRel(1, 1e-14));
  CHECK(dust.at(16).absorption == -3);
  CHECK_THAT(refusal([&] { dust.at(17); }), ContainsSubstring("wavelength is 17 m, outside"));
}

TEST_CASE("A matrix in any unit is normalised, and follows its wavelengths") {
  // S11 is 1 + mu at the longer wavelength, and 7 at the shorter.
  const auto make = [](double s12, double last_angle) {
    return dust_from_matrix(
        named("wavelengths", {2, 1}), named("absorption", {1}), named("scattering", {1}),
        named("angles", {0, last_angle}),
        named("matrix", {2, s12, 1, 0.5, 0, 0, 0, 0, 7, 0, 7, 0, 7, 0, -7, 0}, {2, 2, 4}));
  };
  const Dust dust = make(-1, kPi);
  CHECK_THAT(dust.opacities[0].asymmetry, WithinAbs(0, 1e-14));
  CHECK_THAT(dust.opacities[1].asymmetry, WithinRel(1.0 / 3, 1e-14));
  const Mueller& s = dust.matrix[2];
  CHECK_THAT(s.s11, WithinRel(0.5 / kPi, 1e-6));
  CHECK((s.s12 == -s.s11 / 2 && s.s22 == s.s11 && s.s33 == s.s11 / 2 && s.s34 == s.s11 / 4 &&
         s.s44 == s.s33));
  CHECK_THAT(refusal([&] { make(3, kPi); }), ContainsSubstring("matrix[0, 0, 1] is 3"));
  CHECK_THAT(refusal([&] { make(0, 180); }), ContainsSubstring("angles[1] is 180"));
}

TEST_CASE("Bad dust is refused by name") {
  const auto table = [](const std::vector<double>& wavelengths,
                        const std::vector<double>& scattering, double g, PhaseFunction law) {
    return refusal([&] {
      dust_from_table(named("wavelengths", wavelengths), named("absorption", {1}),
                      named("scattering", scattering), named("asymmetry", {g}), law);
    });
  };
  constexpr PhaseFunction kLaw = PhaseFunction::kHenyeyGreenstein;
  const std::pair<std::string, const char*> cases[] = {
      {table({1}, {1}, 0, kLaw), "wavelengths has shape ()"},
      {table({1, 3, 2}, {1}, 0, kLaw), "wavelengths[2] is 2"},
      {table({3, 2, 1}, {-1, 1, 1}, 0, kLaw), "scattering[0] is -1"},
      {table({1, 2, 3}, {1, 1}, 0, kLaw), "scattering has shape (2)"},
      {table({1, 2}, {1}, 1, kLaw), "asymmetry is 1"},
      {table({1, 2}, {1}, 0.5, PhaseFunction::kRayleigh), "asymmetry is 0.5"},
      {table({1, 2}, {1}, 0, PhaseFunction::kTwoStream), "phase_function is two-stream"},
      {refusal([] {
         spheres({0, 1}, {1});
       }),
       "n is 0"},
      {refusal([] { spheres(2, {1e7}); }), "size parameter x of 1e+07"},
      {refusal([] {
         spheres(2, {1, 2});
       }),
       "size_distribution is missing"},
      {refusal([] {
         spheres(2, {1, 2}, {0, 0});
       }),
       "size_distribution is 0 at every radius"},
      {refusal([] {
         spheres(2, {2, 1}, {1, 1});
       }),
       "radii[1] is 1"}};
  for (const auto& [message, part] : cases) CHECK_THAT(message, ContainsSubstring(part));
}
