// What tells whether two results are of one model, in this process or in another.
#pragma once

#include <array>
#include <cstdint>
#include <memory>
#include <mutex>
#include <optional>

#include "model/model.hpp"

namespace amplux {

// A digest of each part of a model that its histories depend on.
inline constexpr std::array kModelParts{"grid",   "boundaries", "length_unit", "wavelengths",
                                        "matter", "sources",    "cameras"};
using Fingerprint = std::array<std::uint64_t, kModelParts.size()>;

// One state of a simulation's model, which its results share. It holds on to the model's arrays
// until its fingerprint is asked for.
class ModelState {
 public:
  // The model has a medium.
  explicit ModelState(const Model& model) : model_(model) {}

  const Fingerprint& fingerprint() const;

 private:
  mutable std::mutex mutex_;
  mutable std::optional<Model> model_;
  mutable Fingerprint fingerprint_{};
};

// The last two states of a simulation. An older state that a result still holds, or one that
// outlives the simulation, is reduced to its fingerprint. So a host that drops each result by the
// end of its next run never pays for a digest, and one that keeps them all does not keep their
// models' arrays.
class RecentStates {
 public:
  RecentStates() = default;
  ~RecentStates();
  RecentStates(const RecentStates&) = delete;
  RecentStates& operator=(const RecentStates&) = delete;

  std::shared_ptr<const ModelState> add(const Model& model);

 private:
  std::weak_ptr<const ModelState> older_, newer_;
};

}  // namespace amplux
