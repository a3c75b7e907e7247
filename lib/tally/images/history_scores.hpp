// The pixel scores of unfinished histories. A history, a packet with all its descendants, is one
// statistical sample, so its scores in a bin are summed before they are raised to a power.
#pragma once

#include <algorithm>
#include <cstdint>

#include "exec/arena.hpp"

namespace amplux {

// The sum so far of one history in one bin. It is a node of two linked lists.
struct PixelScore {
  std::int32_t next;  // in its history's list
  std::int32_t next_in_bucket;
  std::uint32_t history;
  std::int32_t bin;
  double direct, scattered;
};

// One worker's hash table, keyed by history and bin. It has as many buckets as nodes.
struct HistoryScores {
  Arena<PixelScore> arena;
  std::int32_t* buckets = nullptr;

  // The entry of a history for a bin. A new one joins the history's list, which starts at `first`.
  AMPLUX_INLINE PixelScore& entry(std::uint32_t history, std::int32_t bin, std::int32_t& first) {
    std::int32_t& head = bucket(history, bin);
    for (std::int32_t node = head; node != kNoNode; node = arena.nodes[node].next_in_bucket) {
      PixelScore& score = arena.nodes[node];
      if (score.bin == bin && score.history == history) return score;
    }
    const std::int32_t node = arena.take();
    arena.nodes[node] = {first, head, history, bin, 0, 0};
    head = first = node;
    return arena.nodes[node];
  }

  // Removes the first entry of a list that is not empty.
  AMPLUX_INLINE PixelScore pop(std::int32_t& first) {
    AMPLUX_EXPECT(first != kNoNode);
    const std::int32_t node = first;
    const PixelScore score = arena.nodes[node];
    std::int32_t* link = &bucket(score.history, score.bin);
    while (*link != node) link = &arena.nodes[*link].next_in_bucket;
    *link = score.next_in_bucket;
    first = score.next;
    arena.give_back(node);
    return score;
  }

  AMPLUX_INLINE std::int32_t& bucket(std::uint32_t history, std::int32_t bin) const {
    const std::uint32_t mixed =
        (history * 0x9E3779B1U + static_cast<std::uint32_t>(bin)) * 0x85EBCA6BU;
    return buckets[(std::uint64_t{mixed} * static_cast<std::uint32_t>(arena.capacity)) >> 32U];
  }
};

// The memory behind a HistoryScores.
class HistoryScoreStorage {
 public:
  // Grows the table, and rehashes it, unless it has `room` free nodes.
  void make_room_in(HistoryScores& scores, std::int64_t room) {
    if (!make_room(scores.arena, nodes_, "the scores of unfinished histories", room)) return;
    const Buffer<std::int32_t> old = std::move(buckets_);
    buckets_ = Buffer<std::int32_t>("the scores of unfinished histories", nodes_.size());
    std::fill(buckets_.begin(), buckets_.end(), kNoNode);
    scores.buckets = buckets_.data();
    for (std::int32_t node : old) {
      while (node != kNoNode) {
        PixelScore& score = nodes_[node];
        std::int32_t& head = scores.bucket(score.history, score.bin);
        node = std::exchange(score.next_in_bucket, std::exchange(head, node));
      }
    }
  }

 private:
  Buffer<PixelScore> nodes_;
  Buffer<std::int32_t> buckets_;
};

}  // namespace amplux
