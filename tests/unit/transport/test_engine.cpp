#include "catch.hpp"
#include "transport/rig.hpp"

using namespace amplux;

namespace {

struct Totals {
  std::vector<double> values;
  WorkCounters work;
};

// An emitting, amplifying box seen by one camera, with splitting.
Totals follow(int workers, bool shared) {
  test::Dice dice(12);
  const CartesianGrid grid = test::grid_of({0, 1, 2, 3}, {0, 1, 2}, {0, 1, 3});
  const Medium medium = test::random_medium(grid, dice, -0.9, 0.4);
  std::vector<double> emissivity{1};
  Sources sources;
  sources.add({VolumeSource(grid.shape(), test::array_of(emissivity, {}), 1), nullptr});
  const WavelengthGroups no_groups;
  const Emitters emitters(sources, {}, {grid.bounds(), {}, 1, true, false, &no_groups});
  Cameras cameras;
  cameras.add(grid.frame(), {"c", {1, 2, 3}, {0, 0, 1}, {1.5, 1, 1.5}, 4, 4, 2, 2});

  PixelTally pixels(cameras.bins(), ImageParts::kWithDirect, 1);
  CellTally cells(grid.shape(), kComponentsWithFlux, 1);
  PixelBatch pixel_batch(pixels, shared ? 1 : workers, 1);
  CellBatch cell_batch(cells, shared ? 1 : workers, 1);
  const auto locks = Buffer<std::int32_t>::zeros("locks", cameras.bins(), 1);
  const Buffer<CameraView> views("cameras", std::vector{cameras.all()[0].view});

  KernelArgs args = test::args_on(grid, medium);
  args.scene.sources = emitters.view();
  args.scene.cameras = views.data();
  args.scene.camera_count = 1;
  args.scene.peels_off_launches = true;
  args.policy.population = 256;
  args.policy.roulette_below = 0.5;
  args.pixels = pixel_batch.sink();
  args.fields.light = cell_batch.sink();
  args.pixels.locks = shared ? locks.data() : nullptr;
  args.fields.light.shared = shared;

  constexpr std::int64_t kHistories = 40000;
  Monitor monitor({}, kHistories, 0);
  const BatchReport report =
      Engine(widest_lanes(), workers).follow(args, 0, kHistories, monitor, 0);
  pixel_batch.commit(pixels, workers);
  cell_batch.commit(cells, kHistories, workers);
  Totals totals{{report.totals.escaped.estimate(kHistories).error}, report.work};
  for (int bin = 0; bin < cameras.bins(); ++bin) {
    totals.values.push_back(pixels.estimate(bin, Component::kTotal, kHistories).error);
  }
  for (int cell = 0; cell < grid.cells(); ++cell)
    totals.values.push_back(cells.estimate(cell, 3).value);
  return totals;
}

}  // namespace

TEST_CASE("workers get the same sums whether they have private tallies or share them") {
  const Totals alone = follow(1, false);
  for (const bool shared : {false, true}) {
    const Totals many = follow(7, shared);
    CHECK(many.work.flights == alone.work.flights);
    CHECK(many.work.crossings == alone.work.crossings);
    for (std::size_t i = 0; i < alone.values.size(); ++i) {
      REQUIRE(alone.values[i] != 0);
      CHECK_THAT(many.values[i], WithinRel(alone.values[i], 1e-9));
    }
  }
}
