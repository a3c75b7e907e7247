// The column density of hydrogen between each cell and the outside, which sets how much of the core
// of Lyman-alpha is skipped.
#pragma once

#include "model/model.hpp"
#include "transport/history/doppler_view.hpp"

namespace amplux {

// By cell. Each rank works out all of them.
Buffer<EscapeColumn> find_escape_columns(const Model& model, const HydrogenView& hydrogen,
                                         const FlowView& flow, int threads);

}  // namespace amplux
