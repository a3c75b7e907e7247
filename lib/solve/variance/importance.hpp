// The maps that a pilot run draws: what counts as a typical weight, and as a faint score.
#pragma once

#include <cstdint>

#include "exec/buffer.hpp"
#include "tally/images/camera.hpp"
#include "tally/images/pixel_tally.hpp"
#include "transport/state/worker.hpp"

namespace amplux {

// The nearest power of sqrt(2). The last bits of a sum depend on the number of threads, and must
// not reach the histories.
double coarsened(double value);

// By region, sum(w^2) / sum(w): the weight of the packets that carry the light there. Roulette
// below a share of it adds at most that share to the variance of the local field. Where few packets
// come it is lowered further, so that splitting adds the share `extra_collisions` to the work.
Buffer<double> typical_weights(const PilotTallies& pilot_tallies, double extra_collisions);

// By camera and zone, the inverse of the score below which a peel-off ray plays roulette.
Buffer<double> inverse_faint_scores(const Cameras& cameras, const PixelTally& pixels,
                                    std::int64_t histories);

// The same with wavelengths, from each camera's sums: by camera, band, and whether dust emitted it.
Buffer<double> inverse_faint_scores_by_band(const Cameras& cameras, const ImageLayout& images,
                                            const PixelTally& sums, std::int64_t histories);

// The variance of one history's scores relative to their squared mean, averaged over the images as
// the paper averages R. A zone that a pilot left dark counts as one with a single score.
double image_variance(const Cameras& cameras, const PixelTally& pixels, std::int64_t histories,
                      const PixelTally& rival, std::int64_t rival_histories);

}  // namespace amplux
