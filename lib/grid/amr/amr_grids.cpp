#include "grid/amr/amr_grids.hpp"

#include <algorithm>

#include "base/error.hpp"
#include "grid/amr/amr_mesh.hpp"
#include "grid/input_checks.hpp"
#include "grid/view/amr_view.hpp"

namespace amplux {
namespace {

// The tracer's vectorised rule is used for bricks of at least this many cells, on average. In
// smaller ones, rays would spend most steps waiting at a face.
constexpr std::int64_t kLeastCellsForLanes = 8;

// The grid of any adaptive mesh, as bricks (see amr_tree.hpp).
class AmrGrid final : public Grid {
 public:
  explicit AmrGrid(Mesh mesh) {
    set_shape(mesh.shape);
    const auto count = static_cast<std::int32_t>(mesh.boxes.size());
    uncovered_ = count - mesh.covered;
    const Box whole = box_around(mesh.boxes);
    const Frame local = Frame::around(whole);
    bricks_ = Buffer<Brick>::zeros("the grid's bricks", count, 0);
    planes_ = Buffer<double>("the grid's planes", snap_faces(mesh, whole, local, bricks_.data()));
    mesh.boxes = std::vector<Box>();
    const auto cells_per_brick = static_cast<std::int32_t>(cells() / count);
    for (std::int32_t i = 0; i < count; ++i) {
      bricks_[i].first_cell = mesh.parts.empty() ? i * cells_per_brick : mesh.parts[i].first_cell;
      bricks_[i].layout = mesh.layout(i);
    }
    layouts_ = Buffer<BrickLayout>("the grid's layouts", mesh.layouts);
    brick_by_cell_ = std::move(mesh.brick_by_cell);
    amr_.planes = planes_.data();
    amr_.bricks = bricks_.data();
    amr_.layouts = layouts_.data();
    amr_.brick_by_cell = brick_by_cell_.data();
    amr_.inverse_cells_per_brick = 1.0 / cells_per_brick;
    amr_.single_cells = mesh.parts.empty() && cells_per_brick == 1;
    Box box = box_of(0);
    for (std::int32_t i = 1; i < uncovered_; ++i) box.include(box_of(i));
    set_space(local, box);

    const BrickTree tree = link_bricks(bricks_.data(), uncovered_, planes_.data());
    if (tree.overlap) refuse_overlap(mesh, tree.overlap->first, tree.overlap->second);
    if (tree.gap) refuse_gap(mesh, *tree.gap);
    nodes_ = Buffer<TreeNode>("the grid's tree", tree.nodes);
    amr_.nodes = nodes_.data();
    amr_.root = tree.root;
    if (cells() >= kLeastCellsForLanes * count) make_lane_tables();
    set_view(GridKind::kAmr, amr_);
    new_input(mesh.input.form).parts = std::move(mesh.input.parts);
  }

  double volume(std::int64_t cell) const override {
    const std::int32_t brick = amr_.brick_of(static_cast<std::int32_t>(cell));
    return brick < uncovered_ ? cell_volume(brick) : 0.0;
  }

  Vec3 center(std::int64_t cell) const override {
    return amr_.point_in(static_cast<std::int32_t>(cell), {0.5, 0.5, 0.5});
  }

 private:
  double cell_volume(std::int32_t i) const {
    const Brick& brick = bricks_[i];
    return amr_.cell_width(brick, 0) * amr_.cell_width(brick, 1) * amr_.cell_width(brick, 2);
  }

  Box box_of(std::int32_t i) const { return box_between(planes_.data(), bricks_[i].plane); }

  std::string place(const Box& box) const {
    return box_text({frame().to_user(box.lower), frame().to_user(box.upper)});
  }

  [[noreturn]] void refuse_overlap(const Mesh& mesh, std::int32_t a, std::int32_t b) const {
    if (std::equal(bricks_[a].plane, bricks_[a].plane + 6, bricks_[b].plane)) {
      refuse(mesh.name(b), " repeats ", mesh.name(a), ", ", place(box_of(a)),
             "; expected no overlap");
    }
    refuse(mesh.name(a), ", ", place(box_of(a)), ", overlaps ", mesh.name(b), ", ",
           place(box_of(b)), "; expected no overlap");
  }

  [[noreturn]] void refuse_gap(const Mesh& mesh, const Box& gap) const {
    std::int32_t finest = -1;
    for (std::int32_t i = 0; i < uncovered_; ++i) {
      if (boxes_touch(box_of(i), gap) && (finest < 0 || cell_volume(i) < cell_volume(finest))) {
        finest = i;
      }
    }
    const std::string beside = finest < 0 ? "" : ", beside " + mesh.name(finest);
    for (std::int32_t i = uncovered_; i < bricks_.size(); ++i) {
      if (!box_of(i).contains(0.5 * (gap.lower + gap.upper))) continue;
      refuse("a cell of ", mesh.name(i), " is only partly covered: nothing finer lies ", place(gap),
             beside, "; expected finer patches that end on the faces of coarser cells");
    }
    refuse("there is a gap ", place(gap), beside, "; expected every point of the box ",
           place(bounds()), " to lie in a ", mesh.noun);
  }

  // Whether two bricks that touch across an axis share that whole face and have the same cells.
  // Widths count as equal where single precision does not resolve their difference.
  bool are_twins(const Brick& a, const Brick& b, int across) const {
    constexpr double kEqualWidths = 3e-8;
    for (int face = 0; face < 6; ++face) {
      const int axis = face / 2;
      if (axis != across && a.plane[face] != b.plane[face]) return false;
      if (layouts_[a.layout].cells[axis] != layouts_[b.layout].cells[axis]) return false;
      if (layouts_[a.layout].stride[axis] != layouts_[b.layout].stride[axis]) return false;
    }
    return std::fabs(amr_.cell_width(a, across) / amr_.cell_width(b, across) - 1) < kEqualWidths;
  }

  Passage passage_through(const Brick& brick, int face) const {
    const TreeLink link = brick.beyond[face];
    const int axis = face / 2;
    if (link == kOutside) return {kOutside, 0};
    if (link < kOutside || !are_twins(brick, bricks_[link], axis)) return {Passage::kNoTwin, 0};
    const BrickLayout& layout = layouts_[brick.layout];
    const std::int32_t across = layout.cells[axis] * layout.stride[axis];
    return {link, bricks_[link].first_cell - brick.first_cell + (face % 2 == 0 ? across : -across)};
  }

  void make_lane_tables() {
    spans_ = Buffer<BrickSpans>("the grid's bricks", bricks_.size());
    passages_ = Buffer<Passage>("the grid's bricks", 6 * bricks_.size());
    for (std::int64_t i = 0; i < bricks_.size(); ++i) {
      const Brick& brick = bricks_[i];
      const BrickLayout& layout = layouts_[brick.layout];
      spans_[i].first_cell = brick.first_cell;
      for (int axis = 0; axis < 3; ++axis) {
        const double width = amr_.cell_width(brick, axis);
        spans_[i].axes[axis] = {amr_.lower(brick, axis), amr_.upper(brick, axis), width, 1 / width,
                                layout.cells[axis] - 1,  layout.stride[axis]};
      }
      for (int face = 0; face < 6; ++face) {
        passages_[6 * i + face] =
            i < uncovered_ ? passage_through(brick, face) : Passage{kOutside, 0};
      }
    }
    amr_.spans = spans_.data();
    amr_.passages = passages_.data();
  }

  Buffer<double> planes_;
  Buffer<Brick> bricks_;
  Buffer<BrickLayout> layouts_;
  Buffer<TreeNode> nodes_;
  Buffer<std::int32_t> brick_by_cell_;
  Buffer<BrickSpans> spans_;
  Buffer<Passage> passages_;
  std::int32_t uncovered_ = 0;  // the number of bricks that rays meet, which come first
  AmrView amr_{};
};

Mesh mesh_of_leaves(std::vector<Box> leaves) {
  Mesh mesh{"leaf", {GridForm::kOctree, {}}, {static_cast<std::int64_t>(leaves.size())}};
  mesh.boxes = std::move(leaves);
  mesh.layouts = {layout_of({1, 1, 1}, {1, 1, 1})};
  return mesh;
}

}  // namespace

std::shared_ptr<const Grid> make_mesh_grid(Mesh mesh) {
  return std::make_shared<const AmrGrid>(std::move(mesh));
}

std::shared_ptr<const Grid> make_leaf_grid(std::vector<Box> leaves) {
  Mesh mesh = mesh_of_leaves(std::move(leaves));
  GridInput::Numbers& centers = mesh.input.parts[GridPart::kCenters];
  GridInput::Numbers& widths = mesh.input.parts[GridPart::kWidths];
  centers = widths = {{mesh.shape[0], 3}, std::vector<double>(3 * mesh.boxes.size())};
  for (std::size_t i = 0; i < centers.values.size(); ++i) {
    const Box& leaf = mesh.boxes[i / 3];
    const auto axis = static_cast<int>(i % 3);
    centers.values[i] = 0.5 * (leaf.lower[axis] + leaf.upper[axis]);
    widths.values[i] = leaf.upper[axis] - leaf.lower[axis];
  }
  return make_mesh_grid(std::move(mesh));
}

std::shared_ptr<const Grid> make_block_grid(const Array& lower, const Array& upper,
                                            const std::array<std::int64_t, 3>& cells_per_block) {
  const auto [nx, ny, nz] = cells_per_block;
  if (std::min({nx, ny, nz}) < 1) {
    refuse("cells_per_block is ", shape_text({nx, ny, nz}),
           "; expected at least 1 along each axis");
  }
  const Shape shape{count_rows(lower, "block"), nx, ny, nz};
  require_cell_count(shape);
  Mesh mesh = mesh_of_boxes(GridForm::kBlocks, "block", lower, upper);
  mesh.shape = shape;
  CellCounts cells{};
  std::copy(cells_per_block.begin(), cells_per_block.end(), cells.begin());
  mesh.layouts = {layout_of(cells, cells)};
  mesh.input.keep(GridPart::kCells, {1.0 * cells[0], 1.0 * cells[1], 1.0 * cells[2]});
  return make_mesh_grid(std::move(mesh));
}

std::shared_ptr<const Grid> make_octree_grid(const Array& centers, const Array& widths) {
  const std::int64_t count = count_rows(centers, "leaf");
  const bool cubes = widths.shape == Shape{count};
  if (!cubes && widths.shape != centers.shape) {
    refuse(widths.name, " has shape ", shape_text(widths.shape), "; expected ", shape_text({count}),
           " or ", shape_text(centers.shape));
  }
  std::vector<Box> leaves(count);
  {
    const std::vector<double> middles = checked_coordinates(centers);
    const std::vector<double> sizes = checked_coordinates(widths);
    for (std::int64_t i = 0; i < 3 * count; ++i) {
      const std::int64_t at = cubes ? i / 3 : i;
      if (!(sizes[at] > 0)) widths.refuse_element(at, "a positive width");
      leaves[i / 3].lower[static_cast<int>(i % 3)] = middles[i] - 0.5 * sizes[at];
      leaves[i / 3].upper[static_cast<int>(i % 3)] = middles[i] + 0.5 * sizes[at];
    }
  }
  Mesh mesh = mesh_of_leaves(std::move(leaves));
  mesh.single = fits_floats(centers);
  mesh.input.keep(GridPart::kCenters, &centers);
  mesh.input.keep(GridPart::kWidths, &widths);
  return make_mesh_grid(std::move(mesh));
}

}  // namespace amplux
