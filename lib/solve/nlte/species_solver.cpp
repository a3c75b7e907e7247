#include "solve/nlte/species_solver.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>
#include <utility>

#include "medium/molecules/molecular_lines.hpp"

namespace amplux::molecular {
namespace {

// The tolerance is relative for a level with a larger share, and absolute below.
constexpr double kLeastShare = 1e-12;

// The most that a correction may change any term of one cell by.
constexpr double kLargestCorrection = 1;

constexpr std::int64_t kNowhere = std::numeric_limits<std::int64_t>::max();

}  // namespace

SpeciesSolver::SpeciesSolver(const Setting& setting, std::int64_t kind,
                             std::vector<std::int32_t> cells, std::int64_t per_cell,
                             std::int64_t first)
    : setting_(setting),
      kind_(kind),
      cells_(std::move(cells)),
      first_(first),
      collisions_(setting.model.gas.molecules, kind, setting.model.partition, setting.log),
      field_(setting, kind, cells_, per_cell) {
  for (const MolecularLine& line : gas_.molecule->lines) {
    lines_.push_back(view_of(gas_, line, setting.model.length_unit));
  }
}

void SpeciesSolver::balance_cells(Range slots, ThreadState& thread, std::vector<double>& rows) {
  auto& [balance, light, stuck, too_bright, unmet] = thread;
  std::vector<LocalOverlap> overlaps;
  for (std::int64_t slot = slots.begin; slot < slots.end; ++slot) {
    const std::int32_t cell = cells_[slot];
    const double* const before = &present_[cell * layout_.levels];
    double* const row = &rows[slot * layout_.row()];
    // Rounding can make a ray miss a tiny cell.
    if (!field_.read(cell, light.data())) {
      std::fill(light.begin(), light.end(), Intensity{0, 1, 0});
      if (field_.scene().per_volume[cell] > 0) unmet = std::min(unmet, slot);
    }
    field_.read_overlaps(cell, light.data(), overlaps);
    const std::int32_t level = balance.solve(cell, light.data(), overlaps, before, row);
    if (level >= 0) stuck = std::min(stuck, slot * layout_.levels + level);
    double* const intensity = row + layout_.start(MoleculeTally::kMeanIntensity);
    double* const absorption = row + layout_.start(MoleculeTally::kAbsorption);
    for (std::int64_t i = 0; i < layout_.lines; ++i) {
      const LineView& line = lines_[i];
      intensity[i] = balance.intensity(i, row) * line.per_photon() *
                     (line.frequency * line.frequency / kLightSpeed);
      absorption[i] = -inversion(*gas_.molecule, i, row) * line.strength * gas_.density[cell] *
                      line.profile(cell, 0, 0);
      stiffness_[slot * layout_.lines + i] = static_cast<float>(balance.stiffness(i));
      if (!(light[i].external <= kTooBright))
        too_bright = std::min(too_bright, slot * layout_.lines + i);
    }
    balance.saturations(row, row + layout_.start(MoleculeTally::kSaturation));
  }
}

bool SpeciesSolver::balance(Range batches, std::int64_t done) {
  if (cells_.empty()) return true;
  if (!field_.trace(batches, done)) return false;
  const Communicator& ranks = setting_.ranks();
  Monitor& monitor = setting_.monitor;
  std::vector<double> rows(static_cast<std::size_t>(count() * layout_.row()));
  stiffness_.assign(static_cast<std::size_t>(count() * layout_.lines), 0);
  const Range own = ranks.share(count());
  const std::int64_t cost = 100 + layout_.levels * layout_.levels * layout_.levels / 30;
  const int tasks = tasks_for(own.size() * cost / 10, host_threads(setting_.options.threads));
  std::vector<ThreadState> threads(
      tasks,
      {{gas_, collisions_}, std::vector<Intensity>(lines_.size()), kNowhere, kNowhere, kNowhere});
  const std::int64_t step = tasks * (1 + 4'000'000 / cost);
  for (std::int64_t first = own.begin; first < own.end && !monitor.poll(done); first += step) {
    const std::int64_t size = std::min(step, own.end - first);
    run_on_host("amplux::balance_levels", tasks, [&](int task) {
      const std::int64_t end = first + share_begin(size, task + 1, tasks);
      balance_cells({first + share_begin(size, task, tasks), end}, threads[task], rows);
    });
  }
  if (monitor.agree(done)) return false;
  std::array found{kNowhere, kNowhere, kNowhere};
  for (const ThreadState& thread : threads) {
    found = {std::min(found[0], thread.stuck), std::min(found[1], thread.too_bright),
             std::min(found[2], thread.unmet)};
  }
  ranks.allreduce(found.data(), 3, [](std::int64_t& a, std::int64_t b) { a = std::min(a, b); });
  if (found[0] != kNowhere) {
    refuse("no collision and no line leads from ", name_of(first_ + found[0]),
           " back to the lowest level, so there is no one steady state; expected a partner with "
           "rates for it, or a file for each species of spin");
  }
  unmet_ = found[2] == kNowhere ? ""
                                : text(molecule_name(kind_), " in cell ",
                                       setting_.model.partition.name_of(cells_[found[2]]));
  overflow_.clear();
  if (found[1] != kNowhere)
    overflow_ = name_of_line(found[1] % layout_.lines, cells_[found[1] / layout_.lines]);
  ranks.allreduce_or(rows.data(), rows.size() * sizeof(double));
  ranks.allreduce_or(stiffness_.data(), stiffness_.size() * sizeof(float));
  rows_ = std::move(rows);
  const std::int64_t full = feedback_ ? feedback_->read(changes_of_gain()) : -1;
  if (full >= 0) overflow_ = name_of_line(feedback_->line_of(full), feedback_->cell_of(full));
  return true;
}

// The relative change of the gain in each line of the table, from the present populations to the
// balanced ones. Each cell is weighted by the power that it adds.
std::vector<double> SpeciesSolver::changes_of_gain() const {
  std::vector<double> changes;
  const LineRayView& scene = field_.scene();
  for (const std::int32_t line : feedback_->lines()) {
    double before = 0;
    double after = 0;
    for (std::int64_t slot = 0; slot < count(); ++slot) {
      if (stiffness_[slot * layout_.lines + line] == 0) continue;
      const std::int32_t cell = cells_[slot];
      const double* const row = &rows_[slot * layout_.row()];
      const double weight = gas_.density[cell] / scene.per_volume[cell] *
                            row[layout_.start(MoleculeTally::kMeanIntensity) + line];
      before += weight * inversion(*gas_.molecule, line, &present_[cell * layout_.levels]);
      after += weight * inversion(*gas_.molecule, line, row);
    }
    changes.push_back(before > 0 ? std::max(after / before - 1, -1.0) : 0);
  }
  return changes;
}

// The terms of one cell: the relative change of each population, of each maser's J, and of T / T_ex
// in each line with h nu < 0.3 k T.
void SpeciesSolver::add_terms(std::int64_t slot, std::vector<Anderson::Term>& terms) const {
  const std::int32_t cell = cells_[slot];
  const double* const now = &present_[cell * layout_.levels];
  const double* const balanced = &rows_[slot * layout_.row()];
  const std::int64_t first = first_ + slot * layout_.levels;
  const auto size_of = [&](std::int64_t level) { return std::max(now[level], balanced[level]); };
  const auto counts = [&](std::int64_t level) { return size_of(level) > 1e-6 * kLeastShare; };
  for (std::int64_t level = 0; level < layout_.levels; ++level) {
    if (!counts(level)) continue;
    terms.push_back({first + level, first + level, 1 / (size_of(level) + kLeastShare), 0});
  }
  const Molecule& molecule = *gas_.molecule;
  for (std::int64_t i = 0; i < layout_.lines; ++i) {
    const MolecularLine& line = molecule.lines[i];
    const double ratio = ratio_of_weights(molecule, i);
    const double excess = inversion(molecule, i, now);
    // A maser's light depends on a small difference of two populations.
    const double stiffness = stiffness_[slot * layout_.lines + i];
    if (stiffness > 0) {
      const double weight = stiffness / excess;
      terms.push_back({first + line.upper, first + line.lower, weight, -ratio * weight});
    }
    // So does the excitation temperature of any line whose photons have much less than k T.
    const double thermal = kPlanck * line.frequency / (kBoltzmann * gas_.temperature[cell]);
    if (thermal < 0.3 && counts(line.upper)) {
      const double weight = 1 / (thermal * size_of(line.upper) + std::fabs(excess) + kLeastShare);
      terms.push_back({first + line.upper, first + line.lower, weight, -ratio * weight});
    }
  }
}

void SpeciesSolver::compare(std::vector<double>& mapped, std::vector<double>& residual,
                            std::vector<Anderson::Term>& terms) const {
  for (std::int64_t slot = 0; slot < count(); ++slot) {
    for (std::int64_t level = 0; level < layout_.levels; ++level) {
      const std::int64_t unknown = first_ + slot * layout_.levels + level;
      mapped[unknown] = rows_[slot * layout_.row() + level];
      residual[unknown] = mapped[unknown] - present_[cells_[slot] * layout_.levels + level];
    }
    add_terms(slot, terms);
  }
  if (feedback_) feedback_->compare(mapped, residual, terms);
}

void SpeciesSolver::advance(const std::vector<double>& correction) {
  std::vector<Anderson::Term> terms;
  for (std::int64_t slot = 0; slot < count(); ++slot) {
    terms.clear();
    add_terms(slot, terms);
    double largest = kLargestCorrection;
    for (const Anderson::Term& term : terms) {
      largest = std::max(largest, std::fabs(term.of(correction)));
    }
    double* const now = &present_[cells_[slot] * layout_.levels];
    double sum = 0;
    for (std::int64_t level = 0; level < layout_.levels; ++level) {
      const double balanced = rows_[slot * layout_.row() + level];
      const double change =
          correction[first_ + slot * layout_.levels + level] * kLargestCorrection / largest;
      sum += now[level] = clamp(balanced + change, 0.25 * balanced, 4 * balanced);
    }
    for (std::int64_t level = 0; level < layout_.levels; ++level) now[level] /= sum;
  }
  if (feedback_) feedback_->advance(correction);
}

bool SpeciesSolver::pair_masers() {
  std::vector<std::int32_t> amplifying;
  for (std::int64_t slot = 0; slot < count(); ++slot) {
    const float* const own = stiffness_.data() + slot * layout_.lines;
    if (std::any_of(own, own + layout_.lines, [](float gain) { return gain > 0; })) {
      amplifying.push_back(cells_[slot]);
    }
  }
  if (2 * amplifying.size() <= 3 * paired_) return false;
  paired_ = amplifying.size();
  field_.pair_cells(amplifying);
  return true;
}

bool SpeciesSolver::aim_at_small_cells() {
  const std::uint64_t earlier = calls_to_aim_++;
  return !cells_.empty() && (earlier & calls_to_aim_) == 0 && field_.aim_at_small_cells();
}

std::vector<std::int32_t> SpeciesSolver::loops() const {
  const LineRayView& scene = field_.scene();
  std::vector<std::int32_t> lines;
  for (std::int32_t line = 0; scene.scatters && !cells_.empty() && line < scene.lines; ++line) {
    bool amplified = false;
    for (std::int32_t cell = 0; !amplified && cell < setting_.model.grid->cells(); ++cell) {
      amplified = scene.absorption[std::int64_t{cell} * scene.lines + line] < 0 ||
                  (scene.continuum != nullptr && scene.continuum_of(cell, kAbsorbs)[line] < 0);
    }
    if (amplified) lines.push_back(line);
  }
  return lines;
}

bool SpeciesSolver::has_loose_loop() const {
  const std::vector<std::int32_t> lines = loops();
  return std::any_of(lines.begin(), lines.end(),
                     [&](std::int32_t line) { return !field_.scene().feedback.has(line); });
}

std::int64_t SpeciesSolver::tabulate(std::int64_t first) {
  std::vector<std::int32_t> lines = loops();
  if (feedback_) lines.insert(lines.end(), feedback_->lines().begin(), feedback_->lines().end());
  std::sort(lines.begin(), lines.end());
  lines.erase(std::unique(lines.begin(), lines.end()), lines.end());
  return lines.empty() ? first : feedback_.emplace(setting_, kind_, field_, lines, first).end();
}

void SpeciesSolver::restore(const std::vector<double>& rows) {
  AMPLUX_EXPECT(static_cast<std::int64_t>(rows.size()) == count() * layout_.row());
  if (feedback_) feedback_->restore();
  for (std::int64_t slot = 0; slot < count(); ++slot) {
    std::copy_n(&rows[slot * layout_.row()], layout_.levels,
                &present_[cells_[slot] * layout_.levels]);
  }
}

std::string SpeciesSolver::name_of_line(std::int64_t line, std::int64_t cell) const {
  return text("line ", marked_index(line), " of ", molecule_name(kind_), " in cell ",
              setting_.model.partition.name_of(cell));
}

std::string SpeciesSolver::name_of(std::int64_t unknown) const {
  if (feedback_ && feedback_->has(unknown)) {
    return "the light of " + name_of_line(feedback_->line_of(unknown), feedback_->cell_of(unknown));
  }
  if (unknown < first_ || unknown >= end()) return "";
  const std::int64_t own = unknown - first_;
  return text("level ", marked_index(own % layout_.levels), " of ", molecule_name(kind_),
              " in cell ", setting_.model.partition.name_of(cells_[own / layout_.levels]));
}

MoleculeTallies SpeciesSolver::tallies(const std::vector<double>& values,
                                       const std::vector<double>& errors) const {
  const Range own = setting_.model.partition.own();
  const std::int64_t row = layout_.row();
  MoleculeTallies all = layout_;
  all.values.resize(static_cast<std::size_t>(own.size() * row));
  all.errors.resize(all.values.size());
  for (std::int64_t cell = own.begin; cell < own.end; ++cell) {
    std::copy_n(&gas_.populations[cell * layout_.levels], layout_.levels,
                &all.values[(cell - own.begin) * row]);
  }
  for (std::int64_t slot = 0; slot < count(); ++slot) {
    const std::int64_t place = cells_[slot] - own.begin;
    if (place < 0 || place >= own.size()) continue;
    std::copy_n(&values[slot * row], row, &all.values[place * row]);
    std::copy_n(&errors[slot * row], row, &all.errors[place * row]);
  }
  return all;
}

NodeBuffer<double> SpeciesSolver::populations(const std::vector<double>& values) const {
  const Communicator& ranks = setting_.ranks();
  NodeBuffer<double> all =
      ranks.build<double>("the populations", present_.size(), [&](double* out, Range part) {
        std::copy_n(gas_.populations.data() + part.begin, part.size(), out + part.begin);
      });
  const Range slots = ranks.node_share(count());
  for (std::int64_t slot = slots.begin; slot < slots.end; ++slot) {
    std::copy_n(&values[slot * layout_.row()], layout_.levels, &all[cells_[slot] * layout_.levels]);
  }
  ranks.barrier();
  return all;
}

NodeBuffer<float> SpeciesSolver::error_modes(const std::vector<float>& by_slot,
                                             double factor) const {
  const Communicator& ranks = setting_.ranks();
  const std::int64_t row = layout_.levels * kErrorModes;
  NodeBuffer<float> all = ranks.zeros<float>(
      "the noise of the populations", present_.size() * kErrorModes, setting_.options.threads);
  const Range slots = ranks.node_share(count());
  for (std::int64_t slot = slots.begin; slot < slots.end; ++slot) {
    for (std::int64_t i = 0; i < row; ++i)
      all[cells_[slot] * row + i] = static_cast<float>(factor * by_slot[slot * row + i]);
  }
  ranks.barrier();
  return all;
}

}  // namespace amplux::molecular
