// The least column density from a cell to the outside is a shortest path in the graph of
// neighbouring cells. A path also ends where the velocity has changed so much that the light is out
// of resonance.
#include "context/cells/escape_columns.hpp"

#include <algorithm>
#include <array>
#include <limits>
#include <vector>

#include "setup/neighbours.hpp"

namespace amplux {
namespace {

// That change of velocity, in Doppler widths. It is about the widest core that is ever skipped.
constexpr double kChangeOfVelocity = 10;

constexpr float kNoPath = std::numeric_limits<float>::infinity();

// The step from a cell to one neighbour.
struct Edge {
  std::int32_t to;  // kNoCell for the outside
  float own;        // the column from the centre to the wall
  float further;    // and from there to the middle of the next cell
};

// A cell's edges, and its EscapeColumn::most.
struct Node {
  std::array<Edge, kSides> edges;
  float most;
};

Node graph_node(const Model& model, const HydrogenView& hydrogen, const FlowView& flow,
                std::int32_t cell) {
  const Grid& grid = *model.grid;
  Node node{{}, kNoPath};
  node.edges.fill({kNoCell, 0, kNoPath});
  if (grid.volume(cell) == 0) return node;
  const HydrogenCell gas = hydrogen.cells[cell];
  const Vec3 center = grid.center(cell);
  for (int side = 0; side < kSides; ++side) {
    const Neighbour next = neighbour_of(grid, cell, side);
    const bool leaves = next.cell == kNoCell;
    if (leaves && !model.boundaries.is_open(side / 2, side % 2)) continue;
    node.edges[side] = {
        next.cell, static_cast<float>(gas.density * next.wall),
        leaves ? 0 : static_cast<float>(hydrogen.cells[next.cell].density * next.chord / 2)};
    if (gas.density == 0) continue;
    const bool in_gas = !leaves && hydrogen.is_in(next.cell);
    const double distance = in_gas ? next.wall + next.chord / 2 : next.wall;
    const Vec3 there = flow.at(in_gas ? next.cell : cell, center + distance * next.direction);
    const double change = norm(there - flow.at(cell, center)) * gas.inverse_width;
    if (change == 0) continue;
    node.most = static_cast<float>(
        std::min<double>(node.most, gas.density * distance * kChangeOfVelocity / change));
  }
  return node;
}

}  // namespace

Buffer<EscapeColumn> find_escape_columns(const Model& model, const HydrogenView& hydrogen,
                                         const FlowView& flow, int threads) {
  const std::int64_t cells = model.grid->cells();
  const Buffer<Node> nodes("the ways out of the hydrogen", cells);
  for_each_in("amplux::escape_columns", {0, cells}, threads, [&](Range part) {
    for (std::int64_t cell = part.begin; cell < part.end; ++cell) {
      nodes[cell] = graph_node(model, hydrogen, flow, static_cast<std::int32_t>(cell));
    }
  });

  // The columns from the cells' centres. Passes up and down the cells in turn lower them until none
  // changes (Bellman-Ford).
  std::vector<float> columns(cells, kNoPath);
  const auto beyond = [&](const Edge& edge) {
    return edge.further + (edge.to == kNoCell ? 0 : columns[edge.to]);
  };
  for (bool changed = true, rising = true; changed; rising = !rising) {
    changed = false;
    for (std::int64_t i = 0; i < cells; ++i) {
      const std::int64_t cell = rising ? i : cells - 1 - i;
      float least = nodes[cell].most;
      for (const Edge& edge : nodes[cell].edges) least = std::min(least, edge.own + beyond(edge));
      changed = changed || least < columns[cell];
      columns[cell] = least;
    }
  }

  // Thin gas inside thick gas is given no greater column than if it filled the grid.
  const auto size =
      static_cast<float>(norm(model.grid->bounds().upper - model.grid->bounds().lower));
  Buffer<EscapeColumn> escape_columns("the escape columns of the hydrogen", cells);
  for (std::int64_t cell = 0; cell < cells; ++cell) {
    EscapeColumn& escape_column = escape_columns[cell];
    escape_column = {kNoPath, std::min(nodes[cell].most, size * hydrogen.cells[cell].density)};
    for (const Edge& edge : nodes[cell].edges)
      escape_column.beyond = std::min(escape_column.beyond, beyond(edge));
  }
  return escape_columns;
}

}  // namespace amplux
