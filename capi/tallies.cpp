#include <array>

#include "output.hpp"

using amplux::Estimate;
using amplux::refuse;
using amplux::Result;
using amplux::Shape;
using amplux::capi::call;
using amplux::capi::checked;
using amplux::capi::required;
using amplux::capi::write_shape;

namespace {

double statistic_of(const Estimate& estimate, int statistic, double seconds, bool trusted) {
  switch (statistic) {
    case AMPLUX_STATISTIC_VALUE:
      return estimate.value;
    case AMPLUX_STATISTIC_ERROR:
      return estimate.error;
    case AMPLUX_STATISTIC_RELATIVE_ERROR:
      return estimate.relative_error();
    case AMPLUX_STATISTIC_VOV:
      return estimate.vov;
    case AMPLUX_STATISTIC_FOM:
      return estimate.lit() ? 1 / (std::pow(estimate.relative_error(), 2) * seconds) : 0;
    default:
      return trusted && estimate.passes() ? 1 : 0;
  }
}

// One statistic, on its way to a caller's array.
struct Request {
  const Result& result;
  int statistic;
  const amplux_array* out;

  Request(const Result& of, const amplux_statistic& wanted, const amplux_array* into)
      : result(of),
        statistic(checked("statistic", wanted, AMPLUX_STATISTIC_CONVERGED)),
        out(into) {}

  template <class EstimateAt>
  void write(const Shape& bins, int components, bool trusted, const EstimateAt& estimate_at) const {
    amplux::capi::write_output(out, bins, components, result.threads, [&](std::int64_t bin, int c) {
      return statistic_of(estimate_at(bin, c), statistic, result.seconds, trusted);
    });
  }

  // The flux has three components, which follow that of the other fields.
  template <class FactorAt>
  void write_field(int components, const FactorAt& factor_at) const {
    const amplux::Deal& deal = result.setup->deal;
    const amplux::CellTally& cells = result.cells;
    const int first = components > 0 ? 1 : 0;
    if (statistic == AMPLUX_STATISTIC_VALUE) {
      // What a host fetches at every step, with no work on the errors.
      amplux::capi::write_cells(out, deal, components, result.threads, [&](std::int64_t i, int c) {
        return factor_at(i).of(cells.mean(i, first + c));
      });
    } else {
      write(deal.shape(), components, result.cells_are_trusted(), [&](std::int64_t i, int c) {
        const std::int64_t cell = deal.own().begin + i;
        return factor_at(cell).of(cells.estimate(cell, first + c));
      });
    }
  }
};

bool is_by_cell(int tally) {
  return tally != AMPLUX_TALLY_BUDGET_ABSORBED && tally != AMPLUX_TALLY_BUDGET_ESCAPED;
}
bool is_vector(int tally) { return tally == AMPLUX_TALLY_FLUX || tally == AMPLUX_TALLY_FORCE; }

// Refuses a field that the run did not keep.
int checked_tally(const Result& result, const amplux_tally& tally) {
  const int which = checked("tally", tally, AMPLUX_TALLY_FORCE);
  constexpr std::array kNames{
      "the mean intensity", "the flux", "the absorbed power by cell", "", "",
      "the heating",        "the force"};
  const int needed = is_vector(which) ? amplux::kComponentsWithFlux : 1;
  if (is_by_cell(which) && result.cells.components() < needed) {
    refuse("the run did not keep ", kNames[which], "; ask for it in the run's fields");
  }
  return which;
}

const amplux::Camera& camera_of(const Result& result, const char* name) {
  return result.setup->cameras.find(&required("camera", name));
}

}  // namespace

amplux_status amplux_result_tally_shape(const amplux_result* result, amplux_tally tally,
                                        int32_t* rank, int64_t shape[AMPLUX_MAX_RANK]) {
  return call(result, [&](const Result& r) {
    const int which = checked_tally(r, tally);
    Shape lengths = is_by_cell(which) ? r.setup->deal.shape() : Shape{};
    if (is_vector(which)) lengths.push_back(3);
    write_shape(lengths, rank, shape);
  });
}

amplux_status amplux_fetch_tally(const amplux_result* result, amplux_tally tally,
                                 amplux_statistic statistic, const amplux_array* out) {
  return call(result, [&](const Result& r) {
    const int which = checked_tally(r, tally);
    const Request request(r, statistic, out);
    if (which == AMPLUX_TALLY_MEAN_INTENSITY) {
      request.write_field(0, [&](std::int64_t cell) { return r.to_mean_intensity(cell); });
    } else if (which == AMPLUX_TALLY_FLUX) {
      request.write_field(3, [&](std::int64_t cell) { return r.to_flux(cell); });
    } else if (which == AMPLUX_TALLY_FORCE) {
      request.write_field(3, [&](std::int64_t cell) { return r.to_force(cell); });
    } else if (which == AMPLUX_TALLY_ABSORBED || which == AMPLUX_TALLY_HEATING) {
      request.write_field(0, [&](std::int64_t cell) { return r.to_absorbed(cell); });
    } else {
      const Estimate total = which == AMPLUX_TALLY_BUDGET_ESCAPED ? r.escaped() : r.absorbed();
      request.write({}, 0, r.is_trusted(), [&](std::int64_t, int) { return total; });
    }
  });
}

amplux_status amplux_result_image_shape(const amplux_result* result, const char* camera,
                                        int32_t* rank, int64_t shape[AMPLUX_MAX_RANK]) {
  return call(result, [&](const Result& r) {
    const amplux::CameraView& view = camera_of(r, camera).view;
    write_shape({view.rows, view.columns}, rank, shape);
  });
}

amplux_status amplux_fetch_image(const amplux_result* result, const char* camera,
                                 amplux_component component, amplux_stokes /*stokes*/,
                                 amplux_statistic statistic, const amplux_array* out) {
  return call(result, [&](const Result& r) {
    using amplux::Component;
    constexpr std::array kParts{Component::kTotal, Component::kDirect, Component::kScattered};
    const amplux::Camera& seen_by = camera_of(r, camera);
    const Component part = kParts[checked("component", component, AMPLUX_COMPONENT_SCATTERED)];
    Request(r, statistic, out)
        .write({seen_by.view.rows, seen_by.view.columns}, 0, r.is_trusted(),
               [&](std::int64_t i, int) {
                 return r.pixel(seen_by, static_cast<std::int32_t>(i), part);
               });
  });
}
