// The audit of gain without end. Between periodic faces or opposite mirrors, a line may close on
// itself. Light stays beside it for n periods with a chance of about 1 / n^2, and if the line has
// the net gain G it grows by e^(n G) meanwhile. The mean is then infinite, but it rests on
// histories too rare for any run to show it.
#pragma once

#include <string>

#include "context/run_context.hpp"

namespace amplux {

// The sentence on a closed line that has net gain and that light can get onto, or an empty one. It
// tries the repeating axes and their diagonals, through a sample of the amplifying cells. All ranks
// find the same.
std::string endless_gain(const RunContext& context);

}  // namespace amplux
