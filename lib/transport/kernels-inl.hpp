// The tracer and the stages, written once and compiled for each kind of lane. The file that
// includes this one first includes kernel_support.hpp, opens a namespace for its instruction set,
// and defines the lane types there, as lanes/scalar.hpp does.
//
// The tracer's inner loop is written in those types. Every other loop is plain code without
// branches, which the compiler turns into the namespace's vector instructions. No fused
// multiply-add and no library function is used, so every kind of lane gives the same bits.

// clang-format off
#include "transport/tracer/fields-inl.hpp"
#include "transport/tracer/deposit-inl.hpp"
#include "transport/tracer/geometry-inl.hpp"
#include "transport/tracer/read-inl.hpp"
#include "transport/tracer/march-inl.hpp"
#include "transport/tracer/cartesian_ends-inl.hpp"
#include "transport/tracer/cartesian_step-inl.hpp"
#include "transport/tracer/block_ends-inl.hpp"
#include "transport/tracer/block_step-inl.hpp"
#include "transport/tracer/walker_step-inl.hpp"
#include "transport/tracer/trace-inl.hpp"
#include "transport/tracer/legs-inl.hpp"

#include "transport/stages/draw-inl.hpp"
#include "transport/stages/scatterer-inl.hpp"
#include "transport/stages/scatter-inl.hpp"
#include "transport/stages/random_walk-inl.hpp"
#include "transport/stages/sight-inl.hpp"
#include "transport/stages/peel_off-inl.hpp"
#include "transport/stages/extended_light-inl.hpp"
#include "transport/stages/collide-inl.hpp"
#include "transport/stages/free_flight-inl.hpp"
#include "transport/stages/thinned_flight-inl.hpp"
#include "transport/stages/forced_flight-inl.hpp"
#include "transport/stages/amplified_flight-inl.hpp"
#include "transport/stages/boundary-inl.hpp"
#include "transport/stages/control_weight-inl.hpp"
#include "transport/stages/retire-inl.hpp"
#include "transport/stages/launch-inl.hpp"
#include "transport/stages/sweep-inl.hpp"
#include "transport/stages/tasks-inl.hpp"
// clang-format on
