#include <cmath>
#include <map>

#include "catch.hpp"
#include "helpers.hpp"
#include "tally/cells/cell_tally.hpp"
#include "tally/images/history_scores.hpp"
#include "tally/moments.hpp"
#include "tally/top_scores.hpp"

using namespace amplux;

namespace {

// The paper's formulae, in two passes.
Estimate textbook(const std::vector<double>& scores) {
  const auto n = static_cast<double>(scores.size());
  double mean = 0;
  for (const double score : scores) mean += score / n;
  double m2 = 0;
  double m4 = 0;
  for (const double score : scores) {
    m2 += std::pow(score - mean, 2);
    m4 += std::pow(score - mean, 4);
  }
  return {mean, std::sqrt(m2) / n, m4 / (m2 * m2) - 1 / n};
}

}  // namespace

TEST_CASE("moments give the textbook R and VOV, however they are merged and at any scale") {
  test::Dice dice(7);
  for (const double scale : {1.0, 1e-250, 1e250}) {
    std::vector<double> scores(1000);
    std::vector<Moments> parts(3);
    for (double& score : scores) {
      score = dice.below(3) == 0 ? 0 : dice.between(-1, 5) * std::pow(10, dice.between(-30, 0));
      parts[dice.below(3)].add(score * scale);
    }
    parts[0].add(parts[1]);
    parts[2].add(parts[0]);
    const Estimate found = parts[2].estimate(1000);
    const Estimate expected = textbook(scores);
    CHECK_THAT(found.value, WithinRel(expected.value * scale, 1e-12));
    CHECK_THAT(found.relative_error(), WithinRel(expected.relative_error(), 1e-12));
    CHECK_THAT(found.vov, WithinRel(expected.vov, 1e-11));
  }
}

TEST_CASE("equal scores have no error, and a single one has no known error") {
  Moments moments{};
  moments.add(0.1);
  CHECK(moments.estimate(1).error == kInfinity);
  for (int i = 1; i < 1000; ++i) moments.add(0.1);
  CHECK(moments.estimate(1000).value == 0.1);
  CHECK(moments.estimate(1000).error == 0);
  CHECK(moments.estimate(1001).error > 0);
}

TEST_CASE("batches of unequal sizes give the weighted variance of their means") {
  test::Dice dice(8);
  for (const double scale : {1.0, 1e200}) {
    CellTally tally(Shape{1}, kComponentsWithFlux, 1);
    CellBatch batch(tally, 2, 1);
    std::vector<double> sizes;
    std::vector<double> fluxes;
    double histories = 0;
    double sum = 0;
    for (int b = 0; b < 40; ++b) {
      const int size = 1 + dice.below(500);
      const double track = b % 5 == 0 ? 0 : size * dice.between(0, 2);
      const double flux = track * dice.between(-1, 1);
      double* sums = batch.sink().for_worker(b).sums;
      sums[0] = scale * track;
      sums[2] = scale * flux;
      batch.commit(tally, size, 1);
      sizes.push_back(size);
      fluxes.push_back(flux);
      histories += size;
      sum += flux;
    }
    double spread = 0;
    for (int b = 0; b < 40; ++b)
      spread += sizes[b] * std::pow(fluxes[b] / sizes[b] - sum / histories, 2);
    CHECK_THAT(tally.estimate(0, 2).value, WithinRel(scale * sum / histories, 1e-12));
    CHECK_THAT(tally.estimate(0, 2).error,
               WithinRel(scale * std::sqrt(spread / 39 / histories), 1e-5));
    CHECK_FALSE(tally.estimate(0, 1).lit());
  }
}

TEST_CASE("the tail index of a power law is found") {
  for (const double index : {1.0, 3.0}) {
    constexpr int kHistories = 100000;
    TopScores top{};
    for (std::int64_t i = 0; i < kHistories; ++i) {
      const double quantile = (static_cast<double>(i * 7919 % kHistories) + 0.5) / kHistories;
      top.add(std::pow(quantile, -1 / index));
    }
    CHECK_THAT(top.tail_index(kHistories), WithinRel(index, 1.0 / TopScores::kKept));
    CHECK(top.has_heavy_tail(kHistories) == (index < 2));
  }
}

TEST_CASE("a history's scores are summed by bin, while the table grows and others finish") {
  test::Dice dice(9);
  HistoryScores scores;
  HistoryScoreStorage storage;
  std::vector<std::int32_t> lists(20, kNoNode);
  std::vector<std::map<int, double>> expected(lists.size());
  for (int step = 0; step < 20000; ++step) {
    const int history = dice.below(20);
    if (dice.below(300) == 0) {
      std::map<int, double> found;
      while (lists[history] != kNoNode) {
        const PixelScore score = scores.pop(lists[history]);
        REQUIRE(found.emplace(score.bin, score.scattered).second);
      }
      REQUIRE(found == std::exchange(expected[history], {}));
    }
    const int bin = dice.below(200);
    storage.make_room_in(scores, 1);
    scores.entry(history, bin, lists[history]).scattered += step;
    expected[history][bin] += step;
  }
}
