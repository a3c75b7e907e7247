// The faces of those cells that thick dust needs them for, each found once.
#pragma once

#include <functional>
#include <unordered_map>
#include <utility>
#include <vector>

#include "context/run_context.hpp"
#include "exec/cancel.hpp"
#include "exec/parallel.hpp"
#include "grid/faces.hpp"

namespace amplux {

class FaceCache {
 public:
  // `cancelled` is polled during long steps.
  FaceCache(const RunContext& context, std::function<bool()> cancelled)
      : context_(context), cancelled_(std::move(cancelled)) {}

  // Finds the faces of these cells. False if that was cancelled on any rank. Collective.
  bool find(const std::vector<std::int32_t>& cells) {
    constexpr std::size_t kCellsAtOnce = 1024;
    const int tasks = host_threads(context_.options.threads);
    auto next = cells.begin();
    while (next != cells.end() && !cancelled_()) {
      cancellation_point();
      std::vector<std::pair<std::int32_t, std::vector<Face>*>> missing;
      for (; next != cells.end() && missing.size() < kCellsAtOnce; ++next) {
        const auto [place, fresh] = faces_.try_emplace(*next);
        if (fresh) missing.emplace_back(*next, &place->second);
      }
      run_on_host("amplux::faces", tasks, [&](int task) {
        for (std::size_t i = task; i < missing.size(); i += tasks) {
          *missing[i].second = faces_of(context_.grid, context_.model.boundaries, missing[i].first);
        }
      });
    }
    return !context_.ranks().any(next != cells.end());
  }

  // Those of a cell that find() has had.
  const std::vector<Face>& of(std::int32_t cell) const { return faces_.at(cell); }
  const std::function<bool()>& cancelled() const { return cancelled_; }

 private:
  const RunContext& context_;
  std::function<bool()> cancelled_;
  std::unordered_map<std::int32_t, std::vector<Face>> faces_;
};

}  // namespace amplux
