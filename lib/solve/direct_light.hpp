// The light that point sources send straight to the cameras: one ray each, with no noise.
#pragma once

#include <cstdint>
#include <unordered_map>
#include <vector>

#include "solve/call.hpp"
#include "source/sources.hpp"

namespace amplux {

// Power per steradian, by bin of the cameras.
using ExactImage = std::unordered_map<std::int32_t, double>;

ExactImage direct_light(const Call& call);

// As [part, ray]: the depth of the grey medium, and then for each kind of dust the length that
// would have its column at the greatest density. One ray so serves every wavelength.
using Columns = std::vector<std::vector<float>>;
Columns measure_columns(const Call& call, const std::vector<Site>& rays, Work& work);

}  // namespace amplux
