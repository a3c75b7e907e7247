// Every tally of a result, by a key, whether the result was made here or loaded from a file.
#pragma once

#include <cstdint>
#include <functional>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "io/hdf5/restart_data.hpp"
#include "result/cell_fields.hpp"

namespace amplux {

// Those of amplux_tally come first, in its order.
enum class TallyKind {
  kMeanIntensity,
  kFlux,
  kAbsorbed,
  kBudgetAbsorbed,
  kBudgetEscaped,
  kHeating,
  kForce,
  kEscapedSpectrum,
  kDustTemperature,
  kSaturation,
  kImage,
  kSed,
  kOfMolecule
};

struct TallyKey {
  TallyKind kind;
  std::int32_t index = 0;  // of a camera, or of a kind of molecule
  Result::ImageSelector light{};
  MoleculeTally of_molecule{};

  std::optional<Field> field() const;
  // Its group in a file.
  std::string path() const;
};

// The axes of a tally are those in front, then any of the cells, then any of a vector.
struct TallyForm {
  Shape front;
  bool by_cell = false;
  int components = 0;
  std::string axes{}, unit{};

  Shape bins(const Shape& cells) const;
  Shape shape(const Shape& cells) const;
};

struct Tally {
  bool trusted;
  std::function<Estimate(std::int64_t)> at;  // by element in C order, with this rank's cells
};

// What a loaded result has in place of sums. An empty array stands for zeros.
struct Saved {
  struct Estimates {
    std::vector<double> value, error, vov;
    bool trusted = false;
  };
  std::map<std::string, Estimates> tallies;  // by path
  RestartData sums;
};

// Those that go with the result's cameras and molecules, and all that it may or may not have.
std::vector<TallyKey> keys_of(const Result& result);
bool has_tally(const Result& result, const TallyKey& key);
TallyForm form_of(const Result& result, const TallyKey& key);
// Of a tally that it has. The result must outlive it.
Tally tally_of(const Result& result, const TallyKey& key);

}  // namespace amplux
