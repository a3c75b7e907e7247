#include "tally/images/camera.hpp"

#include "exec/buffer.hpp"
#include "medium/input_checks.hpp"
#include "tally/moments.hpp"

namespace amplux {
namespace {

// `up` counts as parallel to `direction` if the sine of their angle is below this.
constexpr double kParallel = 1e-9;

// In grid sizes. From farther away, rounding would blur the image.
constexpr double kFarthestCenter = 1e10;

// So that a pixel's area and its inverse both fit in a double.
constexpr double kNarrowestView = 1e-100;
constexpr double kWidestView = 1e100;

void check_pixels(const CameraRequest& request, std::int32_t earlier_bins) {
  if (request.columns < 1 || request.rows < 1) {
    refuse("pixels is ", request.columns, " columns by ", request.rows,
           " rows; expected at least 1 of each");
  }
  const double pixels = static_cast<double>(request.columns) * static_cast<double>(request.rows);
  const double bytes = 2 * sizeof(Moments) * (pixels + earlier_bins);
  const std::string image = text("an image of ", request.columns, " by ", request.rows, " pixels");
  if (pixels + earlier_bins > static_cast<double>(kMostPixels)) {
    refuse(image, " is too large: it would take ", bytes / (1 << 30),
           " GiB of memory; all cameras together may have ", kMostPixels, " pixels");
  }
  require_memory(image, bytes);
}

float zones_per_pixel(std::int64_t pixels) {
  return std::min(1.0F, CameraView::kZonesAcross / static_cast<float>(pixels));
}

}  // namespace

void Cameras::add(const Frame& frame, const CameraRequest& request) {
  if (request.name.empty()) refuse("name is empty; expected a camera's name");
  if (indices_.count(request.name) != 0) {
    refuse("name ", in_quotes(request.name), " is taken; expected a new name for each camera");
  }
  const Vec3 direction = checked_direction("direction", request.direction);
  Vec3 right = cross(checked_direction("up", request.up), direction);
  if (norm(right) < kParallel) {
    refuse("up is ", request.up, ", parallel to direction ", request.direction,
           "; expected a vector across it");
  }
  right = (1 / norm(right)) * right;
  const Vec3 center = checked_local_point("center", request.center, frame, kFarthestCenter);
  for (const double side : {request.width, request.height}) {
    if (side >= kNarrowestView && side <= kWidestView) continue;
    refuse("field_of_view has width ", request.width, " and height ", request.height,
           "; expected positive numbers, from ", kNarrowestView, " to ", kWidestView);
  }
  check_pixels(request, bins_);

  const double pixel_width = request.width / static_cast<double>(request.columns);
  const double pixel_height = request.height / static_cast<double>(request.rows);
  const CameraView view{direction,
                        center,
                        (frame.unit / pixel_width) * right,
                        (frame.unit / pixel_height) * cross(direction, right),
                        static_cast<std::int32_t>(request.columns),
                        static_cast<std::int32_t>(request.rows),
                        bins_,
                        zones_per_pixel(request.columns),
                        zones_per_pixel(request.rows),
                        static_cast<std::int32_t>(cameras_.size())};
  cameras_.push_back({request, view, pixel_width * pixel_height});
  try {
    indices_.emplace(request.name, cameras_.size() - 1);
  } catch (...) {
    cameras_.pop_back();
    throw;
  }
  bins_ += cameras_.back().pixels();
}

Digest Cameras::digest() const {
  Digest digest;
  for (const Camera& camera : cameras_) {
    const CameraRequest& c = camera.request;
    digest.add(c.name, c.direction, c.up, c.center, c.width, c.height, c.columns, c.rows);
  }
  return digest;
}

const Camera& Cameras::find(const std::string& name) const {
  const auto place = indices_.find(name);
  if (place != indices_.end()) return cameras_[place->second];
  constexpr std::size_t kNamesShown = 8;
  std::string names;
  for (std::size_t i = 0; i < std::min(cameras_.size(), kNamesShown); ++i) {
    names += (i > 0 ? ", " : "") + in_quotes(cameras_[i].request.name);
  }
  if (cameras_.size() > kNamesShown) names += ", ...";
  refuse("camera ", in_quotes(name), " is unknown; the run had ", names.empty() ? "none" : names);
}

}  // namespace amplux
