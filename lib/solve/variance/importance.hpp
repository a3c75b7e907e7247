// The maps that a pilot run gives: the target weights of the weight windows, and the scores below
// which peel-off rays play roulette.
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

// The target weight of each region, sum(w^2) / sum(w) over its collisions: the weight of the
// packets that carry the light there. Roulette below a share of it adds at most that share to the
// variance of the local field. Where few packets come it is lowered further, so that splitting adds
// the share `extra_collisions` to the work. Empty if no region had enough collisions.
Buffer<double> typical_weights(const PilotTallies& pilot_tallies, double extra_collisions);

// By camera and zone of its image, the inverse of the score below which a peel-off ray plays
// roulette.
Buffer<double> inverse_faint_scores(const Cameras& cameras, const PixelTally& pixels,
                                    std::int64_t histories);

// The same with wavelengths, from each camera's sums: by camera, band, and whether dust emitted it.
Buffer<double> inverse_faint_scores_by_band(const Cameras& cameras, const ImageLayout& images,
                                            const PixelTally& sums, std::int64_t histories);

// The variance of one history's score in a pixel over its squared mean. Its root is averaged over
// the images, as Baes et al. (2022) average R. A zone that is dark in `pixels` but lit in `rival`,
// another pilot run of as many histories, counts as one with a single score.
double image_variance(const Cameras& cameras, const PixelTally& pixels, const PixelTally& rival,
                      std::int64_t histories);

}  // namespace amplux
