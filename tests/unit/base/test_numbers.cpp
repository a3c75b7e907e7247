#include <cmath>

#include "base/random.hpp"
#include "catch.hpp"
#include "helpers.hpp"
#include "tally/cells/track_length.hpp"

using namespace amplux;

TEST_CASE("the exponential keeps a float's precision over a double's range") {
  test::Dice dice(1);
  for (int i = 0; i < 20000; ++i) {
    const auto x = static_cast<float>(dice.between(-700, 700) * (i % 2 == 0 ? 1 : 1e-3));
    REQUIRE_THAT(wide_exp(x), WithinRel(std::exp(double{x}), 2e-7));
  }
  CHECK(wide_exp(0) == 1);
  CHECK(wide_exp(710) == kInfinity);
  CHECK(wide_exp(1e30F) == kInfinity);
  CHECK(wide_exp(-1e30F) == 0);
}

TEST_CASE("one minus the exponential and its inverse stay precise near zero") {
  test::Dice dice(2);
  for (int i = 0; i < 20000; ++i) {
    const auto x = static_cast<float>(std::pow(10, dice.between(-15, 2)));
    REQUIRE_THAT(one_minus_exp(x), WithinRel(-std::expm1(-double{x}), 4e-7));
    if (x < 0.99) REQUIRE_THAT(minus_log_of_one_minus(x), WithinRel(-std::log1p(-double{x}), 6e-7));
    REQUIRE_THAT(fast_log(x), WithinRel(std::log(double{x}), 4e-7));
  }
}

TEST_CASE("a turn lands on the unit circle at its angle") {
  for (int i = 0; i <= 1000; ++i) {
    const float turn = static_cast<float>(i) / 1000;
    const double angle = 2 * kPi * (turn - 0.5);
    REQUIRE_THAT(on_unit_circle(turn).cos, WithinAbs(std::cos(angle), 6e-7));
    REQUIRE_THAT(on_unit_circle(turn).sin, WithinAbs(std::sin(angle), 6e-7));
  }
}

TEST_CASE("the mean weight of a segment is smooth through no absorption, and takes any gain") {
  for (const float change : {1e-30F, 1e-12F, 1e-6F, 0.3F, 0.4F, 20.0F, 600.0F}) {
    for (const double tau : {double{change}, -double{change}}) {
      const double exact = 2 * std::exp(-0.5) * -std::expm1(-tau) / tau;
      CHECK_THAT(attenuated_length(2, 0.5F, static_cast<float>(tau)), WithinRel(exact, 1e-6));
    }
  }
  CHECK(attenuated_length(2, 0, 0) == 2);
  // Neither e^-800 nor e^800 fits in a double, but their product does.
  CHECK_THAT(attenuated_length(1, 800, -800), WithinRel(1.0 / 800, 1e-6));
}

TEST_CASE("the random streams are Philox 4x32-10") {
  // The known answer for a counter and key of zeros, from Random123.
  const RandomBlock block = random_block(0, 0, 0);
  CHECK(block.a == 0x6627E8D5U);
  CHECK(block.b == 0xE169C58DU);
  CHECK(block.c == 0xBC57AC4CU);
  CHECK(block.d == 0x9B00DBD8U);
  constexpr std::uint64_t kHighBit = std::uint64_t{1} << 40U;
  CHECK(random_block(kHighBit, 0, 0).a != block.a);
  CHECK(random_block(0, kHighBit, 0).a != block.a);
  CHECK(random_block(0, 0, kHighBit).a != block.a);
}

TEST_CASE("uniform numbers keep clear of the ends that would break their users") {
  CHECK(uniform(0) > 0);
  CHECK(uniform(~0U) < 1);
  CHECK(fine_uniform(0) > 0);
  CHECK(fine_uniform(~0U) <= 1);
  CHECK(wide_uniform(0, 0) == 0);
  CHECK(wide_uniform(~0U, ~0U) < 1);
}
