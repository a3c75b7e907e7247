// Keeps the calling program's floating-point mode apart from that of Amplux.
#pragma once

#include <cfenv>

namespace amplux {

// Puts this thread in a floating-point mode, by default IEEE's without traps, and restores the old
// mode and its flags afterwards. Vector code computes both sides of every choice, so it raises
// flags in normal use.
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
