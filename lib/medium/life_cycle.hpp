// How a photon packet loses weight to absorption (Baes, Camps & Matsumoto 2022).
#pragma once

namespace amplux {

enum class LifeCycle {
  kExplicit,  // flights end at a scattering optical depth; the weight falls as exp(-tau_abs)
  kSplit,     // flights end at an extinction optical depth; the albedo scales the weight
  kAnalog,    // as kSplit, but the packet keeps its weight, and the albedo is its chance to survive
};

}  // namespace amplux
