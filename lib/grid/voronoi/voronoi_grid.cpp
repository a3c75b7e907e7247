#include "grid/voronoi/voronoi_grid.hpp"

#include <cstring>
#include <limits>

#include "grid/input_checks.hpp"
#include "grid/voronoi/voronoi_cutter.hpp"

namespace amplux {
namespace {

constexpr std::int64_t kSitesInChunk = 256;
// About the memory that a cell takes while the grid is built.
constexpr double kBytesForCell = 550;

double least_width(const Frame& frame) {
  return max(kSmallestLocalWidth, kSmallestWidth / frame.unit);
}

Frame checked_frame(const Box& box) {
  check_box(box);
  const Frame frame = Frame::around(box);
  const double least = least_width(frame) * frame.unit;
  for (int axis = 0; axis < 3; ++axis) {
    if (box.size()[axis] >= least) continue;
    refuse("upper[", marked_index(axis), "] is ", box.size()[axis],
           " above lower; expected at least ", least, " in a box this size");
  }
  return frame;
}

std::vector<SiteTree::Site> local_sites(const Array& array, const Box& box, const Frame& frame) {
  const std::vector<Vec3> points = checked_points(array);
  std::vector<SiteTree::Site> sites(points.size());
  for (std::int32_t i = 0; i < array.shape[0]; ++i) {
    for (int axis = 0; axis < 3; ++axis) {
      const double beyond = std::fabs(points[i][axis] - box.nearest(points[i])[axis]);
      if (beyond == 0) continue;
      array.refuse_element(std::int64_t{3} * i + axis,
                           text("a coordinate in the box, from ", box.lower[axis], " to ",
                                box.upper[axis], ", and it is ", beyond, " outside"));
    }
    sites[i] = {frame.to_local(points[i]), i};
  }
  return sites;
}

[[noreturn]] void refuse_pair(const Array& sites, std::int64_t a, std::int64_t b, double least) {
  const auto site = [&](std::int64_t i) {
    return Vec3{sites.at(3 * i), sites.at(3 * i + 1), sites.at(3 * i + 2)};
  };
  const std::string pair = text(sites.name, '[', marked_index(min(a, b)), "] and ", sites.name, '[',
                                marked_index(max(a, b)), ']');
  const Vec3 way = site(a) - site(b);
  const double distance = std::hypot(way.x, way.y, way.z);
  if (distance == 0) refuse(pair, " are both ", site(a), "; expected no site to be repeated");
  refuse(pair, " are ", distance, " apart, at ", site(a), "; expected more than ",
         max(least, distance), " in this box");
}

// Writes the VoronoiRecord of a site at `words`. `offsets` are those of all records, by cell.
void write_record(std::uint32_t* words, const SiteTree& tree, const SiteTree::Site& site,
                  const std::int32_t* neighbours, std::int64_t faces,
                  const std::uint32_t* offsets) {
  std::uint32_t* const columns = words + VoronoiRecord::kHeader;
  double steepest = 0;
  for (std::int64_t face = 0; face < faces; ++face) {
    const SiteTree::Site& other = tree.sites[neighbours[face]];
    const Vec3 n = other.position - site.position;
    const Vec3 q = (2 / dot(n, n)) * n;
    for (int axis = 0; axis < 3; ++axis) {
      columns[axis * faces + face] = bit_cast<std::uint32_t>(static_cast<float>(q[axis]));
    }
    columns[3 * faces + face] = offsets[other.cell];
    steepest = max(steepest, dot(q, q));
  }
  std::memcpy(words + VoronoiRecord::kSite, &site.position, sizeof(Vec3));
  words[VoronoiRecord::kCell] = site.cell;
  words[VoronoiRecord::kFaces] = faces;
  words[VoronoiRecord::kRoundingScale] =
      bit_cast<std::uint32_t>(static_cast<float>(VoronoiRecord::kRounding * std::sqrt(steepest)));
}

}  // namespace

// The neighbours of every site, all in the tree's order.
struct VoronoiGrid::Neighbours {
  std::vector<std::int32_t> counts;              // by site
  std::vector<std::vector<std::int32_t>> lists;  // by chunk of sites
};

VoronoiGrid::VoronoiGrid(const Array& sites, const Box& box) {
  set_shape({count_rows(sites, "site")});
  const Frame local = checked_frame(box);
  require_memory(text("a Voronoi grid of ", cells(), " sites"),
                 kBytesForCell * static_cast<double>(cells()));
  set_space(local, {local.to_local(box.lower), local.to_local(box.upper)});

  const SiteTree tree(local_sites(sites, box, local));
  write_records(tree, cut_cells(tree, sites));
  GridInput& input = new_input(GridForm::kVoronoi);
  input.keep(GridPart::kSites, &sites);
  input.keep(GridPart::kLower, box.lower);
  input.keep(GridPart::kUpper, box.upper);
  splits_ = Buffer<VoronoiSplit>("the tree of the sites", tree.splits);
  leaf_offsets_ = Buffer<std::uint32_t>("the tree of the sites", tree.leaves);
  for (std::int64_t leaf = 0; leaf < tree.leaves; ++leaf) {
    leaf_offsets_[leaf] = offsets_[tree.sites[tree.first(leaf, tree.leaves)].cell];
  }
  cells_ = {bounds(),       records_.data(),      offsets_.data(), hulls_.data(),
            splits_.data(), leaf_offsets_.data(), tree.leaves};
  set_view(GridKind::kVoronoi, cells_);
}

VoronoiGrid::Neighbours VoronoiGrid::cut_cells(const SiteTree& tree, const Array& sites) {
  volumes_ = Buffer<double>("the Voronoi cells' volumes", cells());
  hulls_ = Buffer<VoronoiHull>("the Voronoi cells' hulls", cells());
  Neighbours neighbours;
  neighbours.counts.resize(cells());
  neighbours.lists.resize(1 + cells() / kSitesInChunk);
  const double least = least_width(frame());
  const Vec3 size = bounds().size();
  const double thinnest = min(size.x, min(size.y, size.z));
  const auto cut_chunk = [&](int /*task*/, std::int64_t begin, std::int64_t end) {
    CellCutter cutter(tree, bounds());
    std::vector<std::int32_t>& list = neighbours.lists[begin / kSitesInChunk];
    for (auto site = static_cast<std::int32_t>(begin); site < end; ++site) {
      const std::int32_t cell = tree.sites[site].cell;
      const CellCutter::Nearest nearest = cutter.nearest_to(site);
      if (nearest.distance < least) {
        refuse_pair(sites, cell, tree.sites[nearest.site].cell, least * frame().unit);
      }
      cutter.cut_out(site, nearest.distance);
      // Rounding can flatten a sliver, but every cell holds an octant of this ball.
      const double radius = min(nearest.distance, thinnest) / 2;
      volumes_[cell] = max(cutter.shape().volume(), kPi / 6 * radius * radius * radius);
      hulls_[cell] = cutter.shape().hull();
      neighbours.counts[site] = static_cast<std::int32_t>(cutter.neighbours().size());
      list.insert(list.end(), cutter.neighbours().begin(), cutter.neighbours().end());
    }
    list.shrink_to_fit();
  };
  for_each_chunk("amplux::cut_cells", cells(), kSitesInChunk, host_threads(0), cut_chunk);
  return neighbours;
}

void VoronoiGrid::write_records(const SiteTree& tree, const Neighbours& neighbours) {
  constexpr std::int64_t kWords = VoronoiRecord::kWordsPerOffset;
  constexpr std::int64_t kMostOffsets = std::numeric_limits<std::uint32_t>::max();
  offsets_ = Buffer<std::uint32_t>("the Voronoi cells' offsets", cells());
  std::int64_t offset = 0;
  for (std::int64_t site = 0; site < cells(); ++site) {
    offsets_[tree.sites[site].cell] = static_cast<std::uint32_t>(offset);
    offset += VoronoiRecord::kHeader / kWords + neighbours.counts[site];
  }
  if (offset > kMostOffsets) {
    refuse("a Voronoi grid of ", cells(), " sites is too large; the limit is about ",
           kMostOffsets / 19, " sites");
  }
  records_ = Buffer<std::uint32_t>::zeros("the Voronoi cells' faces",
                                          offset * kWords + VoronoiRecord::kSlots, 0);
  const auto write_chunk = [&](int /*task*/, std::int64_t begin, std::int64_t end) {
    const std::int32_t* list = neighbours.lists[begin / kSitesInChunk].data();
    for (std::int64_t i = begin; i < end; ++i) {
      const SiteTree::Site& site = tree.sites[i];
      write_record(&records_[offsets_[site.cell] * kWords], tree, site, list, neighbours.counts[i],
                   offsets_.data());
      list += neighbours.counts[i];
    }
  };
  for_each_chunk("amplux::write_faces", cells(), kSitesInChunk, host_threads(0), write_chunk);
}

}  // namespace amplux
