// How deep each cell lies in hydrogen.
#pragma once

#include "model/model.hpp"
#include "transport/history/doppler_view.hpp"

namespace amplux {

// Each rank works out all of them.
Buffer<EscapeColumn> find_escape_columns(const Model& model, const HydrogenView& hydrogen,
                                         const FlowView& flow, int threads);

}  // namespace amplux
