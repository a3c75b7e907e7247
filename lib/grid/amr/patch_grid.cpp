// Cuts nested patches into bricks, each of which finer patches cover wholly or not at all.
#include <algorithm>
#include <numeric>
#include <utility>

#include "base/error.hpp"
#include "grid/amr/amr_grids.hpp"
#include "grid/amr/amr_mesh.hpp"

namespace amplux {
namespace {

// In Mesh::brick_by_cell, these mark the cells that have no brick yet.
constexpr std::int32_t kUncovered = -1;
constexpr std::int32_t kCovered = -2;

// Cells whose volumes differ by a smaller factor are of one level.
constexpr double kLevelFactor = 1.25;

// The cells of a patch from `lower` up to `upper`.
struct CellRange {
  CellCounts lower, upper;
};

// A user's patch: a box of equal cells. Each `table` below is Mesh::brick_by_cell.
struct MeshPatch {
  Box box;
  CellCounts cells;
  std::int32_t first_cell;

  double width(int axis) const { return (box.upper[axis] - box.lower[axis]) / cells[axis]; }
  double cell_volume() const { return width(0) * width(1) * width(2); }
  double edge(int axis, std::int32_t i) const {
    return i == cells[axis] ? box.upper[axis] : box.lower[axis] + i * width(axis);
  }
  std::int32_t cell(const CellCounts& i) const {
    return first_cell + (i[0] * cells[1] + i[1]) * cells[2] + i[2];
  }

  // Calls visit(first, last) for the rows of a range in the table, until it returns false.
  template <class Visit>
  bool all_rows(const CellRange& range, std::int32_t* table, const Visit& visit) const {
    for (std::int32_t i = range.lower[0]; i < range.upper[0]; ++i) {
      for (std::int32_t j = range.lower[1]; j < range.upper[1]; ++j) {
        std::int32_t* const row = table + cell({i, j, 0});
        if (!visit(row + range.lower[2], row + range.upper[2])) return false;
      }
    }
    return true;
  }

  void fill(const CellRange& range, std::int32_t* table, std::int32_t value) const {
    all_rows(range, table, [&](std::int32_t* first, std::int32_t* last) {
      std::fill(first, last, value);
      return true;
    });
  }

  // The cells that a box reaches into.
  CellRange cells_under(const Box& other) const {
    CellRange range{};
    for (int axis = 0; axis < 3; ++axis) {
      const auto index = [&](double x) {
        return clamp<double>((x - box.lower[axis]) / width(axis), 0, cells[axis]);
      };
      range.lower[axis] = static_cast<std::int32_t>(index(other.lower[axis]));
      range.upper[axis] = static_cast<std::int32_t>(std::ceil(index(other.upper[axis])));
    }
    return range;
  }

  // Grows a range from one cell along z, y and x in turn, over cells with the same mark.
  CellRange range_from(const CellCounts& corner, std::int32_t* table) const {
    const std::int32_t mark = table[cell(corner)];
    const auto is_marked = [&](const std::int32_t* first, const std::int32_t* last) {
      return std::count(first, last, mark) == last - first;
    };
    CellRange range{corner, {corner[0] + 1, corner[1] + 1, corner[2] + 1}};
    for (int axis = 2; axis >= 0; --axis) {
      for (; range.upper[axis] < cells[axis]; ++range.upper[axis]) {
        CellRange layer = range;
        layer.lower[axis] = layer.upper[axis]++;
        if (!all_rows(layer, table, is_marked)) break;
      }
    }
    return range;
  }
};

std::vector<MeshPatch> checked_patches(const std::vector<Box>& boxes, const Array& cells) {
  const auto count = static_cast<std::int64_t>(boxes.size());
  cells.require_shape({count, 3});
  const std::vector<double> counts = read_array(cells, 0);
  double total = 0;
  for (std::int64_t i = 0; i < 3 * count; ++i) {
    if (!(counts[i] >= 1 && is_finite(counts[i]) && counts[i] == std::floor(counts[i]))) {
      cells.refuse_element(i, "a whole number of at least 1");
    }
    if (i % 3 == 2) total += counts[i - 2] * counts[i - 1] * counts[i];
  }
  require_cell_count("the grid of patches", total);
  std::vector<MeshPatch> patches;
  std::int32_t first_cell = 0;
  for (std::int64_t i = 0; i < count; ++i) {
    CellCounts shape{};
    for (int axis = 0; axis < 3; ++axis) {
      shape[axis] = static_cast<std::int32_t>(counts[3 * i + axis]);
    }
    patches.push_back({boxes[i], shape, first_cell});
    first_cell += shape[0] * shape[1] * shape[2];
  }
  return patches;
}

// A hierarchy of bounding boxes. The node of a run of `order_` is stored at the run's middle.
class BoxFinder {
 public:
  explicit BoxFinder(const std::vector<Box>& boxes)
      : boxes_(boxes), order_(boxes.size()), around_(boxes.size()) {
    std::iota(order_.begin(), order_.end(), 0);
    build(0, static_cast<std::int32_t>(boxes.size()));
  }

  std::vector<std::int32_t> touching(const Box& box) const {
    std::vector<std::int32_t> found;
    search(box, 0, static_cast<std::int32_t>(order_.size()), found);
    return found;
  }

 private:
  void build(std::int32_t first, std::int32_t last) {
    if (first == last) return;
    const std::int32_t middle = first + (last - first) / 2;
    const auto center = [&](std::int32_t i) { return boxes_[i].lower + boxes_[i].upper; };
    around_[middle] = boxes_[order_[first]];
    Box centers{center(order_[first]), center(order_[first])};
    for (std::int32_t i = first; i < last; ++i) {
      around_[middle].include(boxes_[order_[i]]);
      centers.include({center(order_[i]), center(order_[i])});
    }
    const int axis = centers.longest_axis();
    std::nth_element(
        order_.begin() + first, order_.begin() + middle, order_.begin() + last,
        [&](std::int32_t a, std::int32_t b) { return center(a)[axis] < center(b)[axis]; });
    build(first, middle);
    build(middle + 1, last);
  }

  void search(const Box& box, std::int32_t first, std::int32_t last,
              std::vector<std::int32_t>& found) const {
    const std::int32_t middle = first + (last - first) / 2;
    if (first == last || !boxes_touch(around_[middle], box)) return;
    if (boxes_touch(boxes_[order_[middle]], box)) found.push_back(order_[middle]);
    search(box, first, middle, found);
    search(box, middle + 1, last, found);
  }

  const std::vector<Box>& boxes_;
  std::vector<std::int32_t> order_;
  std::vector<Box> around_;
};

// Marks the cells that finer patches reach into. A cell that they do not fill is refused later, as
// a gap.
void mark_covered(const std::vector<MeshPatch>& patches, const std::vector<Box>& boxes, bool single,
                  std::int32_t* table) {
  double coarsest = 0;
  for (const MeshPatch& patch : patches) coarsest = std::max(coarsest, patch.cell_volume());
  std::vector<Box> base;
  for (const MeshPatch& patch : patches) {
    if (patch.cell_volume() * kLevelFactor >= coarsest) base.push_back(patch.box);
  }
  const Box whole = box_around(base);
  const SnapTolerance tolerance(whole, single);
  const BoxFinder finder(boxes);
  for (std::int32_t i = 0; i < static_cast<std::int32_t>(patches.size()); ++i) {
    const MeshPatch& patch = patches[i];
    Box core = patch.box;
    for (int axis = 0; axis < 3; ++axis) {
      core.lower[axis] += tolerance.along(axis, patch.width(axis));
      core.upper[axis] -= tolerance.along(axis, patch.width(axis));
    }
    if (!whole.contains(core.lower) || !whole.contains(core.upper)) {
      refuse(part_name("patch", i), " reaches ", box_text(patch.box),
             "; expected it to lie within the coarsest patches, ", box_text(whole));
    }
    for (const std::int32_t j : finder.touching(core)) {
      const MeshPatch& other = patches[j];
      if (other.cell_volume() > patch.cell_volume() * kLevelFactor) {
        other.fill(other.cells_under(core), table, kCovered);
      } else if (j != i && other.cell_volume() * kLevelFactor >= patch.cell_volume()) {
        refuse(part_name("patch", i), ", ", box_text(patch.box), ", overlaps ",
               part_name("patch", j), ", ", box_text(other.box),
               "; expected no overlap between patches of one level");
      }
    }
  }
}

// Makes bricks of all cells with this mark.
void add_bricks(const std::vector<MeshPatch>& patches, std::int32_t mark, Mesh& mesh) {
  std::int32_t* const table = mesh.brick_by_cell.data();
  for (std::int32_t owner = 0; owner < static_cast<std::int32_t>(patches.size()); ++owner) {
    const MeshPatch& patch = patches[owner];
    const CellCounts& shape = patch.cells;
    for (std::int32_t i = 0; i < shape[0] * shape[1] * shape[2]; ++i) {
      if (table[patch.first_cell + i] != mark) continue;
      const CellRange range =
          patch.range_from({i / shape[2] / shape[1], i / shape[2] % shape[1], i % shape[2]}, table);
      patch.fill(range, table, static_cast<std::int32_t>(mesh.boxes.size()));
      Box box;
      CellCounts cells{};
      for (int axis = 0; axis < 3; ++axis) {
        box.lower[axis] = patch.edge(axis, range.lower[axis]);
        box.upper[axis] = patch.edge(axis, range.upper[axis]);
        cells[axis] = range.upper[axis] - range.lower[axis];
      }
      mesh.boxes.push_back(box);
      mesh.layouts.push_back(layout_of(cells, shape));
      mesh.parts.push_back({owner, patch.first_cell + i});
      mesh.covered += mark == kCovered ? 1 : 0;
    }
  }
}

}  // namespace

std::shared_ptr<const Grid> make_patch_grid(const Array& lower, const Array& upper,
                                            const Array& cells) {
  Mesh mesh = mesh_of_boxes(GridForm::kPatches, "patch", lower, upper);
  // The patches make way for the bricks.
  const std::vector<Box> boxes = std::exchange(mesh.boxes, {});
  const std::vector<MeshPatch> patches = checked_patches(boxes, cells);
  const MeshPatch& last = patches.back();
  mesh.shape = {last.cell({last.cells[0], 0, 0})};

  mesh.brick_by_cell = Buffer<std::int32_t>("the bricks of the grid's cells", mesh.shape[0]);
  std::fill(mesh.brick_by_cell.begin(), mesh.brick_by_cell.end(), kUncovered);
  mark_covered(patches, boxes, mesh.single, mesh.brick_by_cell.data());
  add_bricks(patches, kUncovered, mesh);
  add_bricks(patches, kCovered, mesh);

  mesh.input.keep(GridPart::kCells, &cells);
  return make_mesh_grid(std::move(mesh));
}

}  // namespace amplux
