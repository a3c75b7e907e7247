// Finds the cells that give the molecules much light for their size, and so may lie between the
// isotropic rays.
#pragma once

#include <algorithm>
#include <cmath>
#include <vector>

#include "model/model.hpp"
#include "transport/line_rays/line_ray_view.hpp"

namespace amplux::molecular {

// The list of LineRayView::small_cells. A cell of volume V is in it if its share of the light that
// leaves the cells in some line, or of their cross-section for scattering and gain, is far above
// V^(2/3) / L^2, where L is the grid's longest side. A cell stays in it, so that the rays settle.
class SmallCellList {
 public:
  explicit SmallCellList(const Model& model) : model_(model) {}

  // Judges the cells by the present opacities. True if that changed the list.
  bool update(const LineRayView& scene) {
    const std::vector<double> shares = shares_of(scene);
    const Vec3 size = model_.grid->bounds().upper - model_.grid->bounds().lower;
    const double area = std::pow(std::max({size.x, size.y, size.z}), 2);
    is_listed_.resize(shares.size());
    std::vector<std::int32_t> cells;
    double total = 0;
    double unlisted = 0;
    model_.partition.in_order([&](std::int64_t cell) {
      const double share = shares[cell];
      const bool stands_out = share > kLeastShare &&
                              std::pow(share * area / kContrast, 1.5) * scene.per_volume[cell] > 1;
      if (!stands_out && !is_listed_[cell]) return;
      cells.push_back(static_cast<std::int32_t>(cell));
      total += share;
      if (!is_listed_[cell]) unlisted += share;
    });
    if (unlisted <= kNewShare * total) return false;
    std::vector<SmallCell> list;
    density_ = Buffer<double>::zeros(kLabel, model_.grid->cells(), 1);
    double so_far = 0;
    for (const std::int32_t cell : cells) {
      const double chance = launch_share(shares[cell] / total, static_cast<double>(cells.size()));
      list.push_back({cell, so_far += chance});
      density_[cell] = chance * scene.per_volume[cell];
      is_listed_[cell] = true;
    }
    list_ = {kLabel, list};
    return true;
  }

  bool empty() const { return list_.size() == 0; }

  // Points a view at the list.
  void show(LineRayView& scene) const {
    scene.small_cells = list_of(list_);
    scene.aim_density = density_.data();
  }

  // Whether some cell had a scattering optical depth that matters, in the last update().
  bool scatters_much() const { return scatters_much_; }

 private:
  static constexpr const char* kLabel = "the small, bright cells";
  static constexpr double kContrast = 4;
  static constexpr double kLeastShare = 1e-7;
  // The list is made again when cells that are not in it have this share of what stands out.
  static constexpr double kNewShare = 0.01;
  static constexpr double kLeastScatteringTau = 1e-3;

  // About the share of a cell's own light that leaves it, or the factor by which it is amplified.
  static double leaving(double tau) {
    return tau >= 0 ? 1 / (1 + tau) : std::exp(std::min(-tau, 100.0));
  }

  // Calls visit(2 line, power) and visit(2 line + 1, cross-section) for each line of a cell.
  template <class Visit>
  void measure(const LineRayView& scene, std::int32_t cell, const Visit& visit) {
    if (scene.per_volume[cell] == 0) return;
    const double volume = 1 / scene.per_volume[cell];
    const double length = std::cbrt(volume);
    // Light leaves a flat cell by its short side, and is amplified along its long ones.
    const GridView& grid = scene.navigator.grid;
    const double depth =
        clamp(2 * grid.clearance(cell, grid.point_in(cell, {0.5, 0.5, 0.5})), 0.0, length);
    const auto leaves = [&](double opacity) {
      return leaving(opacity * (opacity > 0 ? depth : length));
    };
    const double peak = scene.density[cell] > 0 ? 1 / (kRootPi * scene.width[cell]) : 0;
    for (std::int32_t line = 0; line < scene.lines; ++line) {
      const auto continuum = [&](Continuum what) {
        return scene.continuum == nullptr ? 0 : scene.continuum_of(cell, what)[line];
      };
      const double absorbs = continuum(kAbsorbs);
      double emissivity = continuum(kEmits);
      for (const LineSource& source : scene.volumes) {
        if (source.shares[cell] == 0) continue;
        emissivity +=
            source.scale * source.shares[cell] / volume * spectra_[index_of(scene, source, line)];
      }
      const std::int64_t entry = std::int64_t{cell} * scene.lines + line;
      double power =
          emissivity * leaves(absorbs) +
          peak * scene.emission[entry] * leaves(absorbs + peak * scene.absorption[entry]);
      if (scene.overlaps != nullptr) {
        for (std::int32_t k = scene.first_overlap[line]; k < scene.first_overlap[line + 1]; ++k) {
          if (scene.overlaps[k].line >= 0) continue;
          const LineView& other = scene.overlaps[k].other;
          const double centre = other.profile(cell, 0, 0);
          power +=
              centre * other.emission(cell) * leaves(absorbs + centre * other.absorption(cell));
        }
      }
      const double scattering = length * continuum(kScatters);
      scatters_much_ = scatters_much_ || scattering > kLeastScatteringTau;
      visit(2 * line, volume * power);
      visit(2 * line + 1,
            length * length * (scattering / (1 + scattering) + std::max(leaves(absorbs) - 1, 0.0)));
    }
  }

  static std::size_t index_of(const LineRayView& scene, const LineSource& source,
                              std::int32_t line) {
    return static_cast<std::size_t>((&source - scene.volumes.items) * scene.lines + line);
  }

  // By cell, the largest of its shares of those measures.
  std::vector<double> shares_of(const LineRayView& scene) {
    spectra_.clear();
    for (const LineSource& source : scene.volumes) {
      for (std::int32_t line = 0; line < scene.lines; ++line)
        spectra_.push_back(
            source.spectrum.mean(line, -source.spectrum.window, source.spectrum.window));
    }
    std::vector<double> totals(2 * static_cast<std::size_t>(scene.lines));
    model_.partition.in_order([&](std::int64_t cell) {
      measure(scene, static_cast<std::int32_t>(cell),
              [&](int which, double amount) { totals[which] += amount; });
    });
    std::vector<double> shares(static_cast<std::size_t>(model_.grid->cells()));
    for (std::int32_t cell = 0; cell < model_.grid->cells(); ++cell) {
      measure(scene, cell, [&](int which, double amount) {
        if (amount > 0) shares[cell] = std::max(shares[cell], amount / totals[which]);
      });
    }
    return shares;
  }

  const Model& model_;
  std::vector<double> spectra_;  // the mean of each volume source's, by [source, line]
  std::vector<bool> is_listed_;  // by cell
  bool scatters_much_ = false;
  Buffer<SmallCell> list_;
  Buffer<double> density_;
};

}  // namespace amplux::molecular
