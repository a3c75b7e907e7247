#include <array>

#include "request.hpp"

using amplux::refuse;
using amplux::Result;
using amplux::TallyKey;
using amplux::TallyKind;
using amplux::capi::call;
using amplux::capi::checked;
using amplux::capi::Request;
using amplux::capi::shape_of;
using amplux::capi::write_shape;

namespace {

// Refuses a tally that the result lacks.
TallyKey key_of(const Result& result, const amplux_tally& tally) {
  const int which = checked("tally", tally, AMPLUX_TALLY_NET_HEATING);
  const TallyKey key{TallyKind{which}};
  if (has_tally(result, key)) return key;
  if (key.kind == TallyKind::kDustTemperature)
    refuse("the result is of a run; only a solution for the dust temperatures has them");
  if (key.kind == TallyKind::kSaturation)
    refuse("the result is not of a solution for the saturation, so it has none");
  constexpr std::array kNames{"the mean intensity",
                              "the flux",
                              "the absorbed power by cell",
                              "the budget",
                              "the budget",
                              "the heating",
                              "the force",
                              "the escaped spectrum",
                              "the temperatures",
                              "the saturation",
                              "the net heating"};
  if (result.setup->kind == amplux::ResultKind::kDustTemperature)
    refuse("the result is of dust temperatures, and lacks ", kNames[which], "; a run gives it");
  if (result.setup->kind == amplux::ResultKind::kPopulations)
    refuse("the result is of populations, and lacks ", kNames[which], "; a run gives it");
  if (key.kind == TallyKind::kEscapedSpectrum)
    amplux::capi::require_wavelengths(result, "escaped spectrum");
  if (key.kind == TallyKind::kNetHeating && has_tally(result, {TallyKind::kHeating}))
    refuse("the result is from a file that lacks the net heating; run again");
  refuse("the run did not keep ", kNames[which], "; ask for it in the run's fields");
}

TallyKey key_of(const Result& result, std::int32_t index, const amplux_molecule_tally& tally) {
  const int which = checked("tally", tally, AMPLUX_MOLECULE_TALLY_SATURATION);
  if (result.setup->molecules.empty()) {
    refuse("the result has no molecules; only a solution for their populations has them");
  }
  amplux::require_kind(index, result.setup->molecules.size(), "molecule", "result");
  return {TallyKind::kOfMolecule, index, {}, amplux::MoleculeTally{which}};
}

}  // namespace

amplux_status amplux_result_tally_shape(const amplux_result* result, amplux_tally tally,
                                        int32_t* rank, int64_t shape[AMPLUX_MAX_RANK]) {
  return call(result,
              [&](const Result& r) { write_shape(shape_of(r, key_of(r, tally)), rank, shape); });
}

amplux_status amplux_fetch_tally(const amplux_result* result, amplux_tally tally,
                                 amplux_statistic statistic, const amplux_array* out) {
  return call(result, [&](const Result& r) {
    const TallyKey key = key_of(r, tally);
    Request(r, statistic, out).write(key);
  });
}

amplux_status amplux_result_molecule_tally_shape(const amplux_result* result, int32_t index,
                                                 amplux_molecule_tally tally, int32_t* rank,
                                                 int64_t shape[AMPLUX_MAX_RANK]) {
  return call(result, [&](const Result& r) {
    write_shape(shape_of(r, key_of(r, index, tally)), rank, shape);
  });
}

amplux_status amplux_fetch_molecule_tally(const amplux_result* result, int32_t index,
                                          amplux_molecule_tally tally, amplux_statistic statistic,
                                          const amplux_array* out) {
  return call(result, [&](const Result& r) {
    const TallyKey key = key_of(r, index, tally);
    Request(r, statistic, out).write(key);
  });
}
