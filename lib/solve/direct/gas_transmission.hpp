// The transmission e^-tau through moving matter and gas, where one ray serves only one frequency.
#pragma once

#include <cstdint>
#include <map>
#include <vector>

#include "context/run_context.hpp"
#include "transport/history/opacity.hpp"

namespace amplux {

// The segments of a ray, up to an open face.
std::vector<Segment> segments_along(const DopplerView& scene, Ray ray, RayMemory& memory);

// A continuous spectrum's share of the luminosity per metre of wavelength, within the sampler's
// group i.
double density_in(const WavelengthGroups& groups, const GroupSampler& sampler, std::int32_t i,
                  double wavelength);

// By band, the share of a point source's luminosity that gets through along `ray`, if its light
// meets the grid, to a camera in `direction`. The integral over frequency resolves every line.
std::map<std::int32_t, double> transmitted_by_gas(const RunContext& context,
                                                  const PointSource& source, Vec3 direction,
                                                  const SourceSite* ray);

}  // namespace amplux
