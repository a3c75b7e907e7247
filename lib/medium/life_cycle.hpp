// How a photon packet loses weight to absorption (Baes, Camps & Matsumoto 2022).
#pragma once

namespace amplux {

enum class LifeCycle {
  kExplicit,  // flights end at a scattering optical depth, and the weight falls as exp(-tau_abs)
  kSplit,     // flights end at an extinction optical depth, and the weight is times the albedo
  kAnalog,    // as kSplit, but the packet survives whole with the probability of the albedo
};

}  // namespace amplux
