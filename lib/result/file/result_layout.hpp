// The attributes of a saved result, in one list for writing and reading. No name here may ever
// change.
#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <string>
#include <utility>

#include "result/result.hpp"

namespace amplux::layout {

inline constexpr const char* kFormat = "amplux result";
inline constexpr std::int64_t kVersion = 2;

// The oldest format that holds a result, so that as many releases as possible can load it. Format 2
// adds the stop "max_iterations".
inline std::int64_t version_for(const Result& result) {
  return result.stop == Stop::kMaxIterations ? 2 : 1;
}

template <class T, std::size_t kCount>
using Labels = std::array<std::pair<T, const char*>, kCount>;

inline constexpr Labels<GridForm, 7> kGridForms{{{GridForm::kCartesian, "cartesian"},
                                                 {GridForm::kSpherical, "spherical"},
                                                 {GridForm::kCylindrical, "cylindrical"},
                                                 {GridForm::kBlocks, "blocks"},
                                                 {GridForm::kPatches, "patches"},
                                                 {GridForm::kOctree, "octree"},
                                                 {GridForm::kVoronoi, "voronoi"}}};

// The attributes that are not plain members of a Result or of its set-up.
struct Counts {
  std::int64_t cameras = 0, molecules = 0, batches = 0;
  std::array<double, 2> multiplication{};
};

// `at(group)` returns the reader or the writer of the attributes of a group of the file.
template <class Self, class Setup, class Numbers, class At>
void list_outcome(Self& result, Setup& setup, Numbers& counts, const At& at) {
  const auto root = at(".");
  root.label("kind", setup.kind,
             Labels<ResultKind, 4>{{{ResultKind::kRun, "run"},
                                    {ResultKind::kDustTemperature, "dust_temperature"},
                                    {ResultKind::kPopulations, "populations"},
                                    {ResultKind::kSaturation, "saturation"}}});
  root.number("length_unit", setup.length_unit);
  root.number("cameras", counts.cameras);
  root.number("dusts", setup.dust_kinds);
  root.number("molecules", counts.molecules);
  root.number("emitted", setup.emitted);
  root.numbers("multiplication", counts.multiplication);
  root.number("converged", result.converged);
  root.number("packets", result.work.histories);
  root.number("abandoned", result.abandoned);
  root.number("flights", result.work.flights);
  root.number("cells_crossed", result.work.crossings);
  root.number("batches", counts.batches);
  root.number("iterations", result.iterations);
  root.number("seconds", result.seconds);
  root.number("forced_scattering", setup.plan.policy.forced);
  root.label("stop", result.stop,
             Labels<Stop, 6>{{{Stop::kHistories, "histories"},
                              {Stop::kRelativeError, "relative_error"},
                              {Stop::kMaxSeconds, "max_seconds"},
                              {Stop::kCancelled, "cancelled"},
                              {Stop::kCheckpoint, "checkpoint"},
                              {Stop::kMaxIterations, "max_iterations"}}});
  root.label("lanes", result.lanes,
             Labels<Lanes, 4>{{{Lanes::kScalar, "scalar"},
                               {Lanes::kAvx2, "avx2"},
                               {Lanes::kAvx512, "avx512"},
                               {Lanes::kNeon, "neon"}}});
}

template <class Setup, class At>
void list_settings(Setup& setup, const At& at) {
  const auto group = at("settings");
  group.number("seed", setup.method.seed);
  group.label("life_cycle", setup.method.life_cycle,
              Labels<LifeCycle, 3>{{{LifeCycle::kExplicit, "explicit"},
                                    {LifeCycle::kSplit, "split"},
                                    {LifeCycle::kAnalog, "analog"}}});
  group.label(
      "forced_scattering", setup.method.forced,
      Labels<std::optional<bool>, 3>{{{std::nullopt, "auto"}, {true, "always"}, {false, "never"}}});
  for (const Technique& each : kTechniques) group.number(each.name, setup.method.*each.is_on);
  group.number("polarization", setup.method.polarization);
  for (int face = 0; face < 6; ++face) {
    const std::string name =
        text("boundary_", "xyz"[face / 2], face % 2 == 0 ? "_lower" : "_upper");
    group.label(name.c_str(), setup.boundaries.faces[face / 2][face % 2],
                Labels<Boundary, 3>{{{Boundary::kOpen, "open"},
                                     {Boundary::kPeriodic, "periodic"},
                                     {Boundary::kMirror, "mirror"}}});
  }
  group.number("floor_albedo", setup.boundaries.floor_albedo);
  group.label("fields", setup.options.fields,
              Labels<Fields, 5>{{{Fields::kAuto, "auto"},
                                 {Fields::kAll, "all"},
                                 {Fields::kMeanIntensity, "mean_intensity"},
                                 {Fields::kIntegrated, "integrated"},
                                 {Fields::kNone, "none"}}});
  group.label("basis", setup.options.grid_basis,
              Labels<bool, 2>{{{false, "cartesian"}, {true, "grid"}}});
  group.number("speed_of_light", setup.options.speed_of_light);
  group.number("relative_error", setup.options.relative_error);
  group.number("max_seconds", setup.options.max_seconds);
  group.number("tolerance", setup.options.tolerance);
  group.number("max_iterations", setup.options.max_iterations);
}

template <class Request, class Group>
void list_camera(Request& camera, const Group& group) {
  group.numbers("direction", camera.direction);
  group.numbers("up", camera.up);
  group.numbers("center", camera.center);
  group.number("width", camera.width);
  group.number("height", camera.height);
  group.number("columns", camera.columns);
  group.number("rows", camera.rows);
}

template <class Tallies, class Group>
void list_molecule(Tallies& molecule, const Group& group) {
  group.number("levels", molecule.levels);
  group.number("lines", molecule.lines);
}

// The type that a number has in the file. The seed alone is unsigned.
template <class T>
using Number = std::conditional_t<std::is_same_v<T, double> || std::is_same_v<T, std::uint64_t>, T,
                                  std::int64_t>;

}  // namespace amplux::layout
