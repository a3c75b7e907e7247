// Dust of spheres: Mie theory summed over sizes, with a matrix on angles that resolve its peak.
#include <algorithm>
#include <cmath>
#include <functional>
#include <numeric>

#include "exec/buffer.hpp"
#include "exec/chunks.hpp"
#include "medium/dust/mie.hpp"
#include "medium/input_checks.hpp"

namespace amplux {
namespace {

using Complex = std::complex<double>;

// The allowed range of the size parameter x, and of |m| x. The time grows in proportion to both.
constexpr double kSmallestSize = 1e-12, kLargestSize = 1e6, kLargestInnerSize = 1e8;
// The largest estimated error of an integral over sizes, relative to that integral.
constexpr double kTolerance = 2e-5;
constexpr std::size_t kMostPanels = 1 << 17;

// A panel of the quadrature over sizes: a range of ln(radius / radii[interval]), within one
// interval of the user's radii.
struct Panel {
  double lower, upper;
  std::size_t interval;
};

// A user's grain sizes: one radius, or dN/da at several, with a power law between them.
class SizeDistribution {
 public:
  SizeDistribution(const Array& radii, const std::optional<Array>& distribution) {
    if (radii.shape.size() > 1 || element_count(radii.shape) == 0) {
      refuse(radii.name, " has shape ", shape_text(radii.shape), "; expected a scalar or one axis");
    }
    radii_ = checked_values(radii, kPositive);
    require_order(radii, radii_);
    if (!distribution) {
      if (!single()) refuse("size_distribution is missing; expected one for several radii");
      return;
    }
    distribution->require_shape(radii.shape);
    numbers_ = checked_values(*distribution, kNotNegative);
    const double most = *std::max_element(numbers_.begin(), numbers_.end());
    if (most == 0) refuse(distribution->name, " is 0 at every radius; expected some grains");
    for (double& number : numbers_) number /= most;
  }

  bool single() const { return radii_.size() == 1; }
  double smallest() const { return radii_.front(); }
  double largest() const { return radii_.back(); }

  // Panels that resolve the interference of a sphere, whose period in x is about pi, up to x = 100.
  // Beyond that they widen again, since their cost grows as the interference fades.
  std::vector<Panel> panels(double wavenumber) const {
    const double widest = min(0.3, std::log(largest() / smallest()) / 16);
    std::vector<Panel> result;
    for (std::size_t i = 0; i + 1 < radii_.size(); ++i) {
      const double span = std::log(radii_[i + 1] / radii_[i]);
      for (double done = 0; done < span && numbers_[i] + numbers_[i + 1] > 0;) {
        const double x = wavenumber * radii_[i] * std::exp(done);
        const double next = min(done + min(widest, x < 100 ? 1 / (10 + x) : 1e-4 * x), span);
        result.push_back({done, next, i});
        done = next;
      }
    }
    return result;
  }

  // Calls visit(radius, number of grains) at the four Gauss-Legendre points of a panel.
  void sample(const Panel& panel, const std::function<void(double, double)>& visit) const {
    constexpr double kPoints[2][2] = {{0.3399810435848563, 0.6521451548625461},
                                      {0.8611363115940526, 0.3478548451374538}};
    cancellation_point();
    const std::size_t i = panel.interval;
    const double span = std::log(radii_[i + 1] / radii_[i]);
    const double half = (panel.upper - panel.lower) / 2;
    for (const auto& [point, weight] : kPoints) {
      for (const double side : {-1.0, 1.0}) {
        const double offset = panel.lower + half * (1 + side * point);
        const double radius = radii_[i] * std::exp(offset);
        const double number = power_law_between(numbers_[i], numbers_[i + 1], offset / span);
        visit(radius, number * radius / largest() * weight * half);
      }
    }
  }

 private:
  std::vector<double> radii_, numbers_;
};

// The volume of grains, and their cross sections for absorption, scattering and g times scattering,
// all over pi.
using GrainSums = std::array<double, 4>;

void add_grains(GrainSums& sums, double radius, double number, const DustOpacity& q) {
  const double area = number * radius * radius;
  const GrainSums parts{4.0 / 3 * radius, q.absorption, q.scattering, q.scattering * q.asymmetry};
  for (std::size_t i = 0; i < sums.size(); ++i) sums[i] += area * parts[i];
}

// A panel integrated as two halves. Their difference from the integral over the whole panel
// estimates the error.
struct HalvedPanel {
  Panel panel;
  std::array<GrainSums, 2> halves;
  GrainSums error;
};

Panel half_of(const Panel& panel, int side) {
  const double middle = (panel.lower + panel.upper) / 2;
  return {side == 0 ? panel.lower : middle, side == 0 ? middle : panel.upper, panel.interval};
}

// Halves the worst panels until the errors, which resonances make random, add up in quadrature to
// less than the tolerance. Absorption below a hundredth of the scattering is judged against that.
GrainSums sum_over_sizes(const SizeDistribution& sizes, double wavenumber, Complex m) {
  const auto sum = [&](const Panel& panel) {
    GrainSums sums{};
    sizes.sample(panel, [&](double radius, double number) {
      add_grains(sums, radius, number, MieSphere(wavenumber * radius, m).efficiencies());
    });
    return sums;
  };
  const auto halve = [&](const Panel& panel, const GrainSums& whole) {
    HalvedPanel halved{panel, {sum(half_of(panel, 0)), sum(half_of(panel, 1))}, whole};
    for (int i = 0; i < 4; ++i) halved.error[i] -= halved.halves[0][i] + halved.halves[1][i];
    return halved;
  };
  std::vector<HalvedPanel> panels;
  for (const Panel& panel : sizes.panels(wavenumber)) panels.push_back(halve(panel, sum(panel)));
  const std::size_t most = panels.size() + kMostPanels;
  while (panels.size() < most) {
    GrainSums total{};
    for (const HalvedPanel& halved : panels) {
      for (int i = 0; i < 4; ++i) total[i] += halved.halves[0][i] + halved.halves[1][i];
    }
    const GrainSums scale{total[0], max(std::fabs(total[1]), 0.01 * total[2]), total[2], total[2]};
    std::vector<double> squares(panels.size());
    for (std::size_t p = 0; p < panels.size(); ++p) {
      for (int i = 0; i < 4; ++i)
        squares[p] += scale[i] > 0 ? std::pow(panels[p].error[i] / scale[i], 2) : 0;
    }
    const double variance = std::accumulate(squares.begin(), squares.end(), 0.0);
    if (!(variance > kTolerance * kTolerance)) return total;
    const double worst = *std::max_element(squares.begin(), squares.end());
    for (std::size_t i = 0; i < squares.size(); ++i) {
      if (squares[i] < worst / 16) continue;
      const HalvedPanel parent = panels[i];
      panels[i] = halve(half_of(parent.panel, 0), parent.halves[0]);
      panels.push_back(halve(half_of(parent.panel, 1), parent.halves[1]));
    }
  }
  refuse("size_distribution cannot be summed to ", kTolerance, " at the wavelength ",
         2 * kPi / wavenumber, " m, for its resonances; expected a larger k or smaller radii");
}

// Scattering angles for the largest size parameter x: steps of 0.15 / x through the forward peak,
// then of 4% of the angle, and at most half a degree.
std::vector<double> angles_for(double x) {
  constexpr double kWidest = kPi / 360;
  const double finest = 0.15 / x;
  std::vector<double> angles{0};
  while (max(finest, 0.04 * angles.back()) < kWidest) {
    angles.push_back(angles.back() + max(finest, 0.04 * angles.back()));
  }
  const double rest = kPi - angles.back();
  const auto steps = static_cast<int>(std::lround(rest / kWidest));
  for (int left = steps - 1; left >= 0; --left) angles.push_back(kPi - rest * left / steps);
  return angles;
}

// A table samples the fringes of a large sphere without resolving them, which shifts its mean
// cosine. A factor exp(c mu) on every element, with c found by the secant method, restores it.
void restore_mean_cosine(const std::vector<double>& angles, double g, MatrixByAngle& matrix) {
  double miss = g - mean_cosine(angles, matrix);
  double step = miss;
  for (int round = 0; round < 20 && std::fabs(miss) > 1e-10; ++round) {
    for (std::size_t i = 0; i < angles.size(); ++i) {
      const double factor = std::exp(step * std::cos(angles[i]));
      for (double& element : matrix[i]) element *= factor;
    }
    const double left = g - mean_cosine(angles, matrix);
    step *= left / (miss - left);
    miss = left;
  }
}

// The opacities and the Mueller matrix at one wavelength of `dust`.
void fill_row(Dust& dust, std::int64_t row, const SizeDistribution& sizes, Complex m,
              double bulk_density) {
  const double wavenumber = 2 * kPi / dust.wavelengths[row];
  std::vector<double> cosines = dust.angles;
  for (double& value : cosines) value = std::cos(value);
  MatrixByAngle matrix(cosines.size());
  GrainSums sums{};
  if (m == 1.0) {
    sums[0] = 1;  // the grains are vacuum: the series would give only rounding error
  } else if (sizes.single()) {
    const MieSphere sphere(wavenumber * sizes.largest(), m);
    add_grains(sums, sizes.largest(), 1, sphere.efficiencies());
    sphere.add_matrix(cosines, 1, matrix);
  } else {
    sums = sum_over_sizes(sizes, wavenumber, m);
    for (const Panel& panel : sizes.panels(wavenumber)) {
      sizes.sample(panel, [&](double radius, double number) {
        MieSphere(wavenumber * radius, m).add_matrix(cosines, number, matrix);
      });
    }
  }
  const double mass = bulk_density * sums[0];
  const DustOpacity opacity{sums[1] / mass, sums[2] / mass, sums[2] > 0 ? sums[3] / sums[2] : 0};
  if (!is_finite(opacity.absorption + opacity.scattering)) {
    throw Error(ErrorCode::kRange, text("the opacity at the wavelength ", dust.wavelengths[row],
                                        " m is beyond double precision"));
  }
  dust.opacities[row] = opacity;
  restore_mean_cosine(dust.angles, opacity.asymmetry, matrix);
  write_normalised(dust.angles, matrix, &dust.matrix[row * cosines.size()]);
}

}  // namespace

Dust dust_from_mie(const Array& wavelengths, const Array& n, const Array& k, const Array& radii,
                   const std::optional<Array>& size_distribution, double bulk_density) {
  const WavelengthAxis axis(wavelengths);
  const std::vector<double> real = axis.column(n, kPositive);
  const std::vector<double> imaginary = axis.column(k, kAnyFinite);
  const SizeDistribution sizes(radii, size_distribution);
  checked_value("bulk_density", bulk_density, kPositive);
  for (std::int64_t row = 0; row < axis.size(); ++row) {
    const double modulus = std::abs(Complex(real[row], imaginary[row]));
    for (const double radius : {sizes.smallest(), sizes.largest()}) {
      const double x = 2 * kPi * radius / axis.rising[row];
      if (x >= kSmallestSize && x <= kLargestSize && modulus * x <= kLargestInnerSize) continue;
      refuse("radii has ", radius, " m, which at wavelengths[", marked_index(axis.given(row)),
             "] = ", axis.rising[row], " m is a size parameter x of ", x, "; expected x from ",
             kSmallestSize, " to ", kLargestSize, ", and |n + ik| x up to ", kLargestInnerSize);
    }
  }

  Dust dust;
  dust.wavelengths = axis.rising;
  dust.angles = angles_for(2 * kPi * sizes.largest() / dust.wavelengths.front());
  const std::size_t entries = dust.wavelengths.size() * dust.angles.size();
  require_memory("the Mueller matrix", static_cast<double>(entries) * sizeof(Mueller));
  dust.opacities.resize(axis.size());
  dust.matrix.resize(entries);

  // The shortest wavelengths cost most, and are taken first.
  for_each_chunk("amplux::mie", axis.size(), 1, host_threads(0),
                 [&](int /*task*/, std::int64_t row, std::int64_t /*end*/) {
                   fill_row(dust, row, sizes, {real[row], imaginary[row]}, bulk_density);
                 });
  return dust;
}

}  // namespace amplux
