// Tests whether the lines of sight of a camera's strata would miss small cells that matter.
#pragma once

#include <cstdint>
#include <vector>

#include "context/run_context.hpp"
#include "solve/direct/cell_importance.hpp"
#include "solve/direct/pixel_division.hpp"

namespace amplux {

// A cell is missed where it covers less than this share of a stratum, and has fewer lines of sight
// than this there in a sample. That is tested at a few of its points.
inline constexpr double kLeastCover = 1.0 / 64;
inline constexpr double kFewestHits = 0.25;
inline constexpr std::int64_t kTestPoints = 8;

// A cell that stands out, as one camera sees it.
class SeenOutlier {
 public:
  SeenOutlier(const Grid& grid, const CameraView& camera, CellImportance::Outlier of);

  // Whether lines of sight would miss some part of the cell.
  bool is_missed(const PixelDivision& division) const;
  // Whether they would miss all of it, in the fewest samples of a run.
  bool is_lost(const PixelDivision& division) const;

  CellImportance::Outlier outlier;
  std::int64_t extra_points = 0;

 private:
  struct Test {
    ImagePoint at;
    double area;  // the cell's volume over its chord here, in pixels
  };
  std::vector<Test> tests_;
  ImageExtent extent_;
};

// Fails an audit if the lines of sight would miss an important one of `seen`, or many small cells
// that emit or amplify.
void audit_missed_cells(const RunContext& context, const Camera& camera,
                        const CellImportance& importance, const std::vector<SeenOutlier>& seen,
                        const PixelDivision& division);

}  // namespace amplux
