// A warning as a file holds it: plain text with indices from 0, and the places of those indices.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "base/error.hpp"

namespace amplux {

struct SavedWarning {
  std::string plain;
  std::vector<std::int64_t> places;  // the offset in bytes of each index, in rising order

  static SavedWarning of(const std::string& marked) {
    const char mark = marked_index(0).front();
    SavedWarning saved;
    bool in_index = false;
    for (const char letter : marked) {
      if (letter != mark) {
        saved.plain += letter;
        continue;
      }
      in_index = !in_index;
      if (in_index) saved.places.push_back(static_cast<std::int64_t>(saved.plain.size()));
    }
    return saved;
  }

  // The text with its indices marked again. Nothing if a place is not that of an index.
  std::optional<std::string> marked() const {
    constexpr std::size_t kMostDigits = 18;
    if (plain.find(marked_index(0).front()) != std::string::npos) return std::nullopt;
    std::string whole;
    std::size_t done = 0;
    for (const std::int64_t place : places) {
      const auto begin = static_cast<std::size_t>(place);
      if (begin < done || begin >= plain.size()) return std::nullopt;
      const std::string digits =
          plain.substr(begin, plain.find_first_not_of("0123456789", begin) - begin);
      if (digits.empty() || digits.size() > kMostDigits) return std::nullopt;
      whole += plain.substr(done, begin - done) + marked_index(std::stoll(digits));
      done = begin + digits.size();
    }
    return whole + plain.substr(done);
  }
};

}  // namespace amplux
