// The multiplication factor k: the growth of light from one order of scattering to the next.
#pragma once

#include "transport/state/source_site.hpp"

namespace amplux {

// A value with its standard error.
struct Measurement {
  double value, error;
};

// What a power iteration found of k. There is a steady state only if k < 1.
struct Multiplication {
  enum class Verdict { kSubcritical, kSupercritical, kUndecided, kInterrupted };

  double k = 0;
  double error = 0;
  Verdict verdict = Verdict::kSubcritical;
  SourceSite center{};    // a site amid those of the last generation, to name in a message
  bool is_rough = false;  // it took less work than an estimate for its own sake may
};

}  // namespace amplux
