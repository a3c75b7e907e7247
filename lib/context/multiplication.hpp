// What a power iteration found.
#pragma once

#include "transport/state/source_site.hpp"

namespace amplux {

struct Multiplication {
  enum class Verdict { kSubcritical, kSupercritical, kUndecided, kInterrupted };

  double k = 0;
  double error = 0;
  Verdict verdict = Verdict::kSubcritical;
  SourceSite center{};  // a site in the middle of the last generation
};

}  // namespace amplux
