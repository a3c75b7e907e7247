#include <array>
#include <cmath>
#include <map>
#include <memory>
#include <vector>

#include "catch.hpp"
#include "exec/runtime.hpp"
#include "transport/history/matter_kinds.hpp"

using namespace amplux;

namespace {

// Five standard deviations of a binomial share: a false alarm has the chance 6e-7.
void check_share(int hits, int trials, double expected) {
  CHECK_THAT(static_cast<double>(hits) / trials,
             WithinAbs(expected, 5 * std::sqrt(expected * (1 - expected) / trials)));
}

// One history's bank, with the memory behind it.
struct OwnedBank {
  std::array<SplitBankEntry, 4> nodes{};
  Arena<SplitBankEntry> arena{nodes.data(), 4};
  std::int32_t first = kNoNode;
  double weight = 0;

  SplitBank view() { return {arena, first, weight}; }
};

SplitPacket packet_of(double weight, std::int32_t cell) {
  return {{{1, 2, 3}, {0, 0, 1}, cell, PendingEvent::kScatter, weight}, 1, {}};
}

// A gas that only scatters, with a coefficient of its own in every cell.
template <int kCoefficient>
struct UniformGas : history::HistoryView {
  static constexpr bool kScatters = true, kHasLines = false;

  static void add_opacities(const history::LocalLight& /*at*/, Opacities& sum) {
    sum.add(0, kCoefficient, 0);
  }
  static bool is_here() { return true; }
  bool collide(double others, history::Collision& /*collision*/) const {
    return is_chosen(kCoefficient, kCoefficient + others, state.random);
  }
};

}  // namespace

TEST_CASE("splitting conserves weight, and the copies come back last in, first out") {
  OwnedBank owned;
  const SplitBank bank = owned.view();
  CHECK(bank.split(packet_of(5, 0), 1.4) == 5);
  CHECK(owned.first == kNoNode);

  CHECK(bank.split(packet_of(12, 7), 2.6) == 4);
  CHECK(bank.split(packet_of(4, 8), 4.4) == 1);
  CHECK(owned.weight == 11);
  std::vector<std::int32_t> cells;
  double total = 1;
  while (owned.first != kNoNode) {
    const SplitPacket copy = bank.pop();
    cells.push_back(copy.site.cell);
    total += copy.site.weight;
    CHECK(total + owned.weight == 12);
  }
  CHECK(cells == std::vector<std::int32_t>{8, 8, 8, 7, 7});
  CHECK(owned.arena.live == 0);
}

TEST_CASE("however large the gain, a history is split into no more than its population") {
  OwnedBank owned;
  double min_target = 0;
  CHECK(owned.view().copies_for(1.9, 1, 256, min_target) == 1);
  CHECK(owned.view().copies_for(10, 1, 256, min_target) == 10);
  CHECK(owned.view().copies_for(std::exp(50), 1, 256, min_target) == 256);
  // Copies that are banked count towards the population.
  owned.weight = 3 * std::exp(50);
  CHECK_THAT(owned.view().copies_for(std::exp(50), 1, 256, min_target), WithinRel(64.0, 1e-14));
}

TEST_CASE("the grey medium and each kind of dust scatter in proportion to their opacities") {
  const float densities[] = {0.5F, 0, 1};
  const Opacity dust_opacities[] = {{9, 2}, {9, 7}, {0, 5}};
  const Opacity grey{3, 4};
  std::vector<DustKindView> kinds(3);
  for (std::size_t kind = 0; kind < kinds.size(); ++kind) kinds[kind].density = densities + kind;
  const MixtureView dust{3, kinds.data(), nullptr, dust_opacities, &grey};

  constexpr int kTrials = 100000;
  std::array<int, 4> hits{};
  std::uint64_t random = 1;
  for (int i = 0; i < kTrials; ++i) ++hits.at(sample_scatterer(dust, 0, 0, random) - kGreyMedium);
  check_share(hits[0], kTrials, 0.4);
  check_share(hits[1], kTrials, 0.1);
  CHECK(hits[2] == 0);
  check_share(hits[3], kTrials, 0.5);
}

TEST_CASE("gases in a list of matter add their opacities, and scatter in proportion to them") {
  using List = history::MatterList<UniformGas<1>, history::MolecularAbsorbers, UniformGas<3>>;
  const DopplerView matter{};
  KernelArgs args{};
  args.scene.doppler = &matter;
  const auto worker = std::make_unique<Worker>();
  HistoryState state{};
  const history::LocalLight light{args.scene, 0, 1e15, 1e15};
  Opacities continuum{};
  continuum.add(2, 6, 0);

  Opacities all = continuum;
  List::add_opacities(light, all);
  CHECK(all.absorption == 2);
  CHECK(all.scattering == 10);

  constexpr int kTrials = 100000;
  std::array<int, 4> hits{};
  history::Collision collision{};
  for (int i = 0; i < kTrials; ++i)
    ++hits.at(List::collide({args, *worker, state}, light, continuum, collision));
  check_share(hits[0], kTrials, 0.6);
  check_share(hits[1], kTrials, 0.3);
  CHECK(hits[2] == 0);
  check_share(hits[3], kTrials, 0.1);
}

TEST_CASE("a ray's Stokes parameters add up in its pixel and in its camera's spectrum") {
  start_runtime();
  const ImageLayout images{6, 2, true, 3, 4, true};
  HistoryScores table;
  HistoryScoreStorage storage;
  storage.make_room_in(table, 16);
  std::int32_t first = kNoNode;
  const ScoreList scores{table, 5, first};
  scores.add_stokes(images, 2, 4, 1, Component::kScattered, 8, {0.5, -0.25, 0});
  scores.add_stokes(images, 2, 3, 1, Component::kScattered, 2, {0, 0, 0});
  scores.add_stokes(images, 2, 4, 1, Component::kDirect, 1, {0, 0, 0});

  std::map<std::int32_t, std::array<double, 2>> found;
  while (first != kNoNode) {
    const PixelScore score = table.pop(first);
    found[score.bin] = {score.direct, score.scattered};
  }
  const std::int32_t sum = images.sum_slot(1);
  const decltype(found) expected{{images.bin(0, 2, 4), {1, 8}},    {images.bin(0, 2, 3), {0, 2}},
                                 {images.bin(0, 2, sum), {1, 10}}, {images.bin(1, 2, 4), {0, 4}},
                                 {images.bin(1, 2, sum), {0, 4}},  {images.bin(2, 2, 4), {0, -2}},
                                 {images.bin(2, 2, sum), {0, -2}}};
  CHECK(found == expected);
}
