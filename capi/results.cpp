#include <array>

#include "boundary.hpp"
#include "result/file/result_file.hpp"

using amplux::Result;
using amplux::capi::call;
using amplux::capi::required;

amplux_status amplux_result_destroy(amplux_result* result) {
  delete result;
  return AMPLUX_OK;
}

amplux_status amplux_result_emitted(const amplux_result* result, double* power) {
  return call(result, [&](const Result& r) { required("power", power) = r.setup->emitted; });
}

amplux_status amplux_result_count(const amplux_result* result, amplux_counter counter,
                                  int64_t* count) {
  return call(result, [&](const Result& r) {
    const std::array<std::int64_t, 9> counts{
        r.work.histories,
        r.abandoned,
        r.work.flights,
        r.work.crossings,
        r.batches(),
        r.iterations,
        r.setup->images.cameras,
        static_cast<std::int64_t>(r.setup->molecules.size()),
        static_cast<std::int64_t>(r.warnings.sentences.size())};
    required("count", count) =
        counts[amplux::capi::checked("counter", counter, AMPLUX_COUNTER_WARNINGS)];
  });
}

amplux_status amplux_result_seconds(const amplux_result* result, double* seconds) {
  return call(result, [&](const Result& r) { required("seconds", seconds) = r.seconds; });
}

amplux_status amplux_result_converged(const amplux_result* result, int32_t* converged) {
  return call(result,
              [&](const Result& r) { required("converged", converged) = r.converged ? 1 : 0; });
}

amplux_status amplux_result_warning(const amplux_result* result, int32_t index, int32_t first_index,
                                    const char** text) {
  thread_local std::string shown;
  return call(result, [&](const Result& r) {
    const char*& out = required("text", text);
    const auto count = static_cast<std::int64_t>(r.warnings.sentences.size());
    if (index < 0 || index >= count) {
      amplux::refuse("index is ", amplux::marked_index(index), ", and the result has ", count,
                     " warnings");
    }
    if (first_index != 0 && first_index != 1)
      amplux::refuse("first_index is ", first_index, "; expected 0 or 1");
    shown = amplux::with_first_index(r.warnings.sentences[index], first_index);
    out = shown.c_str();
  });
}

amplux_status amplux_result_multiplication(const amplux_result* result, double* k, double* error) {
  return call(result, [&](const Result& r) {
    const amplux::Measurement found = r.setup->multiplication_or_nan();
    required("error", error);
    required("k", k) = found.value;
    *error = found.error;
  });
}

amplux_status amplux_result_stop(const amplux_result* result, amplux_stop* stop) {
  return call(result, [&](const Result& r) {
    constexpr std::array kStops{AMPLUX_STOP_HISTORIES,   AMPLUX_STOP_RELATIVE_ERROR,
                                AMPLUX_STOP_MAX_SECONDS, AMPLUX_STOP_CANCELLED,
                                AMPLUX_STOP_CHECKPOINT,  AMPLUX_STOP_MAX_ITERATIONS};
    required("stop", stop) = kStops[static_cast<int>(r.stop)];
  });
}

amplux_status amplux_result_forced_scattering(const amplux_result* result,
                                              amplux_forcing* forcing) {
  return call(result, [&](const Result& r) {
    required("forcing", forcing) =
        r.setup->plan.policy.forced ? AMPLUX_FORCING_ALWAYS : AMPLUX_FORCING_NEVER;
  });
}

amplux_status amplux_result_lanes(const amplux_result* result, amplux_lanes* lanes) {
  return call(result, [&](const Result& r) {
    constexpr std::array kLanes{AMPLUX_LANES_SCALAR, AMPLUX_LANES_AVX2, AMPLUX_LANES_AVX512,
                                AMPLUX_LANES_NEON};
    required("lanes", lanes) = kLanes[static_cast<int>(r.lanes)];
  });
}

amplux_status amplux_result_save(const amplux_result* result, const char* path) {
  return call(result, [&](const Result& r) {
    const amplux::Communicator& ranks = r.setup->partition.ranks();
    ranks.collectively("amplux_result_save",
                       [&] { amplux::save_result(r, &required("path", path), ranks); });
  });
}

amplux_status amplux_result_save_alone(const amplux_result* result, const char* path) {
  return call(result, [&](const Result& r) {
    if (r.setup->partition.is_distributed())
      amplux::refuse(
          "the result's grid is distributed among ranks; save it on all of them together");
    amplux::save_result(r, &required("path", path), {});
  });
}

amplux_status amplux_result_load(const char* path, amplux_result** result) {
  return call([&] {
    amplux_result*& out = required("result", result);
    out = new amplux_result{amplux::load_result(&required("path", path))};
  });
}
