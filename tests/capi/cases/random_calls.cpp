// docs/testing.md says how to run more of these, and how to see the calls of one seed.
#include <cstdlib>
#include <fstream>
#include <set>
#include <string>

#include "random/sequence.hpp"

using namespace capi_test;

namespace {

using Names = std::set<std::string>;

double setting(const char* name, double usual) {
  const char* const given = std::getenv(name);
  return given == nullptr ? usual : std::strtod(given, nullptr);
}

/// Calls play(sequence, dice, function) for each word of each seed's story.
template <class Play>
void play_stories(int usual_seeds, const Play& play) {
  const auto first = static_cast<int>(setting("AMPLUX_FIRST_SEED", 0));
  const auto seeds = static_cast<int>(setting("AMPLUX_SEEDS", usual_seeds));
  const std::vector<Story> all = stories();
  const auto leak_of = [&](int seed) {
    const std::int64_t before = live_blocks();
    {
      const Story& story = all[seed % all.size()];
      Sequence sequence(story, setting("AMPLUX_PATIENCE", 0.05), seeds == 1);
      Dice dice(seed);
      std::istringstream words(story.words);
      for (std::string word; words >> word;) play(sequence, dice, function_like(word, dice));
    }
    return live_blocks() - before;
  };
  for (int seed = first; seed < first + seeds; ++seed) {
    CAPTURE(seed);
    // What the library makes once and keeps is no leak, and does not come again.
    bool leaks = false;
    CHECK_NOTHROW(leaks = leak_of(seed) != 0 && leak_of(seed) != 0);
    CHECK_FALSE(leaks);
  }
}

/// Marks on functions, which take no allocation to make.
class Marks {
 public:
  void mark(const Function& function) { marked_[&function - functions.data()] = true; }
  Names names(bool marked) const {
    Names names;
    for (std::size_t i = 0; i < functions.size(); ++i) {
      if (marked_[i] == marked) names.insert(functions[i].name);
    }
    return names;
  }

 private:
  std::vector<bool> marked_ = std::vector<bool>(functions.size());
};

}  // namespace

TEST_CASE("the random calls are of every function in amplux.h") {
  std::ifstream header("capi/amplux.h");
  Names declared;
  for (std::string word; header >> word;) {
    if (word != "AMPLUX_API" || !std::getline(header, word, '(')) continue;
    const std::size_t prefix = word.rfind("amplux_");
    if (prefix != std::string::npos) declared.insert(word.substr(prefix + std::strlen("amplux_")));
  }
  for (const Function& function : functions) declared.erase(function.name);
  CHECK(declared == Names{"last_error", "version"});
}

TEST_CASE("random calls keep the promises of amplux.h whether they are valid or not") {
  Marks accepted;
  const auto call = [&](Sequence& sequence, Dice& dice, const Function& function, double wildness) {
    const std::int64_t allocations = dice.chance(wildness) ? dice.below(1U << dice.below(10)) : -1;
    const auto status = sequence.call(function, dice.bits(), wildness, allocations).status;
    if (status == AMPLUX_OK || status == AMPLUX_ERROR_CANCELLED) accepted.mark(function);
    return status;
  };
  play_stories(40, [&](Sequence& sequence, Dice& dice, const Function& function) {
    while (dice.chance(0.4)) {
      const Function& any = function_like(dice.chance(0.2) ? "set_*" : "*", dice);
      call(sequence, dice, any, dice.one_of({0.0, 0.2}));
    }
    // The story goes on with a wild value that was taken, or else with sensible ones.
    if (dice.chance(0.5) && call(sequence, dice, function, 0.15) == AMPLUX_OK) return;
    call(sequence, dice, function, 0);
  });
  if (setting("AMPLUX_SEEDS", 0) > 0) return;
  CHECK(accepted.names(false) ==
        Names{"communicator_create", "communicator_fail", "grid_replicate"});
}

TEST_CASE("a failed allocation anywhere in a call is a status and changes nothing") {
  Marks starved;
  // Each of a call's first allocations fails in turn, and then ever fewer of the later ones.
  const auto density = static_cast<std::int64_t>(setting("AMPLUX_FAILURE_DENSITY", 4));
  play_stories(5, [&](Sequence& sequence, Dice& dice, const Function& function) {
    const std::uint64_t seed = dice.bits();
    for (std::int64_t passed = 0;; passed += 1 + dice.below(1 + 2 * passed / density)) {
      const Sequence::Outcome outcome = sequence.call(function, seed, 0, passed);
      if (!outcome.met_failure || outcome.status == AMPLUX_OK) break;
      starved.mark(function);
    }
  });
  if (setting("AMPLUX_SEEDS", 0) > 0) return;
  for (const char* name : {"simulation_create", "set_medium", "add_camera", "molecule_read", "run",
                           "resume", "solve_dust_temperature", "solve_populations",
                           "solve_saturation", "fetch_tally", "result_save", "result_load"}) {
    CAPTURE(name);
    CHECK(starved.names(true).count(name) == 1);
  }
}
