// A user's text file: decoded, taken line by line, and named in every refusal.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "base/error.hpp"

namespace amplux::io {

inline constexpr std::int64_t kMostBytes = std::int64_t{256} << 20;
inline constexpr std::int64_t kMostLineBytes = 1 << 16;
inline constexpr std::int64_t kMostRows = 10'000'000;

// A line of a Text, which it borrows.
struct Line {
  std::int64_t number = 0;  // from 1
  std::string_view text;
  bool ended = true;  // false for a last line with no line end
};

// The whole of a text file, in memory.
class Text {
 public:
  // Refuses all but a regular file, so that it never blocks.
  static Text read(const std::string& path);
  // From UTF-8, UTF-16 or Latin-1 with any line ends, to UTF-8 with '\n' and plain blanks.
  Text(std::string name, std::string_view bytes);

  // The next line that holds more than blanks and separators. Line{} comes before the first.
  std::optional<Line> after(const Line& line) const;

  template <class... Parts>
  [[noreturn]] void refuse(std::int64_t line, const Parts&... parts) const {
    amplux::refuse(in_quotes(name_), ", line ", line, ": ", parts...);
  }
  template <class... Parts>
  [[noreturn]] void refuse_end(const Parts&... parts) const {
    refuse(last_line_, "the file ends here; expected ", parts...);
  }

 private:
  std::string name_, letters_;
  std::int64_t last_line_ = 1;
};

// These know ASCII alone, whatever the host's locale.
constexpr bool is_digit(char c) { return c >= '0' && c <= '9'; }
constexpr char to_lower(char c) { return c >= 'A' && c <= 'Z' ? static_cast<char>(c + 32) : c; }
constexpr bool is_letter(char c) { return to_lower(c) >= 'a' && to_lower(c) <= 'z'; }
constexpr bool is_one_of(char c, std::string_view set) {
  for (const char member : set) {
    if (member == c) return true;
  }
  return false;
}
constexpr bool contains(std::string_view whole, std::string_view part) {
  return whole.find(part) != std::string_view::npos;
}

std::string_view trimmed(std::string_view part, std::string_view unwanted = " \t");

// The start of a part of a file, in quotes, for a message.
std::string excerpt(std::string_view part);

}  // namespace amplux::io
