// The tables for dust that is optically thick to its own light: for the modified random walk, for
// thinning and for partial diffusion (docs/dust.md). Whatever makes an array is collective.
#pragma once

#include <vector>

#include "solve/dust/face_cache.hpp"
#include "solve/variance/escape_depth.hpp"

namespace amplux {

// Beyond this optical depth from the outside, light diffuses.
inline constexpr double kDiffusionTau = 5;

// A cell is opaque if its ThickCells::inner_tau() is larger.
inline constexpr double kOpaqueTau = 15;

// The mean opacities with which each cell's own light diffuses, at the present temperatures.
struct Diffusion {
  // chi, per local unit of length, held as a scattering coefficient so that rays can measure it.
  NodeBuffer<Opacity> extinction;
  // For the modified random walk, as Equilibrium has them. Both are empty if no cell can take one.
  NodeBuffer<float> for_walk, planck_opacity;
};

// The optical depth to which the dust above a deep point is thinned. At less, light of long
// wavelengths would leak out of it.
inline constexpr double kThinningTau = 30;

// The tables for thinned flights, as MixtureView and Equilibrium have them. Each may be empty.
struct Thinning {
  NodeBuffer<float> factors, least_upper_limits;
  float least_upper_limit = 1;
};

// Tabulates two Planck means for each kind of dust, on a logarithmic grid of temperatures: that of
// the absorption kappa, and that of the transport mean free path,
//
//   1 / chi = int B / (kappa + (1 - g) sigma) d lambda / int B d lambda.
class ThickCells {
 public:
  explicit ThickCells(const RunContext& context);

  // `exposure` may be empty.
  Diffusion diffusion(const std::vector<NodeBuffer<float>>& temperatures,
                      const NodeBuffer<Exposure>& exposure) const;

  // By cell, the least optical depth in chi from its centre to the outside.
  NodeBuffer<float> taus(const Diffusion& diffusion) const {
    return least_optical_depths(context_, diffusion.extinction, clearance_);
  }

  // Equilibrium::dark_hole.
  double dark_hole(const Diffusion& diffusion) const;
  // The same as taus() from a cell's wall, where packets come in.
  NodeBuffer<float> wall_taus(const Diffusion& diffusion, const NodeBuffer<float>& taus,
                              double dark_hole, FaceCache& faces) const;
  // The optical depth in chi from a cell's centre to its nearest wall.
  double inner_tau(const Diffusion& diffusion, std::int64_t cell) const {
    return diffusion.extinction[cell].scattering * clearance_[cell];
  }
  // The optical depth along a cell's longest side in which light is thermalised, or 0 if that is
  // surely below `least`. It is raised for a thin cell that absorbs much of the sources' light
  // near one place, so that even emission errs by about its square over 8 there too.
  double optical_width(std::int64_t cell, const std::vector<NodeBuffer<float>>& temperatures,
                       double least) const;
  // The length of that side, roughly.
  double width(std::int64_t cell) const;
  // The area of a cell's walls, from a third of it to all.
  double area(std::int64_t cell) const {
    return clearance_[cell] > 0 ? context_.grid.volume(cell) / clearance_[cell] : 0;
  }

  // By cell; empty if none is Exposure::kSkin.
  NodeBuffer<Exposure> exposure(const Diffusion& diffusion,
                                const NodeBuffer<float>& wall_taus) const;

  Thinning thinning(const Diffusion& diffusion, const NodeBuffer<float>& taus,
                    const NodeBuffer<float>& wall_taus) const;

  // By cell of this rank, whether light diffuses there and is neither lost nor gained.
  std::vector<bool> diffusive(const Diffusion& diffusion, const NodeBuffer<float>& wall_taus) const;
  // The Rosseland mean of a cell's transport extinction at any temperature, per local unit of
  // length.
  double rosseland(std::int64_t cell, double temperature) const;

  // The share f of an error in the temperatures that the next iteration keeps, at the optical depth
  // `tau` from the outside.
  double feedback(std::int32_t kind, double temperature, double tau) const;

 private:
  // A place on the temperature grid: the point below, and the fraction of the way to the next.
  struct TemperatureIndex {
    std::int64_t below;
    double beyond;
  };
  struct Means {
    double absorption, free_path;  // in m^2/kg and its inverse
  };

  TemperatureIndex index_of(double temperature) const;
  Means means(std::int32_t kind, TemperatureIndex index) const;
  TemperatureIndex index_in(std::int64_t cell,
                            const std::vector<NodeBuffer<float>>& temperatures) const;
  double rough_extinction(std::int64_t cell, TemperatureIndex index) const;
  double walk_extinction(std::int64_t cell, TemperatureIndex index, double rough) const;
  bool conserves(std::int64_t cell) const;
  double grey_transport(std::int64_t cell) const;

  const RunContext& context_;
  MixtureView dust_ = context_.matter.dust();
  std::int32_t groups_ = context_.params.groups.continuum();
  double lowest_ = kInfinity;  // the first temperature of the grid, in kelvin
  std::int64_t grid_size_ = 0;
  std::vector<float> planck_;    // [temperature, group]: the group's share of B
  std::vector<Means> means_;     // [temperature, kind]
  std::vector<bool> amplifies_;  // by kind
  // By kind, the largest mean absorption opacity for the light of any source, in m^2/kg.
  std::vector<double> source_absorption_;
  NodeBuffer<float> clearance_ = cell_clearances(context_);  // by cell, the clearance at its centre
};

}  // namespace amplux
