// The SIMD kernel: the tracer and the stages of the life cycle, written once and compiled for each
// instruction set. The file that includes this one first includes kernel_support.hpp and
// random_walk.hpp and line_walk.hpp, opens a namespace for its instruction set, and defines the
// lane types there, as scalar.hpp does. A lane is one element of a vector.
//
// The tracer's inner loop is written in those types. Every other hot loop is plain code without
// branches, which the compiler turns into the namespace's vector instructions. No fused
// multiply-add and no library function is used, so every instruction set gives the same bits.

// clang-format off
#include "transport/navigate/fields-inl.hpp"
#include "transport/navigate/deposit-inl.hpp"
#include "transport/navigate/geometry-inl.hpp"
#include "transport/navigate/read-inl.hpp"
#include "transport/navigate/march-inl.hpp"
#include "transport/navigate/cartesian_ends-inl.hpp"
#include "transport/navigate/cartesian_step-inl.hpp"
#include "transport/navigate/block_ends-inl.hpp"
#include "transport/navigate/block_step-inl.hpp"
#include "transport/navigate/walker_step-inl.hpp"
#include "transport/navigate/trace-inl.hpp"
#include "transport/navigate/legs-inl.hpp"

#include "transport/simd/stages/draw-inl.hpp"
#include "transport/simd/stages/scatterer-inl.hpp"
#include "transport/simd/stages/scatter-inl.hpp"
#include "transport/simd/stages/reemission-inl.hpp"
#include "transport/simd/stages/random_walk-inl.hpp"
#include "transport/simd/stages/jump-inl.hpp"
#include "transport/simd/stages/peel_off_scores-inl.hpp"
#include "transport/simd/stages/peel_off-inl.hpp"
#include "transport/simd/stages/extended_light-inl.hpp"
#include "transport/simd/stages/collide-inl.hpp"
#include "transport/simd/stages/free_flight-inl.hpp"
#include "transport/simd/stages/thinned_flight-inl.hpp"
#include "transport/simd/stages/forced_flight-inl.hpp"
#include "transport/simd/stages/amplified_flight-inl.hpp"
#include "transport/simd/stages/boundary-inl.hpp"
#include "transport/simd/stages/control_weight-inl.hpp"
#include "transport/simd/stages/retire-inl.hpp"
#include "transport/simd/stages/launch-inl.hpp"
#include "transport/simd/stages/sight_lines-inl.hpp"
#include "transport/simd/stages/tasks-inl.hpp"
// clang-format on
