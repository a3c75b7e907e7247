// Keeps the host's floating-point mode and ours apart.
#pragma once

#include <cfenv>

namespace amplux {

// Puts this thread in a mode, by default IEEE's without traps, and restores the old mode and its
// flags afterwards. Lanes compute both sides of every choice, so they raise flags in normal use.
class ScopedFloatMode {
 public:
  explicit ScopedFloatMode(const std::fenv_t* mode = FE_DFL_ENV) {
    std::fegetenv(&saved_);
    std::fesetenv(mode);
  }
  ~ScopedFloatMode() { std::fesetenv(&saved_); }
  ScopedFloatMode(const ScopedFloatMode&) = delete;
  ScopedFloatMode& operator=(const ScopedFloatMode&) = delete;

  const std::fenv_t& saved() const { return saved_; }

 private:
  std::fenv_t saved_{};
};

}  // namespace amplux
