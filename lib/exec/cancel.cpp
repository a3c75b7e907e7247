#include "exec/cancel.hpp"

#include <utility>

namespace amplux {
namespace {

constexpr std::chrono::milliseconds kPollInterval{40};

// Its address also tells the threads apart.
thread_local CancelScope* current_scope = nullptr;

}  // namespace

CancelScope::CancelScope(std::function<bool()> wanted)
    : wanted_(std::move(wanted)), thread_(static_cast<const void*>(&current_scope)) {
  current_scope = wanted_ ? this : nullptr;
}

CancelScope::CancelScope(CancelScope* of_loop) { current_scope = of_loop; }

CancelScope::~CancelScope() { current_scope = outer_; }

CancelScope* CancelScope::current() { return current_scope; }

bool CancelScope::is_own_thread() const {
  return thread_ == static_cast<const void*>(&current_scope);
}

bool CancelScope::poll() {
  if (is_own_thread() && !cancelled_ && std::chrono::steady_clock::now() >= next_poll_) {
    cancelled_ = wanted_();
    next_poll_ = std::chrono::steady_clock::now() + kPollInterval;
  }
  return cancelled_;
}

void cancellation_point() {
  if (current_scope != nullptr && current_scope->poll()) throw Cancellation();
}

}  // namespace amplux
