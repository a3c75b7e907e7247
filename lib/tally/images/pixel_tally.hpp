// The pixels of all cameras, with moments over whole histories.
#pragma once

#include <cstdint>

#include "base/assert.hpp"
#include "exec/buffer.hpp"
#include "source/error_modes.hpp"
#include "tally/moments.hpp"
#include "tally/rank_local_sums.hpp"

namespace amplux {

// The parts of the light in a pixel. kDust is all light that dust has emitted.
enum class Component { kScattered, kDirect, kTotal, kDust };

// Which parts of the light the histories score. Its value is the number of Components that are
// kept.
enum class ImageParts { kScattered = 1, kWithDirect = 3, kWithDust = 4 };

// Where a kernel puts the scores of finished histories.
struct PixelSink {
  Moments* moments = nullptr;       // [copy, bin, component]
  std::uint8_t* touched = nullptr;  // [copy, bin]: whether the batch has scored there
  std::int32_t* locks = nullptr;    // null unless workers share a copy
  std::int64_t bins = 0;
  int components = 1;
  int copies = 1;
  ErrorModes* error_modes = nullptr;  // [copy, bin]; only with the light of dust

  // The part that a worker writes to.
  AMPLUX_INLINE PixelSink for_worker(int worker) const {
    const std::int64_t first = worker % copies * bins;
    return {moments + first * components,
            touched + first,
            locks == nullptr ? nullptr : locks + first,
            bins,
            components,
            1,
            error_modes == nullptr ? nullptr : error_modes + first};
  }

  // Adds the total scores of one finished history. If there are locks, the caller holds that of the
  // bin.
  AMPLUX_INLINE void add(std::int64_t bin, double direct, double scattered, bool from_dust) const {
    AMPLUX_EXPECT(bin >= 0 && bin < bins);
    AMPLUX_EXPECT(!from_dust || components == static_cast<int>(ImageParts::kWithDust));
    Moments* pixel = moments + bin * components;
    touched[bin] = 1;
    if (from_dust) {
      pixel[static_cast<int>(Component::kDust)].add(direct + scattered);
    } else {
      pixel[static_cast<int>(Component::kScattered)].add(scattered);
      if (components == 1) return;
      pixel[static_cast<int>(Component::kDirect)].add(direct);
    }
    pixel[static_cast<int>(Component::kTotal)].add(direct + scattered);
  }
};

// The moments of all finished batches, by bin of an ImageLayout and by Component.
class PixelTally {
 public:
  PixelTally() = default;
  PixelTally(std::int64_t bins, ImageParts parts, int threads);
  PixelTally clone(int threads) const;

  bool empty() const { return bins_ == 0; }
  // The mean score per history.
  Estimate estimate(std::int64_t bin, Component component, std::int64_t histories) const;
  // Adds `factor` times the error modes of a bin's mean score to `to`.
  void add_error_modes(std::int64_t bin, double factor, std::int64_t histories,
                       ErrorModes& to) const;
  // The memory, in bytes, of a tally and its batch.
  static double bytes(std::int64_t bins, ImageParts parts, int workers);

  // Saves or restores it through an archive of io/hdf5/restart_data.hpp.
  template <class Self, class Archive>
  static void serialize(Self& self, Archive archive) {
    archive.number("bins", self.bins_);
    archive.number("components", self.components_);
    archive.items("moments", self.moments_);
    archive.items("deviations", self.error_modes_);
  }

 private:
  friend class PixelBatch;

  std::int64_t bins_ = 0;
  int components_ = 1;
  Buffer<Moments> moments_;
  Buffer<ErrorModes> error_modes_;
};

// The scores of the batch under way, kept apart so that an unfinished batch can be discarded.
class PixelBatch {
 public:
  PixelBatch(const PixelTally& tally, int workers, int threads, Communicator ranks = {});

  const PixelSink& sink() const { return sink_; }
  // Adds the batch to the tally. With several ranks, the tally has it only after settle().
  void commit(PixelTally& tally, int workers);
  // Reduces what all ranks have committed into the tally. Collective.
  void settle(PixelTally& tally);

 private:
  Communicator ranks_;
  RankLocalMoments accepted_;
  RankLocalSums<ErrorModes> accepted_error_modes_;
  Buffer<Moments> moments_;
  Buffer<ErrorModes> error_modes_;
  Buffer<std::uint8_t> touched_;
  Buffer<std::int32_t> locks_;
  PixelSink sink_;
};

}  // namespace amplux
