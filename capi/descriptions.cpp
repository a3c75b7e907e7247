// What a result is of.
#include <tuple>
#include <vector>

#include "output.hpp"

using amplux::Result;
using amplux::capi::call;
using amplux::capi::required;

namespace {

amplux::GridInput::Numbers setting_of(const amplux::RunSetup& setup,
                                      const amplux_setting& setting) {
  const auto one = [](auto value) {
    return amplux::GridInput::Numbers{{}, {static_cast<double>(value)}};
  };
  const auto list = [](const std::vector<double>& values) {
    return amplux::GridInput::Numbers{{static_cast<std::int64_t>(values.size())}, values};
  };
  const amplux::Method& method = setup.method;
  const amplux::RunOptions& options = setup.options;
  std::vector<double> values;
  switch (amplux::capi::checked("setting", setting, AMPLUX_SETTING_MAX_ITERATIONS)) {
    case AMPLUX_SETTING_WAVELENGTHS:
      return list(setup.wavelengths);
    case AMPLUX_SETTING_LENGTH_UNIT:
      return one(setup.length_unit);
    case AMPLUX_SETTING_BOUNDARIES:
      for (const auto& faces : setup.boundaries.faces) {
        for (const amplux::Boundary face : faces) values.push_back(static_cast<int>(face));
      }
      return {{3, 2}, values};
    case AMPLUX_SETTING_FLOOR_ALBEDO:
      return one(setup.boundaries.floor_albedo);
    case AMPLUX_SETTING_LIFE_CYCLE:
      return one(method.life_cycle);
    case AMPLUX_SETTING_FORCED_SCATTERING:
      if (!method.forced) return one(AMPLUX_FORCING_AUTO);
      return one(*method.forced ? AMPLUX_FORCING_ALWAYS : AMPLUX_FORCING_NEVER);
    case AMPLUX_SETTING_TECHNIQUES:
      for (const auto& each : amplux::kTechniques) values.push_back(method.*each.is_on ? 1 : 0);
      return list(values);
    case AMPLUX_SETTING_POLARIZATION:
      return one(method.polarization);
    case AMPLUX_SETTING_FIELDS:
      return one(options.fields);
    case AMPLUX_SETTING_BASIS:
      return one(options.grid_basis ? AMPLUX_BASIS_GRID : AMPLUX_BASIS_CARTESIAN);
    case AMPLUX_SETTING_SPEED_OF_LIGHT:
      return one(options.speed_of_light);
    case AMPLUX_SETTING_RELATIVE_ERROR:
      return one(options.relative_error);
    case AMPLUX_SETTING_MAX_SECONDS:
      return one(options.max_seconds);
    case AMPLUX_SETTING_TOLERANCE:
      return one(options.tolerance);
    default:
      return one(options.max_iterations);
  }
}

}  // namespace

amplux_status amplux_result_grid(const amplux_result* result, amplux_grid** grid) {
  return call(result, [&](const Result& r) {
    amplux_grid*& out = required("grid", grid);
    out = new amplux_grid{r.setup->grid, r.setup->partition};
  });
}

amplux_status amplux_result_camera(const amplux_result* result, int32_t index, const char** name,
                                   double direction[3], double up[3], double center[3],
                                   double* width, double* height, int64_t* columns, int64_t* rows) {
  return call(result, [&](const Result& r) {
    const std::int32_t cameras = r.setup->images.cameras;
    if (index < 0 || index >= cameras) {
      amplux::refuse("index is ", amplux::marked_index(index), "; expected that of one of the ",
                     cameras, " cameras of the result");
    }
    const amplux::CameraRequest& camera = r.setup->cameras.all()[index].request;
    required("direction", direction);
    required("up", up);
    required("center", center);
    std::tie(required("name", name), required("width", width), required("height", height),
             required("columns", columns), required("rows", rows)) =
        std::tuple(camera.name.c_str(), camera.width, camera.height, camera.columns, camera.rows);
    for (int axis = 0; axis < 3; ++axis) {
      direction[axis] = camera.direction[axis];
      up[axis] = camera.up[axis];
      center[axis] = camera.center[axis];
    }
  });
}

amplux_status amplux_result_seed(const amplux_result* result, uint64_t* seed) {
  return call(result, [&](const Result& r) { required("seed", seed) = r.setup->method.seed; });
}

amplux_status amplux_result_setting_shape(const amplux_result* result, amplux_setting setting,
                                          int32_t* rank, int64_t shape[AMPLUX_MAX_RANK]) {
  return call(result, [&](const Result& r) {
    amplux::capi::write_shape(setting_of(*r.setup, setting).shape, rank, shape);
  });
}

amplux_status amplux_fetch_setting(const amplux_result* result, amplux_setting setting,
                                   const amplux_array* out) {
  return call(result, [&](const Result& r) {
    amplux::capi::write_numbers(out, setting_of(*r.setup, setting));
  });
}
