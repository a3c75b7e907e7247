// A balanced k-d tree of a Voronoi grid's sites, for finding their neighbours.
#pragma once

#include <algorithm>
#include <cstdint>
#include <utility>
#include <vector>

#include "exec/chunks.hpp"
#include "grid/view/voronoi_view.hpp"

namespace amplux {

// Node 1 is the root, node i has the children 2i and 2i + 1, and the last `leaves` are leaves.
struct SiteTree {
  struct Site {
    Vec3 position;
    std::int32_t cell;
  };

  std::vector<Site> sites;  // leaf by leaf
  std::vector<Box> boxes;   // by node, tight around its sites
  std::vector<VoronoiSplit> splits;
  std::int32_t leaves = 1;

  explicit SiteTree(std::vector<Site> unordered) : sites(std::move(unordered)) {
    constexpr std::int64_t kMostInLeaf = 8;
    while (leaves * kMostInLeaf < size()) leaves *= 2;
    boxes.resize(2 * static_cast<std::size_t>(leaves));
    splits.resize(leaves);
    const int tasks = tasks_for(size(), host_threads(0));
    for (std::int64_t nodes = 1; nodes <= leaves; nodes *= 2) {
      for_each_chunk("amplux::sort_sites", nodes, 1 + nodes / 64, tasks,
                     [&](int /*task*/, std::int64_t begin, std::int64_t end) {
                       for (std::int64_t i = begin; i < end; ++i) divide(i, nodes);
                     });
    }
  }

  std::int64_t size() const { return static_cast<std::int64_t>(sites.size()); }
  // The first site of node `i` among the `nodes` nodes at one depth of the tree.
  std::int64_t first(std::int64_t i, std::int64_t nodes) const { return size() * i / nodes; }

 private:
  void divide(std::int64_t i, std::int64_t nodes) {
    const auto begin = sites.begin() + first(i, nodes);
    const auto end = sites.begin() + first(i + 1, nodes);
    AMPLUX_ASSERT(begin < end);
    Box& box = boxes[nodes + i] = {begin->position, begin->position};
    for (auto site = begin; site != end; ++site) box.include({site->position, site->position});
    if (nodes == leaves) return;
    const int axis = box.longest_axis();
    const auto middle = sites.begin() + first(2 * i + 1, 2 * nodes);
    std::nth_element(begin, middle, end, [axis](const Site& a, const Site& b) {
      return a.position[axis] < b.position[axis];
    });
    splits[nodes + i] = {middle->position[axis], axis};
  }
};

}  // namespace amplux
