// Calls made by two hosts, of which the second makes only those that succeeded for the first. So a
// failed call that changed anything shows as a difference between the two.
#pragma once

#include <fnmatch.h>

#include <cstdio>
#include <map>
#include <sstream>
#include <string>
#include <vector>

#include "calls.hpp"

namespace capi_test {

/// Calls that lead to one kind of physics. A word is a choice among patterns for function names.
struct Story {
  double shortest, longest;
  std::string words;
};

inline std::vector<Story> stories() {
  const std::string start = "grid_create_* grid_create_* simulation_create set_iteration_limits ";
  const std::string bins = start + "set_wavelengths spectrum_create_* spectrum_[fs]* ";
  const std::string light = " add_*source,add_*star,add_*background add_camera set_[lc]*_callback ";
  const std::string fetch =
      " fetch_tally fetch_tally fetch_[ismv]* fetch_[ismv]* result_[!d]* result_[!d]* ";
  const std::string run = " run resume result_save result_load" + fetch + "resume ";
  const double alpha = AMPLUX_LYMAN_ALPHA, line = 2.5e-3;
  return {
      {1e-7, 1e-3,
       start +
           "grid_[bfkpsv]*,grid_centers geometry_create_* geometry_fill_* "
           "grid_deposit_*,grid_resample " +
           "set_medium* set_boundaries,set_floor_albedo" + light + run +
           "grid_create_* set_grid run geometry_destroy"},
      {1e-7, 1e-3,
       start + "set_medium" + light + "estimate_* solve_saturation result_warning" + fetch +
           "set_checkpoint run run"},
      {1e-7, 1e-3,
       bins + "dust_create*,dust_read* dust_[afs]* add_dust set_dust_* set_polarization" + light +
           "solve_dust_temperature result_save result_load fetch_tally" + run +
           "set_dust_heating dust_create clear_dust"},
      {alpha * (1 - 3e-4), alpha * (1 + 3e-4),
       bins + "add_lyman_alpha,add_electrons set_velocity set_medium*,set_polarization" + light +
           run},
      {line * (1 - 5e-6), line * (1 + 5e-6),
       bins + "molecule_read molecule_[fs]* add_molecule set_collision_partner set_populations " +
           "set_velocity" + light +
           "solve_populations result_save result_load *molecule_tally* fetch_molecule_tally" + run},
  };
}

inline const Function& function_like(const std::string& word, Dice& dice) {
  std::vector<const Function*> matches;
  std::istringstream patterns(word);
  for (std::string pattern; std::getline(patterns, pattern, ',');) {
    for (const Function& function : functions) {
      if (fnmatch(pattern.c_str(), function.name, 0) == 0) matches.push_back(&function);
    }
  }
  if (matches.empty()) throw std::logic_error("no function is like " + word);
  return *matches[dice.below(matches.size())];
}

class Sequence {
 public:
  struct Outcome {
    amplux_status status;
    bool met_failure;
  };

  /// With `echo`, each call is printed before it is made: a crash leaves no other record.
  Sequence(const Story& story, double patience, bool echo)
      : host_{story.shortest, story.longest, patience},
        twin_{story.shortest, story.longest, patience},
        echo_(echo) {}

  /// Throws if the call breaks a promise of amplux.h.
  Outcome call(const Function& function, std::uint64_t seed, double wildness,
               std::int64_t allocations_before_failure) {
    if (echo_) std::fprintf(stderr, "%s", function.name);
    Step step(host_, seed, wildness);
    step.allocations_before_failure = allocations_before_failure;
    step.echo = echo_;
    function.call(step);
    const std::string message = step.status == AMPLUX_OK ? "" : amplux_last_error(0);
    if (echo_) std::fprintf(stderr, " -> %d %s\n", step.status, message.c_str());
    const auto require = [&](bool holds, const char* promise) {
      if (holds) return;
      throw std::logic_error(function.name + step.trace.str() + ": expected " + promise + "; " +
                             std::to_string(step.status) + " " + message);
    };
    finish(step);
    require(step.status != AMPLUX_ERROR_INTERNAL, "no internal error");
    if (step.status != AMPLUX_OK) {
      require(!message.empty(), "a message");
      require(!step.met_failure || step.status == AMPLUX_ERROR_OUT_OF_MEMORY, "out of memory");
      require(wrote_nothing(step), "nothing written");
      // A failed run may leave a checkpoint, which the other host would lack.
      for (Host* host : {&host_, &twin_}) std::remove((host->folder / Host::kCheckpoint).c_str());
      return {step.status, step.met_failure};
    }
    const std::vector<double> numbers = numbers_of(step);
    for (const double number : numbers) {
      require(std::isfinite(number) || (step.may_be_infinite && std::isinf(number)), "a number");
    }
    if (has_twin_) {
      Step again(twin_, seed, wildness);
      function.call(again);
      finish(again);
      has_twin_ = !host_.was_timed && !twin_.was_timed;
      require(!has_twin_ || again.status == AMPLUX_OK, "success for the other host too");
      require(!has_twin_ || !step.repeats || are_close(numbers, numbers_of(again)),
              "the numbers of the other host");
    }
    return {step.status, step.met_failure};
  }

 private:
  void finish(Step& step) {
    for (const auto& sequel : step.sequels) sequel();
    // A call that the clock ended with nothing to keep has failed like any other.
    if (step.status != AMPLUX_OK && &step.host == &host_) host_.was_timed = false;
    for (const auto& result : step.host.all<amplux_result>()) {
      amplux_stop stop{};
      must(amplux_result_stop(result.get(), &stop));
      step.host.was_timed |= stop == AMPLUX_STOP_MAX_SECONDS;
    }
  }

  static bool wrote_nothing(const Step& step) {
    return std::all_of(step.blocks.begin(), step.blocks.end(), [](const Block& block) {
      return block.holds == Block::Holds::kInput ||
             block.bytes == std::vector<char>(block.bytes.size(), Block::kUnwritten);
    });
  }

  template <class T>
  static void append(std::vector<double>& numbers, const Block& block) {
    for (std::size_t at = 0; at < block.bytes.size(); at += sizeof(T)) {
      T number{};
      std::memcpy(&number, &block.bytes[at], sizeof(T));
      numbers.push_back(number);
    }
  }

  static std::vector<double> numbers_of(const Step& step) {
    std::vector<double> numbers;
    for (const Block& block : step.blocks) {
      if (block.holds == Block::Holds::kDoubles) append<double>(numbers, block);
      if (block.holds == Block::Holds::kFloats) append<float>(numbers, block);
      if (block.holds == Block::Holds::kIntegers) append<std::int32_t>(numbers, block);
    }
    return numbers;
  }

  // Calls on a grid use every thread, and so sum in any order.
  static bool are_close(const std::vector<double>& ours, const std::vector<double>& theirs) {
    return std::equal(ours.begin(), ours.end(), theirs.begin(), theirs.end(),
                      [](double a, double b) { return a == b || std::abs(a / b - 1) < 1e-6; });
  }

  Host host_, twin_;
  bool has_twin_ = true;
  bool echo_;
};

}  // namespace capi_test
