// The temperatures that an iteration assumes, with all that follows from them for its flights.
#pragma once

#include <vector>

#include "solve/dust/partial_diffusion.hpp"

namespace amplux {

// All that changes it is collective.
class TemperatureIterate {
 public:
  // From the temperatures that the dust has, or else from the host's heating alone.
  TemperatureIterate(const RunContext& context, const RadiativeEquilibrium& balance,
                     std::function<bool()> cancelled);

  // With no errors.
  Powers powers() const;

  // Moves the share `gain` of the way to the `latest` powers. With all of it, a cell that they
  // missed stays as it is. Deep cells whose `mean` is noisy take what diffusion gives,
  // which is found again whenever the `batches` in that mean have doubled.
  void follow(const Powers& latest, double gain, const Powers& mean, std::int64_t batches);
  // Measures how deep each cell lies, which takes a few rays a cell.
  void map_depths();

  // The temperatures that are reported: with diffusion where it serves, and with their true errors.
  Temperatures conclude(const Powers& powers);

  // The most that ThickCells::feedback() is in any cell.
  double strongest_feedback() const;

  // With no tallies.
  KernelArgs args(std::uint64_t streams) const;

 private:
  void publish();
  double feedback(std::size_t entry, double temperature) const;

  const RunContext& context_;
  const RadiativeEquilibrium& balance_;
  ThickCells thick_;
  PartialDiffusion partial_;
  std::size_t kinds_;
  std::vector<double> powers_;
  std::vector<NodeBuffer<float>> by_kind_;
  Diffusion diffusion_;
  NodeBuffer<float> depths_, thinning_;
  std::vector<bool> diffusive_;  // empty if diffusion is switched off
  std::vector<bool> diffused_;   // by entry: its power is from diffusion
};

}  // namespace amplux
