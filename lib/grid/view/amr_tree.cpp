// The tree is an octree whose splits move to where the bricks have faces, so it follows any root
// layout and any ratio of refinement. Where no plane near a node's middle runs between all its
// bricks, as among patches, one plane cuts some, and those go to both sides.
#include "grid/view/amr_tree.hpp"

#include <algorithm>
#include <array>

#include "exec/parallel.hpp"

namespace amplux {
namespace {

using Faces = std::array<std::int32_t, 6>;  // a box, as indices into the table of planes
using Splits = std::array<std::int32_t, 3>;
constexpr std::int32_t kNoSplit = -1;
constexpr Splits kNoSplits{kNoSplit, kNoSplit, kNoSplit};

// A brick while the tree is built.
struct Item {
  Faces faces;
  std::int32_t brick;
};

// The bricks that reach into one node.
struct Items {
  Item *first, *last;

  Item* begin() const { return first; }
  Item* end() const { return last; }
};

// The bricks that a plane cuts, and how far they reach.
struct Cut {
  std::int32_t count, lower, upper;
};

Cut cut_by(Items items, int face, std::int32_t plane) {
  Cut cut{0, plane, plane};
  for (const Item& item : items) {
    if (((item.faces[face] - plane) & (plane - item.faces[face + 1])) >= 0) continue;
    cut = {cut.count + 1, std::min(cut.lower, item.faces[face]),
           std::max(cut.upper, item.faces[face + 1])};
  }
  return cut;
}

// Builds the tree recursively. A `box` is a node's, and `face` is twice an axis.
class Builder {
 public:
  Builder(const double* planes, BrickTree& tree) : planes_(planes), tree_(tree) {}

  TreeLink build(Items items, const Faces& box) {
    if (tree_.overlap) return kOutside;
    if (items.first == items.last) {
      if (!tree_.gap) tree_.gap = box_between(planes_, box.data());
      return kOutside;
    }
    if (items.last - items.first == 1 && items.first->faces == box) return items.first->brick;
    Splits splits{free_plane(items, box, 0), free_plane(items, box, 2), free_plane(items, box, 4)};
    if (splits == kNoSplits) splits = least_cutting_plane(items, box);
    if (splits == kNoSplits) return sole_brick(items);

    const auto node = static_cast<std::int32_t>(tree_.nodes.size());
    cancellation_point(node, 1024);
    tree_.nodes.emplace_back();
    for (int axis = 0; axis < 3; ++axis) {
      double& split = tree_.nodes[node].split[axis];
      split = kInfinity;
      if (splits[axis] != kNoSplit) split = planes_[splits[axis]];
    }
    divide(items, box, splits, node, 0, 0);
    return link_to_node(node);
  }

 private:
  // From 0 for a plane in the middle of the box to 1 for one on its face.
  double off_center(const Faces& box, int face, std::int32_t plane) const {
    const double below = planes_[plane] - planes_[box[face]];
    const double above = planes_[box[face + 1]] - planes_[plane];
    return std::fabs(above - below) / (above + below);
  }

  // A plane near the middle that cuts no brick. One far from it would make the tree deep.
  std::int32_t free_plane(Items items, const Faces& box, int face) const {
    constexpr double kFarthest = 0.75;
    const std::int32_t lower = box[face];
    const std::int32_t upper = box[face + 1];
    if (upper - lower < 2) return kNoSplit;
    const double middle = 0.5 * (planes_[lower] + planes_[upper]);
    auto plane = static_cast<std::int32_t>(
        std::lower_bound(planes_ + lower + 1, planes_ + upper - 1, middle) - planes_);
    if (plane > lower + 1 && middle - planes_[plane - 1] < planes_[plane] - middle) --plane;
    const Cut cut = cut_by(items, face, plane);
    if (cut.count == 0) return plane;
    // Where levels nest, no brick crosses a face of the widest one that was cut.
    plane =
        off_center(box, face, cut.lower) < off_center(box, face, cut.upper) ? cut.lower : cut.upper;
    const bool serves =
        off_center(box, face, plane) <= kFarthest && cut_by(items, face, plane).count == 0;
    return serves ? plane : kNoSplit;
  }

  // Of the three faces nearest to the middle, one for each axis, that which cuts the fewest bricks.
  Splits least_cutting_plane(Items items, const Faces& box) const {
    Splits best = kNoSplits;
    std::int32_t fewest = std::numeric_limits<std::int32_t>::max();
    for (int face = 0; face < 6; face += 2) {
      std::pair<double, std::int32_t> nearest{kInfinity, kNoSplit};
      for (const Item& item : items) {
        for (const std::int32_t plane : {item.faces[face], item.faces[face + 1]}) {
          if (plane <= box[face] || plane >= box[face + 1]) continue;
          nearest = std::min(nearest, {off_center(box, face, plane), plane});
        }
      }
      if (nearest.second == kNoSplit) continue;
      const std::int32_t count = cut_by(items, face, nearest.second).count;
      if (count >= fewest) continue;
      fewest = count;
      best = kNoSplits;
      best[face / 2] = nearest.second;
    }
    return best;
  }

  // The brick of a node that each of the items covers whole. More than one is an overlap.
  TreeLink sole_brick(Items items) {
    if (items.last - items.first > 1) {
      std::sort(items.first, items.last,
                [](const Item& a, const Item& b) { return a.brick < b.brick; });
      tree_.overlap = {items.first[0].brick, items.first[1].brick};
    }
    return items.first->brick;
  }

  // Sorts the items to the sides of the splits from `axis` on, and builds the children.
  void divide(Items items, const Faces& box, const Splits& splits, std::int32_t node, int axis,
              int child) {
    while (axis < 3 && splits[axis] == kNoSplit) ++axis;
    if (axis == 3) {
      const TreeLink link = build(items, box);
      tree_.nodes[node].child[child] = link;
      return;
    }
    const int face = 2 * axis;
    const std::int32_t plane = splits[axis];
    Item* const above = std::partition(items.first, items.last,
                                       [&](const Item& item) { return item.faces[face] < plane; });
    std::vector<Item> shared;
    std::copy_if(items.first, above, std::back_inserter(shared),
                 [&](const Item& item) { return item.faces[face + 1] > plane; });
    Items upper{above, items.last};
    if (!shared.empty()) {
      shared.insert(shared.end(), above, items.last);
      upper = {shared.data(), shared.data() + shared.size()};
    }
    Faces part = box;
    part[face + 1] = plane;
    divide({items.first, above}, part, splits, node, axis + 1, child);
    part = box;
    part[face] = plane;
    divide(upper, part, splits, node, axis + 1, child + (1 << axis));
  }

  const double* planes_;
  BrickTree& tree_;
};

// The link for Brick::beyond. Descends from the root while all that touches the face lies in one
// child.
TreeLink link_beyond(const BrickTree& tree, const double* planes, const Faces& faces, int face) {
  // The lower planes of the first and the last slab that the region spans, along each axis.
  double lower[3];
  double upper[3];
  for (int axis = 0; axis < 3; ++axis) {
    const int low = 2 * axis;
    const bool across = axis == face / 2;
    const std::int32_t first = across ? faces[face] - 1 + face % 2 : faces[low];
    lower[axis] = planes[first];
    upper[axis] = planes[across ? first : faces[low + 1] - 1];
  }
  TreeLink link = tree.root;
  while (link < kOutside) {
    const TreeNode& node = tree.nodes[node_of(link)];
    int first = 0;
    int last = 0;
    for (int axis = 0; axis < 3; ++axis) {
      first += static_cast<int>(lower[axis] >= node.split[axis]) << axis;
      last += static_cast<int>(upper[axis] >= node.split[axis]) << axis;
    }
    if (first != last) break;
    link = node.child[first];
  }
  return link;
}

}  // namespace

BrickTree link_bricks(Brick* bricks, std::int32_t count, const double* planes) {
  AMPLUX_EXPECT(count > 0);
  std::vector<Item> items(count);
  Faces box{};
  std::copy_n(bricks[0].plane, 6, box.begin());
  for (std::int32_t i = 0; i < count; ++i) {
    std::copy_n(bricks[i].plane, 6, items[i].faces.begin());
    items[i].brick = i;
    for (int face = 0; face < 6; face += 2) {
      box[face] = std::min(box[face], bricks[i].plane[face]);
      box[face + 1] = std::max(box[face + 1], bricks[i].plane[face + 1]);
    }
  }
  BrickTree tree;
  tree.root = Builder(planes, tree).build({items.data(), items.data() + count}, box);
  if (tree.overlap || tree.gap) return tree;
  // The items are now in the order of the tree, which keeps the nodes in the cache.
  for_each_range("amplux::link_bricks", count, 0, [&](std::int64_t begin, std::int64_t end) {
    for (const Item& item : Items{items.data() + begin, items.data() + end}) {
      for (int face = 0; face < 6; ++face) {
        bricks[item.brick].beyond[face] =
            item.faces[face] == box[face] ? kOutside : link_beyond(tree, planes, item.faces, face);
      }
    }
  });
  return tree;
}

}  // namespace amplux
