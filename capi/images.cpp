#include <array>
#include <vector>

#include "request.hpp"
#include "result/velocity_moments.hpp"

using amplux::Estimate;
using amplux::refuse;
using amplux::Result;
using amplux::Shape;
using amplux::TallyKey;
using amplux::TallyKind;
using amplux::capi::call;
using amplux::capi::checked;
using amplux::capi::Request;
using amplux::capi::require_wavelengths;
using amplux::capi::required;
using amplux::capi::write_shape;

namespace {

const amplux::Camera& camera_of(const Result& result, const char* name) {
  return result.setup->cameras.find(&required("camera", name));
}

TallyKey image_of(const amplux::Camera& camera, amplux::ImageSelector light = {}) {
  return {TallyKind::kImage, camera.view.index, light};
}

amplux::ImageSelector light_of(const Result& result, const amplux_component& component,
                               const amplux_stokes& stokes) {
  using amplux::Component;
  constexpr std::array kParts{Component::kTotal, Component::kDirect, Component::kScattered,
                              Component::kDust};
  const Component part = kParts[checked("component", component, AMPLUX_COMPONENT_DUST)];
  const int parameter = checked("stokes", stokes, AMPLUX_STOKES_V);
  if (parameter >= result.setup->images.stokes) {
    refuse("the run did not follow Stokes ", "IQUV"[parameter], "; switch polarization on");
  }
  return {part, parameter};
}

}  // namespace

amplux_status amplux_result_image_shape(const amplux_result* result, const char* camera,
                                        int32_t* rank, int64_t shape[AMPLUX_MAX_RANK]) {
  return call(result, [&](const Result& r) {
    write_shape(amplux::capi::shape_of(r, image_of(camera_of(r, camera))), rank, shape);
  });
}

amplux_status amplux_fetch_image(const amplux_result* result, const char* camera,
                                 amplux_component component, amplux_stokes stokes,
                                 amplux_statistic statistic, const amplux_array* out) {
  return call(result, [&](const Result& r) {
    const amplux::Camera& seen_by = camera_of(r, camera);
    const amplux::ImageSelector light = light_of(r, component, stokes);
    Request(r, statistic, out).write(image_of(seen_by, light));
  });
}

amplux_status amplux_fetch_sed(const amplux_result* result, const char* camera,
                               amplux_component component, amplux_stokes stokes, double distance,
                               amplux_statistic statistic, const amplux_array* out) {
  return call(result, [&](const Result& r) {
    const amplux::Camera& seen_by = camera_of(r, camera);
    const amplux::ImageSelector light = light_of(r, component, stokes);
    require_wavelengths(r, "SED");
    if (!(distance >= 1e-100 && distance <= 1e100)) {
      refuse("distance is ", distance, "; expected a positive number, from 1e-100 to 1e100 m");
    }
    Request(r, statistic, out)
        .write({TallyKind::kSed, seen_by.view.index, light}, 1 / (distance * distance));
  });
}

amplux_status amplux_fetch_velocity_cube(const amplux_result* result, const char* camera,
                                         double rest_wavelength, amplux_statistic statistic,
                                         const amplux_array* out) {
  return call(result, [&](const Result& r) {
    const amplux::Camera& seen_by = camera_of(r, camera);
    require_wavelengths(r, "velocity cube");
    const amplux::Channels channels(r.setup->wavelengths, rest_wavelength, false);
    Request(r, statistic, out).write(image_of(seen_by), channels.metres_per_speed());
  });
}

amplux_status amplux_fetch_moment_map(const amplux_result* result, const char* camera,
                                      double rest_wavelength, int32_t order,
                                      int32_t subtract_continuum, amplux_statistic statistic,
                                      const amplux_array* out) {
  return call(result, [&](const Result& r) {
    const amplux::Camera& seen_by = camera_of(r, camera);
    require_wavelengths(r, "moment map");
    if (order < 0 || order > 2) refuse("order is ", order, "; expected 0, 1 or 2");
    if (subtract_continuum != 0 && subtract_continuum != 1)
      refuse("subtract_continuum is ", subtract_continuum, "; expected 1 or 0");
    const amplux::Channels channels(r.setup->wavelengths, rest_wavelength, subtract_continuum == 1);
    const Shape pixels{seen_by.view.rows, seen_by.view.columns};
    const amplux::Tally image = tally_of(r, image_of(seen_by));
    Request(r, statistic, out).write(pixels, 0, image.trusted, [&](std::int64_t pixel, int) {
      std::vector<Estimate> spectrum(r.setup->images.bands);
      for (std::int32_t band = 0; band < r.setup->images.bands; ++band)
        spectrum[band] = image.at(std::int64_t{band} * seen_by.pixels() + pixel);
      return channels.moment(spectrum, order);
    });
  });
}
