// The dust temperatures that an iteration assumes.
#pragma once

#include <vector>

#include "solve/dust/partial_diffusion.hpp"

namespace amplux {

// The state of the iteration of Lucy (1999): the heating of each cell and kind, the temperatures at
// which absorbed packets are emitted again, and the tables of ThickCells for those temperatures. An
// entry is a place in Powers. Whatever changes the state is collective.
class TemperatureIterate {
 public:
  // From the mean temperatures that the dust has, or else from the host's heating alone.
  TemperatureIterate(const RunContext& context, const RadiativeEquilibrium& equilibrium,
                     std::function<bool()> cancelled);

  // The assumed heating, with errors of 0.
  Powers powers() const;

  // Sets the heating to (1 - relaxation) times itself plus `relaxation` times the `latest`. At a
  // relaxation of 1, a cell that no packet reached keeps its heating. Optically deep cells whose
  // `mean` heating is noisy take that of partial diffusion instead, and other unsampled cells that
  // of the cells nearby. Those are found again whenever the `batches` in that mean reach a power of
  // two.
  void relax(const Powers& latest, double relaxation, const Tracks& mean, std::int64_t batches);
  // Measures the optical depth from each cell to the outside, which takes a few rays a cell.
  void measure_optical_depths();
  // The same for the thinning alone, which may change within an iteration.
  void measure_thinning();

  // The temperatures that are reported, with partial diffusion where it applies.
  Temperatures conclude(const Tracks& tracks);

  // Whether any cell has a skin, and whether any has an optical_widths() of `least` or more.
  bool has_skins() const { return exposure_.size() > 0; }
  bool has_cells_as_thick_as(double least) const;
  // By cell, ThickCells::optical_width() at these temperatures; it may be 0 where it is below
  // kNegligibleWidth.
  static constexpr double kNegligibleWidth = 0.1;
  NodeBuffer<float> optical_widths(const std::vector<NodeBuffer<float>>& temperatures) const;
  // Whether only diffusing light reaches a cell, and the rough chance that its own light escapes.
  bool is_buried(std::int64_t cell) const { return wall_taus_[cell] > kDiffusionTau; }
  double escape_chance(std::int64_t cell) const;

  // The largest ThickCells::feedback() of any cell.
  double strongest_feedback() const;

  // The kernel's arguments for these temperatures, without tallies.
  KernelArgs args(std::uint64_t streams) const;

 private:
  // Sets an entry's power to that which is emitted at a temperature, or at the kind's limit.
  void assume(std::size_t entry, double temperature);
  bool may_thin() const;
  // Makes the temperatures and the tables that the kernel reads from powers_.
  void publish();
  std::int64_t cell_of(std::size_t entry) const {
    return own_.begin + static_cast<std::int64_t>(entry / kinds_);
  }
  DiffusionRegion region() const {
    return {diffusion_, diffusive_, exposure_, wall_taus_, dark_hole_};
  }
  // By cell of this rank, what one of so many packets adds to T^4 if it gets there, in K^4.
  std::vector<double> one_packet(std::int64_t histories) const;
  double feedback(std::size_t entry, double temperature) const;

  const RunContext& context_;
  const RadiativeEquilibrium& equilibrium_;
  ThickCells thick_{context_};
  FaceCache faces_;
  PartialDiffusion partial_{context_, equilibrium_, thick_, faces_};
  Range own_ = context_.partition.own();
  std::size_t kinds_ = context_.model.dust.size();
  std::vector<double> powers_;              // by entry, in W/kg
  std::vector<NodeBuffer<float>> by_kind_;  // the temperatures of all cells
  Diffusion diffusion_;
  NodeBuffer<float> taus_, wall_taus_;  // these four as ThickCells gives them
  Thinning thinning_;
  double dark_hole_ = 0;
  NodeBuffer<Exposure> exposure_;
  std::vector<bool> diffusive_;  // by cell of this rank; empty without the random walk
  std::vector<bool> diffused_;   // by entry: its power is from diffusion, or from cells nearby
};

}  // namespace amplux
