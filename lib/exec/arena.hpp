// Nodes for linked lists inside a kernel, which cannot allocate.
#pragma once

#include <algorithm>
#include <cstdint>
#include <limits>

#include "base/assert.hpp"
#include "base/error.hpp"
#include "exec/buffer.hpp"

namespace amplux {

inline constexpr std::int32_t kNoNode = -1;

// A pool of nodes with a free list. A kernel checks room() before a step, and returns to the host
// for more when it is short. A Node has a member `next`.
template <class Node>
struct Arena {
  Node* nodes = nullptr;
  std::int32_t capacity = 0;
  std::int32_t touched = 0;  // the nodes from here on have never been taken
  std::int32_t live = 0;     // taken and not given back
  std::int32_t first_free = kNoNode;

  AMPLUX_INLINE std::int32_t room() const { return capacity - live; }

  AMPLUX_INLINE std::int32_t take() {
    AMPLUX_EXPECT(room() > 0);
    ++live;
    if (first_free == kNoNode) return touched++;
    const std::int32_t node = first_free;
    first_free = nodes[node].next;
    return node;
  }

  AMPLUX_INLINE void give_back(std::int32_t node) {
    AMPLUX_EXPECT(live > 0 && node >= 0 && node < touched);
    --live;
    nodes[node].next = first_free;
    first_free = node;
  }
};

// If the arena has fewer than `room` free nodes, moves it to a larger `storage`, whose size is a
// power of two, and returns true.
template <class Node>
bool make_room(Arena<Node>& arena, Buffer<Node>& storage, const char* label, std::int64_t room) {
  if (arena.room() >= room) return false;
  std::int64_t capacity = 1;
  while (capacity < arena.live + room + room / 2) capacity *= 2;
  if (capacity > std::numeric_limits<std::int32_t>::max()) {
    throw Error(ErrorCode::kOutOfMemory, text(label, " would need ", capacity, " entries"));
  }
  Buffer<Node> larger(label, capacity);
  std::copy_n(arena.nodes, arena.touched, larger.data());
  storage = std::move(larger);
  arena.nodes = storage.data();
  arena.capacity = static_cast<std::int32_t>(capacity);
  AMPLUX_ENSURE(arena.room() >= room);
  return true;
}

}  // namespace amplux
