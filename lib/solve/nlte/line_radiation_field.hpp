// The mean intensity in the lines of one kind of molecule, for given populations of all kinds.
#pragma once

#include <cstdint>
#include <memory>
#include <vector>

#include "context/call_context.hpp"
#include "transport/line_rays/intensity.hpp"
#include "transport/line_rays/line_ray_view.hpp"

namespace amplux::molecular {

// What the parts of one solution share. The model has a medium.
struct Setting : CallContext {
  std::vector<Buffer<double>> populations;  // by kind, as MolecularGas has them
};

class LineRadiationField {
 public:
  // `cells` are those that have the molecule, and each draws `per_cell` rays in a batch. Refuses a
  // line that the other matter has no opacity for.
  LineRadiationField(const Setting& setting, std::int64_t kind,
                     const std::vector<std::int32_t>& cells, std::int64_t per_cell);
  ~LineRadiationField();
  LineRadiationField(const LineRadiationField&) = delete;
  LineRadiationField& operator=(const LineRadiationField&) = delete;

  // It has the opacities of the last trace.
  const LineRayView& scene() const;

  // From now on, the scattered light of some lines comes by way of this table.
  void feed_back(const FeedbackView& table);
  // From now on, half of the rays of each of these cells go to another of them.
  void join(const std::vector<std::int32_t>& cells);
  // Follows the rays of some batches, and shows the host `done` meanwhile. False if it was stopped.
  // Collective.
  bool trace(Range batches, std::int64_t done);
  // What that found in each line of a cell. False if no ray met it.
  bool read(std::int64_t cell, Intensity* by_line) const;
  // All that it found there.
  const double* sums_of(std::int64_t cell) const;

 private:
  class Tracer;
  std::unique_ptr<Tracer> tracer_;
};

}  // namespace amplux::molecular
