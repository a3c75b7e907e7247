#include <cmath>
#include <vector>

#include "catch.hpp"
#include "exec/runtime.hpp"
#include "helpers.hpp"
#include "numerics/anderson.hpp"
#include "numerics/diffusion_system.hpp"
#include "numerics/multisecant.hpp"

using namespace amplux;

namespace {

// The products that SecantSubspace takes, of vectors in a plane.
struct PlaneSecants {
  std::vector<Vec3> secants;

  SecantSubspace::Vector with(Vec3 vector) const {
    SecantSubspace::Vector products{};
    for (std::size_t s = 0; s < secants.size(); ++s) products[s] = dot(secants[s], vector);
    return products;
  }
  SecantSubspace subspace() const {
    SecantSubspace::Products gram(SecantSubspace::kSize);
    for (std::size_t s = 0; s < secants.size(); ++s) gram[s] = with(secants[s]);
    return SecantSubspace(gram);
  }
  Vec3 sum(const SecantSubspace::Vector& coefficients) const {
    Vec3 total;
    for (std::size_t s = 0; s < secants.size(); ++s) total = total + coefficients[s] * secants[s];
    return total;
  }
};

}  // namespace

TEST_CASE("Anderson's method solves a slow linear iteration in a few steps") {
  start_runtime();
  // g(x) = a x + (1 - a) x*, by element. The plain iteration gains a factor of e in 100 steps.
  const std::vector<double> a{0.99, 0.9, 0.5};
  const std::vector<double> fixed{0.3, -0.2, 0.1};
  const std::vector<Anderson::Term> terms{{0, 0, 1, 0}, {1, 1, 1, 0}, {2, 2, 1, 0}};
  Anderson anderson(5, 1);
  std::vector<double> x(3), mapped(3), residual(3);
  for (int step = 0; step < 8; ++step) {
    if (step == 1) CHECK(!anderson.amplification());
    for (int i = 0; i < 3; ++i) {
      mapped[i] = a[i] * x[i] + (1 - a[i]) * fixed[i];
      residual[i] = mapped[i] - x[i];
    }
    const std::vector<double> correction = anderson.correction(mapped, residual, terms);
    for (int i = 0; i < 3; ++i) x[i] = mapped[i] + correction[i];
  }
  // Its steps are kept in single precision.
  for (int i = 0; i < 3; ++i) CHECK_THAT(x[i], WithinAbs(fixed[i], 1e-6));
  // The true amplification is 1 / (1 - 0.99), and it is known only from below.
  CHECK(anderson.amplification().value() > 30);
  CHECK(anderson.amplification().value() < 101);
}

TEST_CASE("Anderson's method takes no step against the residual") {
  start_runtime();
  // g(x) = 2 x runs away from its fixed point at 0, so the least residual lies behind.
  Anderson anderson(5, 1);
  for (const double x : {0.01, 0.02, 0.04}) {
    CHECK(anderson.correction({2 * x}, {x}, {{0, 0, 1, 0}})[0] == 0);
  }
}

TEST_CASE("a sum in parts has the same bits on any number of threads") {
  start_runtime();
  constexpr std::int64_t kCount = 100'000;
  const auto sums_on = [](int threads) {
    return sum_in_parts("test", kCount, 7, 2, threads, [](auto begin, auto end, double* sums) {
      for (std::int64_t i = begin; i < end; ++i) {
        sums[0] += 1;
        sums[1] += 1 / (static_cast<double>(i + 1) * static_cast<double>(i + 2));
      }
    });
  };
  const std::vector<double> sums = sums_on(1);
  CHECK(sums == sums_on(3));
  CHECK(sums[0] == kCount);
  CHECK_THAT(sums[1], WithinRel(kCount / (kCount + 1.0), 1e-12));
}

TEST_CASE("a chain of conductances has the potentials of resistors in series") {
  // An inflow of 3 at node 2 and of 1 at node 1 leaves through the leak of node 0.
  const DiffusionSystem chain{{{0, 1, 4}, {1, 2, 1e-6}}, {2, 0, 0}};
  std::vector<double> u(3);
  REQUIRE(chain.solve({0, 1, 3}, u, [] { return false; }));
  CHECK_THAT(u[0], WithinRel(4.0 / 2, 1e-7));
  CHECK_THAT(u[1], WithinRel(2 + 4.0 / 4, 1e-7));
  CHECK_THAT(u[2], WithinRel(3 + 3 / 1e-6, 1e-7));
  CHECK(!chain.solve({1, 1, 1}, u, [] { return true; }));
}

TEST_CASE("a vector is projected on the secants, without one that repeats a later one") {
  const PlaneSecants plane{{{2, 0, 0}, {1, 0, 0.1}, {1, 3, 0}}};
  const SecantSubspace::Vector coefficients = plane.subspace().project(plane.with({5, 6, 7}));
  CHECK(coefficients[1] == 0);
  CHECK(norm(plane.sum(coefficients) - Vec3{5, 6, 0}) < 1e-12);
}

TEST_CASE("the secant step finds a fixed point that the plain iteration runs away from") {
  // f(x, y) = (4 - 3 x^2, 3 x - 2 y + 3), whose fixed point with x > 0 is (1, 2).
  const PlaneSecants plane{{{1, 1, 0}, {0, 2, 0}}};
  const auto model = [&](const SecantSubspace::Vector& coefficients) {
    const Vec3 p = plane.sum(coefficients);
    SecantSubspace::Products products;
    if (p.x > 3) return products;  // the first Newton step, to x = 4, must be shortened
    products.resize(SecantSubspace::kSize + 1);
    for (std::size_t s = 0; s < plane.secants.size(); ++s) {
      const Vec3 d = plane.secants[s];
      products[s] = plane.with({-6 * p.x * d.x, 3 * d.x - 2 * d.y, 0});
    }
    products.back() = plane.with({4 - 3 * p.x * p.x, 3 * p.x - 2 * p.y + 3, 0});
    return products;
  };
  // It stops at a residual of 1e-3 of the step.
  CHECK(norm(plane.sum(plane.subspace().fixed_point(model)) - Vec3{1, 2, 0}) < 2e-3);
}
