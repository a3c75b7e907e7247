#include "tally/images/pixel_tally.hpp"

#include <utility>

#include "exec/parallel.hpp"
#include "tally/private_copies.hpp"

namespace amplux {
namespace {

double bytes_per_bin(int components) {
  const bool has_error_modes = components == static_cast<int>(ImageParts::kWithDust);
  return static_cast<double>(components * sizeof(Moments) +
                             (has_error_modes ? sizeof(ErrorModes) : 0));
}

}  // namespace

PixelTally::PixelTally(std::int64_t bins, ImageParts parts, int threads)
    : bins_(bins),
      components_(static_cast<int>(parts)),
      moments_(Buffer<Moments>::zeros("the images", bins * components_, threads)),
      error_modes_(Buffer<ErrorModes>::zeros("the images",
                                             parts == ImageParts::kWithDust ? bins : 0, threads)) {}

PixelTally PixelTally::clone(int threads) const {
  PixelTally copy;
  copy.bins_ = bins_;
  copy.components_ = components_;
  copy.moments_ = moments_.clone(threads);
  copy.error_modes_ = error_modes_.clone(threads);
  return copy;
}

Estimate PixelTally::estimate(std::int64_t bin, Component component, std::int64_t histories) const {
  if (empty()) return {};
  AMPLUX_EXPECT(bin >= 0 && bin < bins_);
  const int place =
      components_ == 1 && component == Component::kTotal ? 0 : static_cast<int>(component);
  return place < components_ ? moments_[bin * components_ + place].estimate(histories) : Estimate{};
}

void PixelTally::add_error_modes(std::int64_t bin, double factor, std::int64_t histories,
                                 ErrorModes& to) const {
  if (error_modes_.size() == 0 || histories == 0) return;
  to.add(error_modes_[bin], factor / static_cast<double>(histories));
}

double PixelTally::bytes(std::int64_t bins, ImageParts parts, int workers) {
  const double each = static_cast<double>(bins) * bytes_per_bin(static_cast<int>(parts));
  return each * (1 + private_copies(each, 1, workers));
}

PixelBatch::PixelBatch(const PixelTally& tally, int workers, int threads, Communicator ranks)
    : ranks_(std::move(ranks)) {
  const double each = static_cast<double>(tally.bins_) * bytes_per_bin(tally.components_);
  const int copies = private_copies(each, 1, workers);
  const std::int64_t bins = tally.bins_ * copies;
  moments_ = Buffer<Moments>::zeros("a batch of the images", bins * tally.components_, threads);
  touched_ = Buffer<std::uint8_t>::zeros("a batch of the images", bins, threads);
  if (copies < workers) locks_ = Buffer<std::int32_t>::zeros("the images' locks", bins, threads);
  error_modes_ = Buffer<ErrorModes>::zeros("a batch of the images",
                                           tally.error_modes_.size() * copies, threads);
  sink_ = {moments_.data(),   touched_.data(), locks_.data(),      tally.bins_,
           tally.components_, copies,          error_modes_.data()};
}

void PixelBatch::commit(PixelTally& tally, int workers) {
  const PixelSink sink = sink_;
  Moments* const total = accepted_.local_sums_for(tally.moments_, ranks_);
  ErrorModes* const error_modes = accepted_error_modes_.local_sums_for(tally.error_modes_, ranks_);
  const int tasks = tasks_for(sink.bins, workers);
  run_kernel(
      "amplux::commit_pixels", tasks, KOKKOS_LAMBDA(int task) {
        const std::int64_t end = share_begin(sink.bins, task + 1, tasks);
        for (int copy = 0; copy < sink.copies; ++copy) {
          const PixelSink part = sink.for_worker(copy);
          for (std::int64_t bin = share_begin(sink.bins, task, tasks); bin < end; ++bin) {
            if (part.touched[bin] == 0) continue;
            part.touched[bin] = 0;
            for (std::int64_t i = bin * sink.components; i < (bin + 1) * sink.components; ++i) {
              total[i].add(part.moments[i]);
              part.moments[i] = {};
            }
            if (part.error_modes == nullptr) continue;
            error_modes[bin].add(part.error_modes[bin]);
            part.error_modes[bin] = {};
          }
        }
      });
}

void PixelBatch::settle(PixelTally& tally) {
  accepted_.settle(tally.moments_, ranks_);
  if (error_modes_.size() > 0) accepted_error_modes_.settle(tally.error_modes_, ranks_);
}

}  // namespace amplux
