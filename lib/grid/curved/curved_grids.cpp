#include "grid/curved/curved_grids.hpp"

#include <cmath>
#include <vector>

#include "grid/curved/curved_edges.hpp"
#include "grid/input_checks.hpp"
#include "grid/view/cylindrical_view.hpp"
#include "grid/view/spherical_view.hpp"

namespace amplux {
namespace {

// A grid made by revolving cells of the meridional plane about the z axis. A point of that plane is
// held as (R, 0, z), with R the distance from the axis.
template <class Bands>
class CurvedGrid : public Grid {
 protected:
  // `edges` are those of the radius, the bands and the azimuth. The shape has an axis for each that
  // is not null.
  CurvedGrid(GridForm form, GridPart band_part, const std::array<const Array*, 3>& edges)
      : has_azimuths_(edges[2] != nullptr) {
    Shape cells;
    for (const Array* axis : edges) {
      if (axis != nullptr) cells.push_back(cells_between(*axis));
    }
    set_shape(cells);
    GridInput& input = new_input(form);
    input.keep(GridPart::kREdges, edges[0]);
    input.keep(band_part, edges[1]);
    input.keep(GridPart::kPhiEdges, edges[2]);
  }

  // Builds the tables. `outline` holds the extreme points of the grid in the meridional plane.
  void revolve(GridKind kind, const Frame& frame, std::vector<double> radii, const Bands& bands,
               const std::vector<Vec3>& outline, const Array* phi_edges) {
    const std::vector<double> azimuths = checked_azimuths(phi_edges);
    Box box{{kInfinity, kInfinity, kInfinity}, {-kInfinity, -kInfinity, -kInfinity}};
    for (const Bearing& bearing : extreme_bearings(azimuths.front(), azimuths.back())) {
      for (const Vec3& point : outline) {
        const Vec3 p = bearing.revolved(point);
        box.include({p, p});
      }
    }
    set_space(frame, box);
    radii_ = {"the grid's edges", radii};
    for (double& radius : radii) radius *= radius;
    squares_ = walls_around(radii, 0);
    sectors_ = SectorTables(azimuths);
    const Rings rings{radii_.data(), {squares_.data(), static_cast<std::int32_t>(shape()[0])}};
    axes_ = {rings, bands, sectors_.view, 0, 0};
    axes_.inverse_band_stride = 1.0 / axes_.sectors.cells;
    axes_.inverse_ring_stride = axes_.inverse_band_stride / bands.walls.cells;
    set_view(kind, axes_);
  }

  // The volume of a ring's band for each radian of azimuth, and its middle in the meridional plane.
  virtual double volume_per_radian(double inner, double outer, std::int32_t band) const = 0;
  virtual Vec3 meridian_center(double radius, std::int32_t band) const = 0;

 private:
  double volume(std::int64_t cell) const final {
    const CurvedIndex i = axes_.index(static_cast<std::int32_t>(cell));
    const double* radii = axes_.rings.edges + i.ring;
    return volume_per_radian(radii[0], radii[1], i.band) * axes_.sectors.widths[i.sector];
  }

  // Halfway along each coordinate, and at azimuth 0 if the azimuth is not divided.
  Vec3 center(std::int64_t cell) const final {
    const CurvedIndex i = axes_.index(static_cast<std::int32_t>(cell));
    const double* radii = axes_.rings.edges + i.ring;
    const Vec3 p = meridian_center((radii[0] + radii[1]) / 2, i.band);
    if (!has_azimuths_) return p;
    return axes_.sectors.edges[i.sector].rotated(axes_.sectors.widths[i.sector] / 2).revolved(p);
  }

  bool has_azimuths_;
  Buffer<double> radii_, squares_;
  SectorTables sectors_;
  CurvedView<Bands> axes_{};
};

// Cells in (r, theta, phi): the bands lie between cones.
class SphericalGrid final : public CurvedGrid<Cones> {
 public:
  SphericalGrid(const Array& r_edges, const Array* theta_edges, const Array* phi_edges)
      : CurvedGrid(GridForm::kSpherical, GridPart::kThetaEdges,
                   {&r_edges, theta_edges, phi_edges}) {
    std::vector<double> radii = checked_radii(r_edges);
    const Frame local = Frame::around({{-radii.back(), 0, 0}, {radii.back(), 0, 0}});
    make_local(radii, r_edges, 0, local.unit);
    angles_ = checked_polar_angles(theta_edges);

    std::vector<Cones::Edge> edges;
    std::vector<double> slopes;
    for (const double angle : angles_) {
      const Bearing whole = bearing_at(angle);
      const double sine = std::fabs(whole.y);
      const double far = 1 + std::fabs(whole.x);
      const double near = sine * sine / far;
      edges.push_back({whole.x, sine, whole.x > 0 ? near : far, whole.x > 0 ? far : near});
      slopes.push_back(-whole.x / sine);
    }
    edges_ = {"the grid's edges", edges};
    walls_ = walls_around(slopes, -kInfinity);
    const auto bands = static_cast<std::int32_t>(angles_.size() - 1);
    const Cones cones{edges_.data(), {walls_.data(), bands}, angles_ != std::vector{0.0, kPi}};

    std::vector<Vec3> outline;
    for (const Bearing& polar : extreme_bearings(angles_.front(), angles_.back())) {
      for (const double r : {radii.front(), radii.back()}) {
        outline.push_back({r * polar.y, 0, r * polar.x});
      }
    }
    revolve(GridKind::kSpherical, local, radii, cones, outline, phi_edges);
  }

 private:
  // (r2^3 - r1^3) (cos theta1 - cos theta2) / 3, factorised so that thin cells stay precise.
  double volume_per_radian(double inner, double outer, std::int32_t band) const override {
    const double cubes = (outer - inner) * (outer * outer + outer * inner + inner * inner);
    return cubes / 3 * 2 * std::sin((angles_[band + 1] + angles_[band]) / 2) *
           std::sin((angles_[band + 1] - angles_[band]) / 2);
  }

  Vec3 meridian_center(double radius, std::int32_t band) const override {
    const Bearing polar = bearing_at((angles_[band] + angles_[band + 1]) / 2);
    return {radius * polar.y, 0, radius * polar.x};
  }

  std::vector<double> angles_;
  Buffer<Cones::Edge> edges_;
  Buffer<double> walls_;
};

// Cells in (R, z, phi): the bands lie between planes.
class CylindricalGrid final : public CurvedGrid<Planes> {
 public:
  CylindricalGrid(const Array& r_edges, const Array& z_edges, const Array* phi_edges)
      : CurvedGrid(GridForm::kCylindrical, GridPart::kZEdges, {&r_edges, &z_edges, phi_edges}) {
    std::vector<double> radii = checked_radii(r_edges);
    std::vector<double> heights = checked_edges(z_edges);
    const Frame local =
        Frame::around({{-radii.back(), 0, heights.front()}, {radii.back(), 0, heights.back()}});
    make_local(radii, r_edges, 0, local.unit);
    make_local(heights, z_edges, local.origin.z, local.unit);
    walls_ = walls_around(heights, -kInfinity);
    const Planes planes{{walls_.data(), static_cast<std::int32_t>(heights.size() - 1)}};
    revolve(GridKind::kCylindrical, local, radii, planes,
            {{radii.front(), 0, heights.front()}, {radii.back(), 0, heights.back()}}, phi_edges);
  }

 private:
  double volume_per_radian(double inner, double outer, std::int32_t band) const override {
    return (outer - inner) * (outer + inner) / 2 * (walls_[band + 2] - walls_[band + 1]);
  }

  Vec3 meridian_center(double radius, std::int32_t band) const override {
    return {radius, 0, (walls_[band + 1] + walls_[band + 2]) / 2};
  }

  Buffer<double> walls_;
};

}  // namespace

std::shared_ptr<const Grid> make_spherical_grid(const Array& r_edges, const Array* theta_edges,
                                                const Array* phi_edges) {
  return std::make_shared<const SphericalGrid>(r_edges, theta_edges, phi_edges);
}

std::shared_ptr<const Grid> make_cylindrical_grid(const Array& r_edges, const Array& z_edges,
                                                  const Array* phi_edges) {
  return std::make_shared<const CylindricalGrid>(r_edges, z_edges, phi_edges);
}

}  // namespace amplux
