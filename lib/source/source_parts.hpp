// The emitters that one source comes to, whatever its spectrum.
#pragma once

#include <vector>

#include "source/emitters.hpp"

namespace amplux {

struct SourceParts {
  double luminosity = 0;
  double entering = 0;  // the share of that which is launched
  std::vector<Emitter> emitters;
  std::vector<double> shares;  // of the launches, by emitter

  void add(const Emitter& emitter, double share) {
    emitters.push_back(emitter);
    shares.push_back(share);
  }
};

SourceParts parts_of(const PointSource& source, const SourceContext& lighting);
SourceParts parts_of(const BeamSource& source, const SourceContext& lighting);
SourceParts parts_of(const DistantSource& source, const SourceContext& lighting);
SourceParts parts_of(const VolumeSource& source, const SourceContext& lighting);

}  // namespace amplux
