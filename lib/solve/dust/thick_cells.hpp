// What speeds an equilibrium up where dust is thick to its own light. What makes an array is
// collective.
#pragma once

#include <vector>

#include "solve/variance/escape_depth.hpp"

namespace amplux {

// How each cell's own light diffuses, at the present temperatures.
struct Diffusion {
  // The inverse of the Planck mean of the transport mean free path, as a scattering coefficient.
  NodeBuffer<Opacity> extinction;
  // As Equilibrium has them; both are empty if no cell can take a random walk.
  NodeBuffer<float> for_walk, planck_opacity;
};

class ThickCells {
 public:
  explicit ThickCells(const RunContext& context);

  Diffusion diffusion(const std::vector<NodeBuffer<float>>& temperatures) const;

  NodeBuffer<float> depths(const Diffusion& diffusion) const {
    return least_depths(context_, diffusion.extinction, reach_);
  }

  // For MixtureView::thinning. Empty if no cell lies deep.
  NodeBuffer<float> thinning(const Diffusion& diffusion, const NodeBuffer<float>& depths) const;

  // By cell of this rank, whether light diffuses there and is neither lost nor gained.
  std::vector<bool> diffusive(const Diffusion& diffusion, const NodeBuffer<float>& depths) const;
  // Rosseland's mean of a cell's extinction, at any temperature.
  double rosseland(std::int64_t cell, double temperature) const;

  // The share of an error in the temperatures around a cell that the next iteration keeps.
  double feedback(std::int32_t kind, double temperature, double depth) const;

 private:
  // A temperature's place on the ladder.
  struct Rung {
    std::int64_t below;
    double beyond;
  };
  struct Means {
    double absorption, free_path;  // in m^2/kg and its inverse
  };

  Rung rung_of(double temperature) const;
  Means means(std::int32_t kind, Rung rung) const;
  Rung rung_in(std::int64_t cell, const std::vector<NodeBuffer<float>>& temperatures) const;
  double rough_extinction(std::int64_t cell, Rung rung) const;
  double walk_extinction(std::int64_t cell, Rung rung, double rough) const;
  bool conserves(std::int64_t cell) const;
  double grey_transport(std::int64_t cell) const;

  const RunContext& context_;
  MixtureView dust_;
  std::int32_t groups_;
  double lowest_ = kInfinity;
  std::int64_t rungs_ = 0;
  std::vector<float> planck_;    // [rung, group]: the group's share of B
  std::vector<Means> means_;     // [rung, kind]
  std::vector<bool> amplifies_;  // by kind
  NodeBuffer<float> reach_;      // by cell, the clearance at its centre
};

}  // namespace amplux
