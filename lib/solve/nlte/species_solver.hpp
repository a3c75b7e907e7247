// One kind of molecule on its way to statistical equilibrium.
#pragma once

#include <cstdint>
#include <deque>
#include <optional>
#include <string>
#include <vector>

#include "medium/molecules/molecular_view.hpp"
#include "numerics/anderson.hpp"
#include "solve/nlte/feedback_table.hpp"
#include "solve/nlte/molecule_tallies.hpp"
#include "solve/nlte/statistical_equilibrium.hpp"

namespace amplux::molecular {

// The unknowns are the populations, by [cell with molecules, level], and any table of feedback.
// Those of all kinds form one vector, in which this kind's populations begin at `first`.
class SpeciesSolver {
 public:
  // `cells` are those with molecules, and `per_cell` the rays that each draws in a batch.
  SpeciesSolver(const Setting& setting, std::int64_t kind, std::vector<std::int32_t> cells,
                std::int64_t per_cell, std::int64_t first);

  std::int64_t end() const { return first_ + count() * layout_.levels; }

  // Finds the light that the present populations give, and the populations that balance it. False,
  // with nothing changed, if it was stopped. Collective.
  bool balance(Range batches, std::int64_t done);
  // The tallies of the last balance, in a row for each cell with molecules.
  const std::vector<double>& rows() const { return rows_; }
  // A line and a cell in which that had more light than numbers can hold; or else empty.
  const std::string& overflow() const { return overflow_; }

  // Writes the balanced unknowns and how far they are from the present ones, and adds the terms by
  // which that counts.
  void compare(std::vector<double>& image, std::vector<double>& residual,
               std::vector<Anderson::Term>& terms) const;
  // Goes on from the balanced populations, with as much of a correction to the unknowns as is safe.
  void advance(const std::vector<double>& correction);
  // Has rays drawn between the cells that amplified in the last balance, if they are far more than
  // those that have such rays. True if it did, which changes the iteration.
  bool join_masers();
  // The lines that scattering may have fed back in the last balance, and whether any of them is
  // not in the table.
  std::vector<std::int32_t> loops() const;
  bool has_loose_loop() const;
  // Makes a table for those lines and the ones that had one, with unknowns from `first` on, and
  // returns their end.
  std::int64_t tabulate(std::int64_t first);
  // Notes the table of the last balance, and goes back to that and to the populations of some rows.
  void keep();
  void restore(const std::vector<double>& rows);

  // "level 2 of molecule 0 in cell [5]"; empty for an unknown of another kind.
  std::string name_of(std::int64_t unknown) const;

  // From the values and the errors of the rows. Other cells keep what the model has.
  MoleculeTallies tallies(const std::vector<double>& values,
                          const std::vector<double>& errors) const;
  NodeBuffer<double> populations(const std::vector<double>& values) const;

 private:
  // What one thread works with. It notes the first level without a way down, and the first line
  // that is too bright.
  struct Workshop {
    StatisticalEquilibrium balance;
    std::vector<Intensity> light;
    std::int64_t stuck, too_bright;
  };

  std::int64_t count() const { return static_cast<std::int64_t>(cells_.size()); }
  void balance_cells(Range slots, Workshop& shop, std::vector<double>& rows);
  std::string name_of_line(std::int64_t line, std::int64_t cell) const;
  std::vector<double> changes_of_gain() const;
  void add_terms(std::int64_t slot, std::vector<Anderson::Term>& terms) const;

  const Setting& setting_;
  std::int64_t kind_;
  const MolecularGas& gas_;
  const Buffer<double>& present_;
  std::vector<std::int32_t> cells_;
  std::int64_t first_;
  MoleculeTallies layout_;
  Collisions collisions_;
  LineRadiationField light_;
  std::optional<Feedback> feedback_;
  std::vector<LineView> lines_;  // in the user's unit of length
  std::vector<double> rows_;
  std::vector<float>
      stiffness_;  // as StatisticalEquilibrium has it, by [cell with molecules, line]
  std::string overflow_;
  std::size_t joined_ = 0;
};

using Rows = std::vector<std::vector<double>>;  // by kind

// Collective.
inline std::vector<NodeBuffer<double>> populations_of(const std::deque<SpeciesSolver>& states,
                                                      const Rows& values) {
  std::vector<NodeBuffer<double>> all;
  all.reserve(states.size());
  for (const SpeciesSolver& state : states) all.push_back(state.populations(values[all.size()]));
  return all;
}

}  // namespace amplux::molecular
