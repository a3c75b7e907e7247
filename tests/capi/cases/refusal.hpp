#pragma once

#include <cstring>
#include <initializer_list>
#include <limits>
#include <string>
#include <tuple>
#include <type_traits>
#include <utility>

#include "catch.hpp"
#include "model.hpp"

namespace capi_test {

constexpr double not_a_number = std::numeric_limits<double>::quiet_NaN();
constexpr double infinity = std::numeric_limits<double>::infinity();

/// Checks the status of the call just made, and that its message has each of the words.
inline void check_refused(amplux_status status, std::initializer_list<std::string> words,
                          amplux_status expected = AMPLUX_ERROR_INVALID_INPUT) {
  const std::string message = amplux_last_error(0);
  CAPTURE(message);
  REQUIRE(status == expected);
  for (const std::string& word : words) CHECK_THAT(message, ContainsSubstring(word));
}

/// Checks that a model still runs, and as a new one does.
inline void check_unchanged(const Model& model) {
  static const Answer expected = Model().answer();
  CHECK(model.answer() == expected);
}

/// Calls a function once for each of its pointer arguments, with that one null.
template <class... Parameters, class... Arguments>
void check_each_null(const char* name, amplux_status (*function)(Parameters...),
                     Arguments... arguments) {
  std::tuple<Parameters...> call(arguments...);
  int position = 0;
  const auto make_null = [&](auto& argument) {
    ++position;
    if constexpr (std::is_pointer_v<std::remove_reference_t<decltype(argument)>>) {
      // An argument that is null already is optional.
      if (argument == nullptr) return;
      CAPTURE(name, position);
      const auto good = std::exchange(argument, nullptr);
      check_refused(std::apply(function, call), {"null"});
      argument = good;
    }
  };
  std::apply([&](auto&... each) { (make_null(each), ...); }, call);
}

#define CHECK_EACH_NULL(function, ...) check_each_null(#function, function, __VA_ARGS__)

/// What a C caller can pass for an enumeration: any number.
template <class Enumeration>
Enumeration enumerator(int number) {
  Enumeration value{};
  static_assert(sizeof value == sizeof number);
  std::memcpy(&value, &number, sizeof value);
  return value;
}

template <class Enumeration>
Enumeration unknown() {
  return enumerator<Enumeration>(77);
}

}  // namespace capi_test
