// The part of the iteration for the level populations that belongs to one kind of molecule.
#pragma once

#include <cstdint>
#include <deque>
#include <optional>
#include <string>
#include <vector>

#include "solve/nlte/feedback_table.hpp"
#include "solve/nlte/molecule_tallies.hpp"
#include "solve/nlte/statistical_equilibrium.hpp"

namespace amplux::molecular {

// One step of accelerated Lambda iteration (Rybicki & Hummer 1991), as a map from the present
// populations to those that balance their light. The unknowns are the populations, by [slot,
// level], and the entries of any feedback table; a slot is a cell's index among those with
// molecules. The unknowns of all kinds form one vector, in which this kind's populations begin at
// `first`.
class SpeciesSolver {
 public:
  // `cells` are those with molecules, and `per_cell` the rays that each draws in a batch.
  SpeciesSolver(const Setting& setting, std::int64_t kind, std::vector<std::int32_t> cells,
                std::int64_t per_cell, std::int64_t first);

  std::int64_t end() const { return first_ + count() * layout_.levels; }

  // Finds the light that the present populations give, and the populations that balance it. False,
  // with nothing changed, if it was stopped. Collective.
  bool balance(Range batches, std::int64_t done);
  // The tallies of the last balance(), as a row of MoleculeTallies for each slot.
  const std::vector<double>& rows() const { return rows_; }
  // The name of a line and cell whose light overflowed in it; or else empty.
  const std::string& overflow() const { return overflow_; }

  // The name of a cell that no ray met in it; or else empty.
  const std::string& unmet() const { return unmet_; }

  // Writes the balanced unknowns and their excess over the present ones, and appends the terms of
  // the norm in which that is measured.
  void compare(std::vector<double>& mapped, std::vector<double>& residual,
               std::vector<Anderson::Term>& terms) const;
  // Sets the unknowns to the balanced ones plus Anderson's `correction`, limited so that they stay
  // positive and no term changes by more than 1.
  void advance(const std::vector<double>& correction);
  // Pairs the cells that amplified in the last balance(), so that rays go between them, if they are
  // over 1.5 times as many as are paired. True if it did, which changes the map.
  bool pair_masers();
  // Aims rays at any small, bright cells. It looks for them only at calls 1, 2, 4, 8 and so on.
  // True if that changes the map.
  bool aim_at_small_cells();
  // The loops of the last balance(): the lines that are amplified in some cell, if anything
  // scatters. And whether any of them is not in the feedback table.
  std::vector<std::int32_t> loops() const;
  bool has_loose_loop() const;
  // Makes a feedback table for the loops and for the lines of the last table, with unknowns from
  // `first` on, and returns their end.
  std::int64_t tabulate(std::int64_t first);
  // keep() saves the table of the last balance(). restore() goes back to that table, and to the
  // populations in some rows.
  void keep() {
    if (feedback_) feedback_->keep();
  }
  void restore(const std::vector<double>& rows);

  // "level 2 of molecule 0 in cell [5]"; empty for an unknown of another kind.
  std::string name_of(std::int64_t unknown) const;

  // From the values and the errors of the rows. Other cells keep what the model has.
  MoleculeTallies tallies(const std::vector<double>& values,
                          const std::vector<double>& errors) const;
  NodeBuffer<double> populations(const std::vector<double>& values) const;
  // As MolecularGas::error_modes, from the same by [slot, level, mode] and a factor on them.
  NodeBuffer<float> error_modes(const std::vector<float>& by_slot, double factor) const;

 private:
  // One thread's solver and scratch. It notes the first [slot, level] with no way down to the
  // lowest level, the first [slot, line] that is too bright, and the first slot that no ray met.
  struct ThreadState {
    StatisticalEquilibrium balance;
    std::vector<Intensity> light;
    std::int64_t stuck, too_bright, unmet;
  };

  std::int64_t count() const { return static_cast<std::int64_t>(cells_.size()); }
  void balance_cells(Range slots, ThreadState& thread, std::vector<double>& rows);
  std::string name_of_line(std::int64_t line, std::int64_t cell) const;
  std::vector<double> changes_of_gain() const;
  void add_terms(std::int64_t slot, std::vector<Anderson::Term>& terms) const;

  const Setting& setting_;
  std::int64_t kind_;
  const MolecularGas& gas_ = setting_.model.gas.molecules.kinds[kind_];
  const Buffer<double>& present_ = setting_.populations[kind_];  // what the rays see
  std::vector<std::int32_t> cells_;
  std::int64_t first_;
  MoleculeTallies layout_{gas_.levels(), gas_.lines(), {}, {}};  // of a row
  Collisions collisions_;
  LineRadiationField field_;
  std::optional<FeedbackTable> feedback_;
  std::vector<LineView> lines_;  // in the user's unit of length
  std::vector<double> rows_;
  std::vector<float> stiffness_;  // of StatisticalEquilibrium, by [slot, line]
  std::string overflow_, unmet_;
  std::uint64_t calls_to_aim_ = 0;
  std::size_t paired_ = 0;  // cells
};

using Rows = std::vector<std::vector<double>>;  // by kind

// The populations of all kinds and cells, from their rows. Collective.
inline std::vector<NodeBuffer<double>> populations_of(const std::deque<SpeciesSolver>& species,
                                                      const Rows& values) {
  std::vector<NodeBuffer<double>> all;
  all.reserve(species.size());
  for (const SpeciesSolver& solver : species) all.push_back(solver.populations(values[all.size()]));
  return all;
}

}  // namespace amplux::molecular
