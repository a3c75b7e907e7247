// The audits of a run, which look for what its errors cannot show: light that the histories have
// lost, and small features that matter but that too few of them met.
#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "result/result.hpp"
#include "solve/audit/amplified_light.hpp"
#include "solve/audit/illumination.hpp"

namespace amplux {

class Audit {
 public:
  explicit Audit(const RunContext& context) : context_(context) {}

  // Does the slow part of the audits for a run with this policy, unless a stop cuts it short. It
  // comes before the histories, so that a run can end soon after a stop. Collective.
  void prepare(const TransportPolicy& policy);

  // A sentence for each audit that the result fails. Collective.
  std::vector<std::string> failures(const Result& result);
  // The sentence on the first small feature that too few histories met, or an empty one.
  // Collective.
  std::string unsampled_feature(const Result& result);

 private:
  const RunContext& context_;
  std::shared_ptr<const Illuminations> illuminations_;    // null until they have been found
  std::optional<std::vector<AmplifiedLight>> amplified_;  // found when it is first needed
  std::string endless_gain_;  // the sentence of that audit, or an empty one
};

}  // namespace amplux
