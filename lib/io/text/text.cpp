#include "io/text/text.hpp"

#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <utility>

#include "io/disk.hpp"

namespace amplux::io {
namespace {

void require_small_file(const std::string& path, std::int64_t size) {
  if (size > kMostBytes) {
    refuse(in_quotes(path), " has ", size, " bytes; expected at most ", kMostBytes);
  }
}

// Decodes the characters of a file one by one, from UTF-8, UTF-16 or Latin-1.
class Decoder {
 public:
  explicit Decoder(std::string_view bytes) : bytes_(bytes) {
    if (bytes.size() < 2) return;
    // Without a byte-order mark, UTF-16 shows in the zero byte of its first character.
    big_endian_ = (byte(0) == 0xfe && byte(1) == 0xff) || byte(0) == 0;
    wide_ = big_endian_ || (byte(0) == 0xff && byte(1) == 0xfe) || byte(1) == 0;
  }

  bool done() const { return at_ >= bytes_.size(); }
  bool ends_in_half_a_character() const { return wide_ && bytes_.size() % 2 == 1; }
  char32_t next() { return wide_ ? next_wide() : next_narrow(); }

 private:
  static constexpr char32_t kUnknown = 0xfffd;
  static bool is_surrogate(char32_t code) { return code >= 0xd800 && code < 0xe000; }

  char32_t byte(std::size_t i) const {
    return i < bytes_.size() ? static_cast<unsigned char>(bytes_[i]) : 0;
  }

  // No number or unit needs a pair of surrogates.
  char32_t next_wide() {
    const char32_t first = byte(at_++);
    const char32_t second = byte(at_++);
    const char32_t code = big_endian_ ? first << 8 | second : second << 8 | first;
    return is_surrogate(code) ? kUnknown : code;
  }

  // A byte that is no part of valid UTF-8 is Latin-1.
  char32_t next_narrow() {
    const char32_t lead = byte(at_++);
    if (lead < 0xc2 || lead > 0xf4) return lead;
    const int more = lead < 0xe0 ? 1 : lead < 0xf0 ? 2 : 3;
    char32_t code = lead & (0x3f >> more);
    for (int i = 0; i < more; ++i) {
      if (byte(at_ + i) >> 6 != 2) return lead;
      code = code << 6 | (byte(at_ + i) & 0x3f);
    }
    if ((more > 1 && code < 0x800) || is_surrogate(code)) return lead;
    at_ += more;
    return more == 3 ? kUnknown : code;
  }

  std::string_view bytes_;
  std::size_t at_ = 0;
  bool wide_ = false, big_endian_ = false;
};

// The ASCII for the dashes, quotes and blanks that word processors put in its place.
char32_t plain_character(char32_t code) {
  if (code == 0x2212 || (code >= 0x2010 && code <= 0x2013)) return '-';
  if (code == 0x201c || code == 0x201d) return '"';
  if (code >= 0xff01 && code <= 0xff5e) return code - 0xfee0;  // full width
  const bool blank = code == 0xa0 || (code >= 0x2000 && code <= 0x200a) || code == 0x202f ||
                     code == 0x3000 || code == '\f' || code == '\v' || code == 0x1a;
  return blank ? ' ' : code;
}

void append_utf8(std::string& letters, char32_t code) {
  const auto put = [&](char32_t byte) { letters += static_cast<char>(byte); };
  if (code < 0x80) return put(code);
  if (code >= 0x800) put(0xe0 | code >> 12);
  put(code < 0x800 ? 0xc0 | code >> 6 : 0x80 | (code >> 6 & 0x3f));
  put(0x80 | (code & 0x3f));
}

}  // namespace

Text Text::read(const std::string& path) {
  const InputFile file(path);
  require_small_file(path, file.size());
  std::string bytes;
  bytes.reserve(file.size());
  std::string block(1 << 16, '\0');
  while (const auto count = ::read(file.descriptor(), block.data(), block.size())) {
    if (count < 0 && errno != EINTR) file.fail(errno);
    if (count > 0) bytes.append(block, 0, count);
    // A file may grow, or understate its size.
    require_small_file(path, static_cast<std::int64_t>(bytes.size()));
  }
  return {path, bytes};
}

Text::Text(std::string name, std::string_view bytes) : name_(std::move(name)) {
  letters_.reserve(bytes.size());
  Decoder decoder(bytes);
  std::size_t start = 0;
  for (char32_t code = 0, before = 0; !decoder.done(); before = code) {
    code = decoder.next();
    if (code == 0xfeff || (code == '\n' && before == '\r')) continue;
    if (last_line_ > kMostRows) {
      refuse(last_line_, "the file is too long; expected at most ", kMostRows, " lines");
    }
    if (code == '\n' || code == '\r' || code == 0x2028) {
      letters_ += '\n';
      start = letters_.size();
      ++last_line_;
      continue;
    }
    if (code == 0) {
      refuse(last_line_, "this is binary data, as in a compressed file or a workbook; expected ",
             "text in UTF-8, UTF-16 or Latin-1");
    }
    append_utf8(letters_, plain_character(code));
    if (letters_.size() - start > kMostLineBytes) {
      refuse(last_line_, "the line is too long; expected at most ", kMostLineBytes, " bytes");
    }
  }
  if (start == letters_.size() && last_line_ > 1) --last_line_;
  if (decoder.ends_in_half_a_character()) refuse_end("the rest of a character of UTF-16");
}

std::optional<Line> Text::after(const Line& line) const {
  const std::string_view all = letters_;
  std::int64_t number = line.number;
  std::size_t start = number == 0 ? 0 : line.text.data() - all.data() + line.text.size() + 1;
  while (start < all.size()) {
    const std::size_t end = std::min(all.find('\n', start), all.size());
    const Line next{++number, all.substr(start, end - start), end < all.size()};
    if (!trimmed(next.text, " \t,;\"").empty()) return next;
    start = end + 1;
  }
  return std::nullopt;
}

std::string_view trimmed(std::string_view part, std::string_view unwanted) {
  while (!part.empty() && is_one_of(part.front(), unwanted)) part.remove_prefix(1);
  while (!part.empty() && is_one_of(part.back(), unwanted)) part.remove_suffix(1);
  return part;
}

std::string excerpt(std::string_view part) {
  std::string shown(trimmed(part));
  std::replace(shown.begin(), shown.end(), '\t', ' ');
  std::size_t end = 60;
  if (shown.size() <= end) return in_quotes(shown);
  while (end > 0 && (shown[end] & 0xc0) == 0x80) --end;
  return in_quotes(shown.substr(0, end) + "...");
}

}  // namespace amplux::io
