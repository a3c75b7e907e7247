#include "result/result.hpp"

namespace amplux {

Result Result::clone(int with_threads) const {
  Result copy;
  copy.setup = setup;
  copy.pixels = pixels.clone(with_threads);
  copy.direct = direct.clone(with_threads);
  copy.fields = fields.clone(with_threads);
  copy.totals = totals;
  copy.work = work;
  copy.next_history = next_history;
  copy.abandoned = abandoned;
  copy.seconds = seconds;
  return copy;
}

bool Result::has_sound_sample() const {
  const bool sampled = work.histories >= kFewestSamples || setup->launched == 0;
  return sampled && direct.has_enough_samples() && abandoned == 0 &&
         !totals.top.has_heavy_tail(work.histories);
}

}  // namespace amplux
