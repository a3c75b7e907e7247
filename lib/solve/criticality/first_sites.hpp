// The population that a power iteration starts from.
#pragma once

#include <cstdint>
#include <vector>

#include "context/run_context.hpp"

namespace amplux {

// About `count` sites, wherever light could grow, whether or not a source shines there. Two-stream
// light never leaves its line, so its sites come from the sources. Empty if nothing can scatter.
std::vector<SourceSite> first_sites(const RunContext& context, const Matter& matter,
                                    std::int64_t count);

}  // namespace amplux
