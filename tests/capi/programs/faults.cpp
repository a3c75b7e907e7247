// Commits the fault that it is given the name of, and succeeds unless a sanitizer or a contract
// stops it.
#include <climits>
#include <cstdlib>
#include <cstring>

#include "exec/arena.hpp"

struct Node {
  int next;
};

int main(int argc, char** argv) {
  if (argc != 2) return 0;
  const auto is = [&](const char* fault) { return std::strcmp(argv[1], fault) == 0; };
  if (is("full_arena")) amplux::Arena<Node>().take();
  // Many blocks, since a pointer to the last may linger in a register.
  for (int i = 0; i < 100; ++i) {
    auto* const block = static_cast<int*>(std::calloc(argc, sizeof(int)));
    volatile int value = block[is("overrun") ? argc : 0];
    if (is("overflow")) value = value + INT_MAX - 1 + argc;
    if (!is("leak")) std::free(block);
  }          // NOLINT(clang-analyzer-unix.Malloc)
  return 0;  // NOLINT(clang-analyzer-unix.Malloc)
}
