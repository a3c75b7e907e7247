// The partial diffusion approximation (Min et al. 2009): optically deep cells that few packets
// reached take their temperature from the diffusion equation.
#pragma once

#include <unordered_map>
#include <vector>

#include "solve/dust/radiative_equilibrium.hpp"
#include "solve/dust/sampling.hpp"
#include "solve/dust/thick_cells.hpp"

namespace amplux {

// What an iteration has tallied so far.
struct Tracks {
  Powers heating;
  // SurfaceTally::kSkin by cell of this rank, per history; empty if no cell has a skin.
  std::vector<Estimate> skins{};
  std::int64_t histories = 0;
};

// Where light diffuses, as ThickCells gives it.
struct DiffusionRegion {
  const Diffusion& diffusion;
  const std::vector<bool>& diffusive;
  const NodeBuffer<Exposure>& exposure;
  const NodeBuffer<float>& wall_taus;
  double dark_hole;
};

// A cell whose heating has a larger relative error is left to diffusion.
inline constexpr double kNoisyHeating = 0.1;

// Solves div(4 sigma / (3 chi) grad T^4) = -q by finite volumes, where chi is the Rosseland mean
// extinction and q the power per volume of the host's heating and of the sources. The cells that
// many packets reached are the boundary values. On a lit wall of an opaque cell, the boundary value
// is the radiation that was measured just beneath it: the cell beyond may be far hotter, and the
// cell's own tracks rest on the rare packets that walk to its centre.
class PartialDiffusion {
 public:
  PartialDiffusion(const RunContext& context, const RadiativeEquilibrium& equilibrium,
                   const ThickCells& thick, FaceCache& faces)
      : context_(context), equilibrium_(equilibrium), thick_(thick), faces_(faces) {}

  // Replaces the temperatures of this rank's cells that are diffusive and have a noisy or doubtful
  // heating, and returns those cells. Their errors are those of the boundary values, diffused in
  // the same way. Collective.
  std::vector<std::int64_t> fill(const DiffusionRegion& region, const Tracks& tracks,
                                 const std::vector<Doubt>& doubts, Temperatures& temperatures,
                                 bool with_errors);

 private:
  class Zone;
  struct CellState;

  CellState state_of(std::int32_t cell, const DiffusionRegion& region, const Tracks& tracks,
                     const Doubt& doubt, Temperatures& temperatures) const;
  // The power of the sources within a cell that heats it as if from its centre, in W.
  double source_power(std::int32_t cell, const DiffusionRegion& region) const;
  // By cell, the power of the point sources and beams in it; and that with each weighted by its
  // distance from the wall over that of the centre.
  struct PointPower {
    double all = 0, weighted = 0;
  };
  std::unordered_map<std::int32_t, PointPower> point_powers() const;

  const RunContext& context_;
  const RadiativeEquilibrium& equilibrium_;
  const ThickCells& thick_;
  FaceCache& faces_;
  std::unordered_map<std::int32_t, double> last_;  // the last solution by cell, as the next guess
  std::unordered_map<std::int32_t, PointPower> points_ = point_powers();
};

}  // namespace amplux
