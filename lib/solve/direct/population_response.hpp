// The linear response of unscattered light to the error modes of level populations that were solved
// for. The ratio of that response to the light, from a few rays, is the relative error that a run's
// far more exact estimate of the same light inherits.
#pragma once

#include <vector>

#include "context/run_context.hpp"
#include "context/run_plan.hpp"
#include "source/error_modes.hpp"
#include "tally/images/population_noise.hpp"
#include "transport/history/opacity.hpp"

namespace amplux {

// An amount of light, and its change in each mode.
struct NoisyLight {
  double value = 0;
  ErrorModes modes{};

  void add(const NoisyLight& other, double factor = 1) {
    value += factor * other.value;
    modes.add(other.modes, factor);
  }
  // A response that overflows counts as far beyond what the audit allows.
  double relative_error() const {
    constexpr double kUnknown = 1e3;
    const double ratio = value == 0 ? 0 : modes.error() / std::fabs(value);
    return is_finite(ratio) ? ratio : kUnknown;
  }
};

// The formal solution and its response, in the direction of the light.
class PopulationResponse {
 public:
  explicit PopulationResponse(const RunContext& context);

  // Takes an intensity, in W / (m^2 sr Hz), along a segment at a frequency in the frame of the
  // grid. Molecules add to it only if there is `emitted`, which then gets the integral of their
  // emissivity.
  void cross(const Segment& segment, double frequency, bool with_scattering, RayMemory& memory,
             NoisyLight& light, NoisyLight* emitted) const;

 private:
  SceneView scene_;
  std::vector<const float*> modes_;  // by line, as MolecularGas has them; or null
};

// That of lines of sight: sets `relative` by bin, and returns the sum by camera. Collective.
std::vector<NoisyLight> response_of_sight_lines(const RunContext& context,
                                                const DirectLightPlan& plan,
                                                Buffer<double>& relative);

// For a run of about `histories`. Fails an audit if the noise is too large for a linear response.
// Collective.
PopulationNoise population_noise(const RunContext& context, const DirectLightPlans& plans,
                                 std::int64_t histories);

}  // namespace amplux
