#include <array>
#include <optional>

#include "request.hpp"

using amplux::CellField;
using amplux::Estimate;
using amplux::refuse;
using amplux::Result;
using amplux::Shape;
using amplux::capi::call;
using amplux::capi::checked;
using amplux::capi::Request;
using amplux::capi::require_wavelengths;
using amplux::capi::write_shape;

namespace {

// Refuses a field that the run did not keep. Nothing for a tally that is no field.
std::optional<CellField> field_of(const Result& result, int tally) {
  using amplux::Field;
  struct Named {
    int tally;
    Field field;
    const char* name;
  };
  constexpr std::array<Named, 5> kFields{{
      {AMPLUX_TALLY_MEAN_INTENSITY, Field::kMeanIntensity, "the mean intensity"},
      {AMPLUX_TALLY_FLUX, Field::kFlux, "the flux"},
      {AMPLUX_TALLY_ABSORBED, Field::kAbsorbed, "the absorbed power by cell"},
      {AMPLUX_TALLY_HEATING, Field::kHeating, "the heating"},
      {AMPLUX_TALLY_FORCE, Field::kForce, "the force"},
  }};
  for (const Named& named : kFields) {
    if (named.tally != tally) continue;
    const CellField field(result, named.field);
    if (field.is_kept()) return field;
    if (result.is_of_temperatures())
      refuse("the result is of dust temperatures, and lacks ", named.name, "; a run gives it");
    if (!result.molecules.empty())
      refuse("the result is of populations, and lacks ", named.name, "; a run gives it");
    refuse("the run did not keep ", named.name, "; ask for it in the run's fields");
  }
  return std::nullopt;
}

// Without the last axis of a vector.
Shape bins_of(const Result& result, int tally) {
  const amplux::RunSetup& setup = *result.setup;
  Shape shape = setup.deal.shape();
  if (const std::optional<CellField> field = field_of(result, tally)) {
    if (field->by_wavelength()) shape.insert(shape.begin(), setup.images.bands);
    return shape;
  }
  if (tally == AMPLUX_TALLY_DUST_TEMPERATURE) {
    if (!result.is_of_temperatures())
      refuse("the result is of a run; only a solution for the dust temperatures has them");
    if (setup.dust_kinds > 1) shape.insert(shape.begin(), setup.dust_kinds);
    return shape;
  }
  if (tally == AMPLUX_TALLY_SATURATION) {
    if (!result.setup->is_saturated)
      refuse("the result is not of a solution for the saturation, so it has none");
    return shape;
  }
  if (tally != AMPLUX_TALLY_ESCAPED_SPECTRUM) return {};
  require_wavelengths(result, "escaped spectrum");
  return {setup.images.bands};
}

// One tally of one kind of molecule.
struct MoleculeChoice {
  const amplux::MoleculeTallies* of = nullptr;
  amplux::MoleculeTally tally;
  Shape shape;

  MoleculeChoice(const Result& result, std::int32_t index, const amplux_molecule_tally& wanted)
      : tally(amplux::MoleculeTally{checked("tally", wanted, AMPLUX_MOLECULE_TALLY_SATURATION)}),
        shape(result.setup->deal.shape()) {
    if (result.molecules.empty()) {
      refuse("the result has no molecules; only a solution for their populations has them");
    }
    amplux::require_molecule(index, result.molecules.size(), "result");
    of = &result.molecules[index];
    shape.insert(shape.begin(), of->length(tally));
  }
};

}  // namespace

amplux_status amplux_result_tally_shape(const amplux_result* result, amplux_tally tally,
                                        int32_t* rank, int64_t shape[AMPLUX_MAX_RANK]) {
  return call(result, [&](const Result& r) {
    const int which = checked("tally", tally, AMPLUX_TALLY_SATURATION);
    Shape lengths = bins_of(r, which);
    if (which == AMPLUX_TALLY_FLUX || which == AMPLUX_TALLY_FORCE) lengths.push_back(3);
    write_shape(lengths, rank, shape);
  });
}

amplux_status amplux_fetch_tally(const amplux_result* result, amplux_tally tally,
                                 amplux_statistic statistic, const amplux_array* out) {
  return call(result, [&](const Result& r) {
    const int which = checked("tally", tally, AMPLUX_TALLY_SATURATION);
    const Shape bins = bins_of(r, which);
    const Request request(r, statistic, out);
    if (const std::optional<CellField> field = field_of(r, which)) {
      request.write_field(*field, bins);
    } else if (which == AMPLUX_TALLY_DUST_TEMPERATURE) {
      const std::int64_t cells = r.setup->deal.own().size();
      request.write(bins, 0, r.converged, [&](std::int64_t i, int) {
        return r.temperatures[i % cells * r.setup->dust_kinds + i / cells];
      });
    } else if (which == AMPLUX_TALLY_SATURATION) {
      request.write(bins, 0, r.is_trusted(), [&](std::int64_t i, int) {
        return r.section_errors.restate(amplux::SectionErrors::kSaturation, i, r.saturation[i]);
      });
    } else if (which == AMPLUX_TALLY_ESCAPED_SPECTRUM) {
      request.write(bins, 0, r.is_trusted(), [&](std::int64_t band, int) {
        return r.escaped_spectrum(static_cast<std::int32_t>(band));
      });
    } else {
      const Estimate total = which == AMPLUX_TALLY_BUDGET_ESCAPED ? r.escaped() : r.absorbed();
      request.write({}, 0, r.is_trusted(), [&](std::int64_t, int) { return total; });
    }
  });
}

amplux_status amplux_result_molecule_tally_shape(const amplux_result* result, int32_t index,
                                                 amplux_molecule_tally tally, int32_t* rank,
                                                 int64_t shape[AMPLUX_MAX_RANK]) {
  return call(result, [&](const Result& r) {
    write_shape(MoleculeChoice(r, index, tally).shape, rank, shape);
  });
}

amplux_status amplux_fetch_molecule_tally(const amplux_result* result, int32_t index,
                                          amplux_molecule_tally tally, amplux_statistic statistic,
                                          const amplux_array* out) {
  return call(result, [&](const Result& r) {
    const MoleculeChoice choice(r, index, tally);
    const amplux::MoleculeTallies& found = *choice.of;
    const std::int64_t cells = r.setup->deal.own().size();
    Request(r, statistic, out).write(choice.shape, 0, r.converged, [&](std::int64_t i, int) {
      const std::int64_t entry = i % cells * found.row() + found.start(choice.tally) + i / cells;
      return Estimate{found.values[entry], found.errors[entry], 0};
    });
  });
}
