#include <unistd.h>

#include <cmath>
#include <cstdint>
#include <filesystem>
#include <string>

#include "refusal.hpp"

using namespace capi_test;

namespace {

struct ScratchFile {
  ScratchFile() = default;
  ~ScratchFile() { unlink(path.c_str()); }
  ScratchFile(const ScratchFile&) = delete;
  ScratchFile& operator=(const ScratchFile&) = delete;

  std::string path =
      std::filesystem::temp_directory_path() / ("amplux-test-" + std::to_string(getpid()) + ".h5");
};

}  // namespace

TEST_CASE("a result comes back from a file, and a run from its checkpoint") {
  const ScratchFile file;
  const char* const path = file.path.c_str();
  Model model;
  const Result result = model.run();
  amplux_result* loaded = nullptr;
  CHECK(amplux_result_load(path, &loaded) == AMPLUX_ERROR_FILE);
  CHECK(amplux_result_save(result.get(), (file.path + "/inside").c_str()) == AMPLUX_ERROR_FILE);
  check_refused(amplux_result_save(result.get(), ""), {"path"});
  must(amplux_result_save(result.get(), path));
  CHECK_EACH_NULL(amplux_result_save, result.get(), path);
  CHECK_EACH_NULL(amplux_result_load, path, &loaded);
  CHECK(Answer(make<amplux_result>(amplux_result_load, path).get()) == Answer(result.get()));

  CHECK_EACH_NULL(amplux_set_checkpoint, model.get(), nullptr, 1.0);
  for (const double bad : {-1.0, std::nan("")}) {
    check_refused(amplux_set_checkpoint(model.get(), path, bad), {"seconds"});
  }
  const Answer unbroken = model.answer(600);
  must(amplux_set_checkpoint(model.get(), path, 1));
  CHECK(model.answer(600) == unbroken);
  check_refused(amplux_run(model.get(), 599, &loaded), {"600"});

  std::filesystem::resize_file(file.path, 5000);
  check_refused(amplux_result_load(path, &loaded), {"cut short"});
  CHECK(loaded == nullptr);
  must(amplux_set_checkpoint(model.get(), nullptr, 0));
  CHECK(model.answer(600) == unbroken);
}

TEST_CASE("a result tells its camera, and writes none of it after a bad argument") {
  const Result result = Model().run(10);
  const char* name = nullptr;
  Vector direction{}, up{}, center{};
  double width = 0, height = 0;
  std::int64_t across = 0, down = 0;
  const auto describe = [&](std::int32_t index) {
    return amplux_result_camera(result.get(), index, &name, direction.data(), up.data(),
                                center.data(), &width, &height, &across, &down);
  };
  CHECK_EACH_NULL(amplux_result_camera, result.get(), 0, &name, direction.data(), up.data(),
                  center.data(), &width, &height, &across, &down);
  for (const std::int32_t bad : {-1, 1}) check_refused(describe(bad), {"index"});
  CHECK((name == nullptr && direction == Vector{} && width == 0));
  must(describe(0));
  CHECK(std::string(name) == camera);
  CHECK((direction == along_x && center == inside && across == columns && down == rows));
}

TEST_CASE("a result tells its grid and its settings") {
  Model model;
  must(amplux_set_seed(model.get(), 9));
  must(amplux_set_length_unit(model.get(), 3));
  const Result result = model.run(10);
  std::uint64_t seed = 0;
  std::int32_t rank = 0;
  std::int64_t shape[AMPLUX_MAX_RANK];
  Array number = scalar(0);
  CHECK_EACH_NULL(amplux_result_seed, result.get(), &seed);
  CHECK_EACH_NULL(amplux_fetch_setting, result.get(), AMPLUX_SETTING_LENGTH_UNIT, number.get());
  CHECK_EACH_NULL(amplux_result_setting_shape, result.get(), AMPLUX_SETTING_BASIS, &rank, shape);
  must(amplux_result_seed(result.get(), &seed));
  must(amplux_fetch_setting(result.get(), AMPLUX_SETTING_LENGTH_UNIT, number.get()));
  must(amplux_result_setting_shape(result.get(), AMPLUX_SETTING_WAVELENGTHS, &rank, shape));
  CHECK((seed == 9 && number.values[0] == 3 && rank == 1 && shape[0] == 0));

  amplux_grid* none = nullptr;
  CHECK_EACH_NULL(amplux_result_grid, result.get(), &none);
  const Grid grid = make<amplux_grid>(amplux_result_grid, result.get());
  amplux_kind kind = AMPLUX_KIND_VORONOI;
  Array edges({ny + 1}, 0);
  CHECK_EACH_NULL(amplux_grid_kind, grid.get(), &kind);
  CHECK_EACH_NULL(amplux_grid_property_shape, grid.get(), AMPLUX_GRID_SITES, &rank, shape);
  must(amplux_grid_kind(grid.get(), &kind));
  must(amplux_grid_fetch(grid.get(), AMPLUX_GRID_Y_EDGES, edges.get()));
  CHECK(kind == AMPLUX_KIND_CARTESIAN);
  CHECK(edges.values == unit_edges(ny).values);
}

TEST_CASE("one rank saves alone what all would save together") {
  const ScratchFile file;
  const char* const path = file.path.c_str();
  Model model;
  const Result result = model.run();
  must(amplux_result_save_alone(result.get(), path));
  CHECK_EACH_NULL(amplux_result_save_alone, result.get(), path);
  CHECK(Answer(make<amplux_result>(amplux_result_load, path).get()) == Answer(result.get()));
}
