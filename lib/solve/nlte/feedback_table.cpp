#include "solve/nlte/feedback_table.hpp"

#include <algorithm>
#include <cmath>

namespace amplux::molecular {
namespace {

// Bins in the narrowest Doppler width. The gain of the middle bin is that of the centre to 0.25%.
constexpr double kBinsPerWidth = 6;
// The table reaches this many Doppler widths beyond the gas's velocities; farther out there is no
// gain.
constexpr double kReach = 3;

// Anderson's method keeps its steps in single precision.
constexpr double kMostLight = 1e30;

// The weight of an entry in the residual, beside a population. Light that moves from one bin to the
// next changes the gain that it meets by far less than this.
constexpr double kWeight = 0.1;
// An entry with a smaller share of its spectrum is left out of the residual.
constexpr double kLeastEntry = 1e-6;

// The most by which two parts of the matter differ in velocity, in m/s.
double spread_of_velocities(const Model& model) {
  const FlowView flow = model.gas.flow.view(false);
  if (flow.axes != Axes::kCartesian) return 2 * model.gas.flow.fastest * kLightSpeed;
  Box range{flow.at(0, {}), flow.at(0, {})};
  for (std::int32_t cell = 0; flow.cells != nullptr && cell < model.grid->cells(); ++cell) {
    const Vec3 velocity = flow.at(cell, {});
    for (int axis = 0; axis < 3; ++axis) {
      range.lower[axis] = std::min(range.lower[axis], velocity[axis]);
      range.upper[axis] = std::max(range.upper[axis], velocity[axis]);
    }
  }
  return norm(range.upper - range.lower) * kLightSpeed;
}

}  // namespace

FeedbackTable::FeedbackTable(const Setting& setting, std::int64_t kind, LineRadiationField& light,
                             const std::vector<std::int32_t>& lines, std::int64_t first)
    : field_(light), first_(first) {
  const char* const label = "the table of a maser's scattered light";
  const Model& model = setting.model;
  const MolecularGas& gas = model.gas.molecules.kinds[kind];
  const LineRayView& scene = light.scene();
  std::vector<std::int32_t> cells;
  model.partition.in_order([&](std::int64_t index) {
    const auto cell = static_cast<std::int32_t>(index);
    const auto scatters = [&](std::int32_t line) {
      return scene.continuum != nullptr && scene.continuum_of(cell, kScatters)[line] > 0;
    };
    if (scene.per_volume[cell] == 0) return;
    if (scene.density[cell] > 0 || std::any_of(lines.begin(), lines.end(), scatters)) {
      cells.push_back(cell);
    }
  });
  const double step = gas.narrowest / kBinsPerWidth;
  const double bins = 2 * std::ceil((spread_of_velocities(model) + kReach * gas.widest) / step) + 1;
  view_.parts = scene.aimed.count + scene.beams.count > 0 ? kTableParts : kInjected;
  // An entry takes about 160 bytes, in the sums of the rays and the vectors of the iteration.
  const double entries =
      bins * view_.parts * static_cast<double>(lines.size() * model.grid->cells());
  require_memory(text(label, ", in ", bins, " bins of velocity,"), 160 * entries);

  lines_ = {label, lines};
  slots_ = {label, std::vector<std::int32_t>(scene.lines, -1)};
  for (std::int32_t slot = 0; slot < lines_.size(); ++slot) slots_[lines_[slot]] = slot;
  cells_ = {label, cells};
  view_.lines = list_of(lines_);
  view_.cells = list_of(cells_);
  view_.slots = slots_.data();
  view_.bins = static_cast<std::int32_t>(bins);
  view_.window = 0.5 * bins * step;
  view_.first_sum = 1 + std::int64_t{kSums} * scene.lines;
  values_ =
      Buffer<double>::zeros(label, model.grid->cells() * view_.row(), setting.options.threads);
  view_.values = values_.data();
  found_.resize(static_cast<std::size_t>(cells_.size() * view_.row()));
  light.feed_back(view_);
}

std::int64_t FeedbackTable::read(const std::vector<double>& changes) {
  AMPLUX_EXPECT(static_cast<std::int64_t>(changes.size()) == lines_.size());
  std::int64_t too_bright = -1;
  std::int64_t entry = 0;
  for (const std::int32_t cell : cells_) {
    const double* const sums = field_.sums_of(cell);
    for (std::int32_t slot = 0; slot < view_.lines.count; ++slot) {
      for (std::int32_t part = 0; part < view_.parts; ++part) {
        const double weight = part == kInjected ? 1 : sums[view_.sums_of_line(slot) + kTableWeight];
        const double* const light = sums + view_.sums_of(slot, static_cast<TablePart>(part));
        for (std::int32_t bin = 0; bin < view_.bins; ++bin, ++entry) {
          double& value = found_[entry] = 0;
          if (light[bin] == 0) continue;
          const double answer = changes[slot] * light[view_.bins + bin] / light[bin];
          value = std::min(light[bin] / weight * std::exp(std::min(answer, 1.0)), kMostLight);
          if (value == kMostLight) too_bright = first_ + entry;
        }
      }
    }
  }
  return too_bright;
}

void FeedbackTable::compare(std::vector<double>& mapped, std::vector<double>& residual,
                            std::vector<Anderson::Term>& terms) const {
  const auto size_of = [&](std::size_t entry) { return std::max(found_[entry], present(entry)); };
  for (std::size_t spectrum = 0; spectrum < found_.size(); spectrum += view_.bins) {
    double total = 0;
    for (std::size_t entry = spectrum; entry < spectrum + view_.bins; ++entry)
      total += size_of(entry);
    for (std::size_t entry = spectrum; entry < spectrum + view_.bins; ++entry) {
      const std::int64_t unknown = first_ + static_cast<std::int64_t>(entry);
      mapped[unknown] = found_[entry];
      residual[unknown] = found_[entry] - present(entry);
      if (size_of(entry) > kLeastEntry * total)
        terms.push_back({unknown, unknown, kWeight / total, 0});
    }
  }
}

void FeedbackTable::advance(const std::vector<double>& correction) {
  for (std::size_t entry = 0; entry < found_.size(); ++entry) {
    const double found = found_[entry];
    present(entry) = clamp(found + correction[first_ + entry], 0.25 * found, 4 * found);
  }
}

void FeedbackTable::restore() {
  for (std::size_t entry = 0; entry < kept_.size(); ++entry) present(entry) = kept_[entry];
}

}  // namespace amplux::molecular
