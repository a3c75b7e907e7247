#include "setup/geometry.hpp"

#include <cmath>
#include <utility>

#include "base/error.hpp"
#include "grid/input_checks.hpp"
#include "setup/geometry_sersic.hpp"

namespace amplux {
namespace {

// A central cusp's power must be this far below that at which its mass diverges. It then has 1e-8
// of its mass within the 1e-80 of a cell's size that the integration leaves out.
constexpr double kCuspMargin = 0.1;

void require_within(const char* name, double value, double least, double most) {
  if (!(value >= least && value <= most)) {
    refuse(name, " is ", value, "; expected a number from ", least, " to ", most);
  }
}

void require_length(const char* name, double value) {
  require_within(name, value, kSmallestWidth, kLargestCoordinate);
}

void require_exponent(const char* name, double value) { require_within(name, value, -100, 100); }

// The radii of a density r^-power. A cusp's mass is infinite from the power `diverges` on.
Interval checked_radii(double inner, double outer, double power, double diverges) {
  require_within("inner_radius", inner, 0, kLargestCoordinate);
  require_length("outer_radius", outer);
  if (!(outer > inner)) {
    refuse("outer_radius is ", outer, "; expected more than inner_radius, which is ", inner);
  }
  require_exponent("power", power);
  if (inner == 0 && power > diverges - kCuspMargin) {
    refuse("power is ", power, "; expected at most ", diverges - kCuspMargin,
           " where inner_radius is 0, since the mass is infinite from ", diverges, " on");
  }
  return {inner, outer};
}

// A density profile(r, |z|), whose columns are integrated numerically.
template <class Profile>
class RadialGeometry final : public Geometry {
 public:
  explicit RadialGeometry(Profile profile) : profile_(std::move(profile)) { radial = true; }

  double density(double from_axis, double z) const override {
    return profile_(std::sqrt(from_axis * from_axis + z * z), std::fabs(z));
  }

  // A long column is integrated in ln(height above its foot + r at its foot), which resolves every
  // scale.
  double column(double from_axis, Interval heights) const override {
    constexpr double kTolerance = 1e-4;
    const double near = std::sqrt(from_axis * from_axis + heights.lower * heights.lower);
    if (heights.width() < 2 * near) {
      const auto at = [&](double part) { return density(from_axis, heights.at(part)); };
      return heights.width() * integrate(kSevenPoints, 1, kTolerance, at).value;
    }
    const double span = std::log1p(heights.width() / near);
    const auto at = [&](double part) {
      const double above = near * std::expm1(span * part);
      return (near + above) * density(from_axis, heights.lower + above);
    };
    return span * integrate(kFifteenPoints, 1, kTolerance, at).value;
  }

 private:
  Profile profile_;
};

template <class Profile>
std::unique_ptr<Geometry> radial_geometry(Profile profile) {
  return std::make_unique<RadialGeometry<Profile>>(std::move(profile));
}

// x^-power exp(-z^2 / (2 h^2)), with x = R / radius and h = scale_height x^flaring.
class FlaredDisk final : public Geometry {
 public:
  FlaredDisk(double power, double scale_height, double radius, double flaring)
      : power_(power), width_(std::sqrt(2.0) * scale_height), radius_(radius), flaring_(flaring) {
    peaks_at_equator = true;
  }

  double density(double from_axis, double z) const override {
    const double log_x = std::log(from_axis / radius_);
    const double height = z / width_ * std::exp(-flaring_ * log_x);
    return std::exp(-power_ * log_x - height * height);
  }

  double column(double from_axis, Interval heights) const override {
    const double log_x = std::log(from_axis / radius_);
    const double width = width_ * std::exp(flaring_ * log_x);
    const double low = heights.lower > 0 ? heights.lower / width : 0;
    const double high = heights.upper / width;
    const double part =
        low < 0.5 ? std::erf(high) - std::erf(low) : std::erfc(low) - std::erfc(high);
    return std::sqrt(kPi) / 2 * width_ * std::exp((flaring_ - power_) * log_x) * part;
  }

 private:
  double power_, width_, radius_, flaring_;
};

// exp(-R / length - |z| / height).
class ExponentialDisk final : public Geometry {
 public:
  ExponentialDisk(double length, double height) : length_(length), height_(height) {
    peaks_at_equator = true;
  }

  double density(double from_axis, double z) const override {
    return std::exp(-from_axis / length_ - std::fabs(z) / height_);
  }

  double column(double from_axis, Interval heights) const override {
    return -height_ * density(from_axis, heights.lower) * std::expm1(-heights.width() / height_);
  }

 private:
  double length_, height_;
};

}  // namespace

double Arms::at(Vec3 p) const {
  if (!exist()) return 1;
  const double crest = winding * std::log(std::sqrt(p.x * p.x + p.y * p.y) / radius);
  return 1 + contrast * std::cos(count * (std::atan2(p.y, p.x) - crest));
}

double Arms::over(double from_axis, Interval arc) const {
  if (!exist()) return arc.width();
  const double phase = count * (arc.at(0.5) - winding * std::log(from_axis / radius));
  return arc.width() + contrast * std::cos(phase) * std::sin(count * arc.width() / 2) * 2 / count;
}

std::unique_ptr<Geometry> make_shell(double inner_radius, double outer_radius, double power) {
  return make_torus(inner_radius, outer_radius, power, 0, kPi / 2);
}

std::unique_ptr<Geometry> make_torus(double inner_radius, double outer_radius, double power,
                                     double polar_index, double half_angle) {
  const Interval radii = checked_radii(inner_radius, outer_radius, power, 3);
  require_exponent("polar_index", polar_index);
  if (!(half_angle > 0 && half_angle <= static_cast<float>(kPi / 2))) {
    refuse("half_angle is ", half_angle, "; expected radians, above 0 and up to pi/2");
  }
  auto torus = radial_geometry([=](double r, double height) {
    return std::exp(-power * std::log(r / outer_radius) - polar_index * height / r);
  });
  torus->support.radius = radii;
  if (half_angle < kPi / 2) torus->support.slope = {-std::tan(half_angle), std::tan(half_angle)};
  torus->peaks_at_equator = polar_index != 0;
  return torus;
}

std::unique_ptr<Geometry> make_flared_disk(double inner_radius, double outer_radius, double power,
                                           double scale_height, double reference_radius,
                                           double flaring) {
  require_length("scale_height", scale_height);
  require_length("reference_radius", reference_radius);
  require_exponent("flaring", flaring);
  auto disk = std::make_unique<FlaredDisk>(power, scale_height, reference_radius, flaring);
  disk->support.from_axis = checked_radii(inner_radius, outer_radius, power, 2 + flaring);
  return disk;
}

std::unique_ptr<Geometry> make_exponential_disk(double scale_length, double scale_height,
                                                std::int32_t arms, double pitch_angle,
                                                double arm_contrast) {
  require_length("scale_length", scale_length);
  require_length("scale_height", scale_height);
  require_within("arms", arms, 0, 100);
  auto disk = std::make_unique<ExponentialDisk>(scale_length, scale_height);
  if (arms == 0) return disk;
  if (!(std::fabs(pitch_angle) > 0 && std::fabs(pitch_angle) <= static_cast<float>(kPi / 2))) {
    refuse("pitch_angle is ", pitch_angle, "; expected radians, not 0, from -pi/2 to pi/2");
  }
  require_within("arm_contrast", arm_contrast, 0, 1);
  disk->arms = {static_cast<double>(arms), arm_contrast, 1 / std::tan(pitch_angle), scale_length};
  return disk;
}

std::unique_ptr<Geometry> make_sersic(double effective_radius, double index) {
  require_length("effective_radius", effective_radius);
  require_within("index", index, 0.25, 16);
  return radial_geometry([=, profile = SersicProfile(index)](double r, double /*height*/) {
    return profile(r / effective_radius);
  });
}

std::unique_ptr<Geometry> make_plummer(double scale_radius) {
  require_length("scale_radius", scale_radius);
  return radial_geometry([=](double r, double /*height*/) {
    const double square = 1 + (r / scale_radius) * (r / scale_radius);
    return 1 / (square * square * std::sqrt(square));
  });
}

}  // namespace amplux
