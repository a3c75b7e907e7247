// Finds the cell of one site after another, by cutting a box with the sites around it.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <vector>

#include "base/error.hpp"
#include "grid/voronoi/voronoi_polyhedron.hpp"
#include "grid/voronoi/voronoi_tree.hpp"

namespace amplux {

// For one thread. Sites are numbered in the tree's order.
class CellCutter {
 public:
  CellCutter(const SiteTree& tree, const Box& box) : tree_(tree), box_(box) {}

  struct Nearest {
    std::int32_t site;  // negative if there is no other
    double distance;
  };

  Nearest nearest_to(std::int32_t site) {
    start_search(site);
    Nearest nearest{-1, kInfinity};
    search([](const Box& /*sites*/) { return true; },
           [&](std::int32_t other, Vec3 n) {
             nearest = {other, norm(n)};
             return 0.0;
           });
    return nearest;
  }

  // Computes a site's cell, into shape() and neighbours(). Vertices are rounded to the size of the
  // box that they were cut from, so a cell starts from a box of about its own size, and then from
  // larger ones while it reaches their faces.
  void cut_out(std::int32_t site, double nearest_distance) {
    constexpr double kGrowth = 256;
    const Vec3 position = tree_.sites[site].position;
    const Box whole{box_.lower - position, box_.upper - position};
    neighbours_.clear();
    double half = nearest_distance;
    for (bool confined = true; confined;) {
      half *= kGrowth;
      const Box part{whole.nearest({-half, -half, -half}), whole.nearest({half, half, half})};
      cut_from(site, part);
      shape_.list_faces(neighbours_);
      std::sort(neighbours_.begin(), neighbours_.end());
      neighbours_.erase(std::unique(neighbours_.begin(), neighbours_.end()), neighbours_.end());
      confined = false;
      while (!neighbours_.empty() && neighbours_.front() < 0) {
        const int wall = -1 - neighbours_.front();
        confined |= half < std::fabs((wall % 2 == 0 ? whole.lower : whole.upper)[wall / 2]);
        neighbours_.erase(neighbours_.begin());
      }
    }
  }

  const Polyhedron& shape() const { return shape_; }
  const std::vector<std::int32_t>& neighbours() const { return neighbours_; }

 private:
  // An entry of the search's heap, which gives the nearest first.
  struct Candidate {
    double distance_squared;
    std::int32_t item;  // a site, or minus a node
    bool operator<(const Candidate& other) const {
      return distance_squared > other.distance_squared;
    }
  };

  void cut_from(std::int32_t site, const Box& part) {
    // Nearly parallel faces can meet in a ragged edge, which a coarser resolution avoids.
    for (const double resolution : {1e-12, 1e-10, 1e-8}) {
      shape_.reset(part, resolution);
      start_search(site);
      search([&](const Box& sites) { return shape_.can_be_cut_from(sites); },
             [&](std::int32_t other, Vec3 n) {
               shape_.cut(n, other);
               return shape_.reach_squared();
             });
      if (shape_.is_accurate()) return;
    }
    refuse("the cell of sites[", marked_index(tree_.sites[site].cell),
           "] is too degenerate to be found in double precision; move that site a little");
  }

  void start_search(std::int32_t site) {
    site_ = site;
    heap_.assign(1, {0, -1});
  }

  // Calls visit(site, offset) on the other sites, nearest first, within the squared distance that
  // it last returned. Skips the nodes whose box is not `wanted`.
  template <class Wanted, class Visit>
  void search(const Wanted& wanted, const Visit& visit) {
    const Vec3 from = tree_.sites[site_].position;
    double reach = kInfinity;
    const auto box_of = [&](std::int32_t node) {
      return Box{tree_.boxes[node].lower - from, tree_.boxes[node].upper - from};
    };
    const auto offer = [&](Vec3 n, std::int32_t item) {
      if (dot(n, n) >= reach) return;
      heap_.push_back({dot(n, n), item});
      std::push_heap(heap_.begin(), heap_.end());
    };
    while (!heap_.empty() && heap_.front().distance_squared < reach) {
      const std::int32_t item = heap_.front().item;
      std::pop_heap(heap_.begin(), heap_.end());
      heap_.pop_back();
      if (item >= 0) {
        reach = visit(item, tree_.sites[item].position - from);
      } else if (!wanted(box_of(-item))) {
        continue;
      } else if (const std::int32_t leaf = -item - tree_.leaves; leaf < 0) {
        for (const std::int32_t child : {-2 * item, -2 * item + 1}) {
          offer(box_of(child).nearest({}), -child);
        }
      } else {
        const std::int64_t end = tree_.first(leaf + 1, tree_.leaves);
        for (std::int64_t i = tree_.first(leaf, tree_.leaves); i < end; ++i) {
          if (i != site_) offer(tree_.sites[i].position - from, static_cast<std::int32_t>(i));
        }
      }
    }
  }

  const SiteTree& tree_;
  Box box_;
  Polyhedron shape_;
  std::int32_t site_ = 0;
  std::vector<Candidate> heap_;
  std::vector<std::int32_t> neighbours_;
};

}  // namespace amplux
