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

/// The functions that a test has yet to reach. Striking one off takes no allocation.
class Unreached {
 public:
  explicit Unreached(Names names) : names_(std::move(names)) {
    for (const Function& function : functions) left_.push_back(names_.count(function.name) == 1);
  }
  void strike(const Function& function) { left_[&function - functions.data()] = false; }
  Names names() const {
    Names names = names_;
    for (std::size_t i = 0; i < functions.size(); ++i) {
      if (!left_[i]) names.erase(functions[i].name);
    }
    return names;
  }

 private:
  Names names_;
  std::vector<bool> left_;
};

/// Calls play(sequence, dice, function) for each word of each seed's story. Unless it is told the
/// seeds, it goes on past the usual ones until every function has been reached.
template <class Play>
void play_stories(int usual_seeds, const Unreached& unreached, const Play& play) {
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
  const bool is_told = setting("AMPLUX_SEEDS", 0) > 0;
  for (int seed = first; seed < first + (is_told ? 1 : 10) * seeds; ++seed) {
    if (seed >= first + seeds && unreached.names().empty()) break;
    CAPTURE(seed);
    // What the library makes once and keeps is no leak, and does not come again.
    bool leaks = false;
    CHECK_NOTHROW(leaks = leak_of(seed) != 0 && leak_of(seed) != 0);
    CHECK_FALSE(leaks);
  }
  const Names left = unreached.names();
  CAPTURE(left);
  if (!is_told) CHECK(left.empty());
}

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
  Names names;
  for (const Function& function : functions) names.insert(function.name);
  for (const char* of_mpi : {"communicator_create", "communicator_fail", "grid_replicate"}) {
    names.erase(of_mpi);
  }
  Unreached unreached(names);
  const auto call = [&](Sequence& sequence, Dice& dice, const Function& function, double wildness) {
    const std::int64_t allocations = dice.chance(wildness) ? dice.below(1U << dice.below(10)) : -1;
    const auto status = sequence.call(function, dice.bits(), wildness, allocations).status;
    if (status == AMPLUX_OK || status == AMPLUX_ERROR_CANCELLED) unreached.strike(function);
    return status;
  };
  play_stories(25, unreached, [&](Sequence& sequence, Dice& dice, const Function& function) {
    while (dice.chance(0.4)) {
      const Function& any = function_like(dice.chance(0.2) ? "set_*" : "*", dice);
      call(sequence, dice, any, dice.one_of({0.0, 0.2}));
    }
    // The story goes on with a wild value that was taken, or else with sensible ones.
    if (dice.chance(0.5) && call(sequence, dice, function, 0.15) == AMPLUX_OK) return;
    call(sequence, dice, function, 0);
  });
}

TEST_CASE("a failed allocation anywhere in a call is a status and changes nothing") {
  Unreached unreached({"simulation_create", "set_medium", "add_camera", "molecule_read", "run",
                       "resume", "solve_dust_temperature", "solve_populations", "solve_saturation",
                       "fetch_tally", "result_save", "result_load"});
  // Each of a call's first allocations fails in turn, and then ever fewer of the later ones.
  const auto density = static_cast<std::int64_t>(setting("AMPLUX_FAILURE_DENSITY", 4));
  play_stories(5, unreached, [&](Sequence& sequence, Dice& dice, const Function& function) {
    const std::uint64_t seed = dice.bits();
    for (std::int64_t passed = 0;; passed += 1 + dice.below(1 + 2 * passed / density)) {
      const Sequence::Outcome outcome = sequence.call(function, seed, 0, passed);
      if (!outcome.met_failure || outcome.status == AMPLUX_OK) break;
      unreached.strike(function);
    }
  });
}
