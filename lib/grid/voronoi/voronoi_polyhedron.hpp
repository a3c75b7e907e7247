// One Voronoi cell while it is cut to shape, in coordinates centred on its site.
//
// Voro++ (Rycroft 2009) does the cutting. Where a vertex lies within its fixed tolerance of a
// plane, or rounding has left the cell not quite convex, it can print, exit or corrupt its tables.
// So it is only given cuts that pass clear of every vertex, and that part the vertices into two
// connected sets. Every vertex then keeps three edges, and none of those paths can be reached.
#pragma once

#include <cstdint>
#include <memory>
#include <vector>

#include "grid/view/voronoi_view.hpp"

namespace voro {
class voronoicell_neighbor;
}

namespace amplux {

// A convex polyhedron, cut by the bisecting planes between its site and others.
class Polyhedron {
 public:
  Polyhedron();
  ~Polyhedron();

  // Starts again from a box. Cuts that are shallower than `resolution` times the distance of the
  // vertices that they would remove are left out.
  void reset(const Box& box, double resolution);
  // Removes the part that is nearer to the site `neighbour`, which lies at `n`.
  void cut(Vec3 n, std::int32_t neighbour);
  // False if some cut had to be moved by much more than the resolution.
  bool is_accurate() const { return accurate_; }

  // The square of the distance beyond which no site can cut.
  double reach_squared() const { return reach_squared_; }
  bool can_be_cut_from(const Box& sites) const;

  // Appends the neighbour of each face. The box's face on side s (0 or 1) of
  // axis a counts as neighbour -1 - (2a + s).
  void list_faces(std::vector<std::int32_t>& neighbours);
  double volume() const;
  VoronoiHull hull() const;

 private:
  // Voro++ keeps twice the coordinates.
  Vec3 doubled(int vertex) const;
  double safe_shift(Vec3 n);
  bool separates(double shift, int lowest_above);
  int count_connected(int from, double shift);
  void make_room_to_remove(int vertices);
  void apply(Vec3 n, double shift, std::int32_t neighbour);

  std::unique_ptr<voro::voronoicell_neighbor> cell_;
  double resolution_ = 0;
  double reach_squared_ = 0;
  bool accurate_ = true;
  std::vector<double> heights_;  // of the vertices above the plane of a cut
  std::vector<char> seen_;
  std::vector<int> queue_;
};

}  // namespace amplux
