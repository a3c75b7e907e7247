#include "io/text/header.hpp"

#include <algorithm>
#include <functional>
#include <tuple>
#include <utility>

namespace amplux::io {
namespace {

using Columns = std::vector<Column>;
using Labels = std::vector<std::string>;

// The ways to split a line into labels. Besides at a separating character, it may be split into
// words, into phrases of several words, or at gaps of two or more blanks.
constexpr char kByWords = 'w', kByPhrases = 'p', kByGaps = ' ';
constexpr char kDelimiters[] = {';', ',', '\t', '|', kByGaps, kByWords, kByPhrases};

// A line without the mark that makes it a comment, and without a comment that follows.
std::string body_of(std::string_view line) {
  std::string body(trimmed(line));
  if (without_comment(line).empty()) {
    const std::size_t mark = std::min(body.find_first_not_of("\" "), body.size());
    body.erase(mark, body.find_first_not_of(body[mark] == ';' ? ";" : "#!%/", mark) - mark);
  }
  return body.substr(0, body.find_first_of("#!"));
}

// Splits a line into labels, but never inside brackets or quotes.
Labels split_labels(const std::string& body, char delimiter) {
  const bool by_words = delimiter == kByWords || delimiter == kByPhrases;
  Labels labels;
  int nesting = 0;
  bool quoted = false;
  for (std::size_t i = 0, start = 0; i <= body.size(); ++i) {
    const char c = body[i];
    if (c == '"') quoted = !quoted;
    nesting = std::max(0, nesting + is_one_of(c, "([") - is_one_of(c, ")]"));
    const bool parts = by_words ? is_one_of(c, " \t,;|")
                                : c == delimiter && (delimiter != kByGaps || body[i + 1] == ' ');
    if (i < body.size() && (!parts || quoted || nesting > 0)) continue;
    const std::string_view label =
        trimmed(std::string_view(body).substr(start, i - start), " \t\"");
    if (!label.empty() || (!by_words && delimiter != kByGaps)) labels.emplace_back(label);
    start = i + 1;
  }
  while (!labels.empty() && labels.back().empty()) labels.pop_back();
  return labels;
}

Columns columns_in(const std::string& body, char delimiter) {
  const bool by_blanks = delimiter == kByWords || delimiter == kByPhrases || delimiter == kByGaps;
  Labels labels;
  for (std::string& label : split_labels(body, delimiter)) {
    if (by_blanks && !labels.empty() && is_one_of(label[0], "([")) {
      labels.back().append(" ").append(label);
    } else {
      labels.push_back(std::move(label));
    }
  }
  // A phrase is the longest run of words that names a quantity.
  Columns columns;
  for (std::size_t first = 0, taken = 1; first < labels.size(); first += taken) {
    std::string phrase = labels[first];
    columns.push_back(column_of(phrase));
    taken = 1;
    const std::size_t longest = delimiter == kByPhrases && begins_a_name(phrase) ? 4 : 1;
    for (std::size_t more = 1; more < longest && first + more < labels.size(); ++more) {
      const std::string& word = labels[first + more];
      if (key_of(folded(word)).empty()) break;
      Column longer = column_of(phrase.append(" ").append(word));
      if (!longer.is_known()) continue;
      columns.back() = std::move(longer);
      taken = more + 1;
    }
  }
  return columns;
}

// Whether a cell is a unit other than a pure number.
bool is_dimension(const std::string& cell) {
  const std::optional<Unit> unit = unit_of_cell(cell);
  return unit && !unit->is_pure_number();
}

// Takes the line under the names as their units, if that is what it is.
bool add_units(Columns& columns, const std::string& body, char delimiter, std::size_t width) {
  const std::size_t axis =
      std::find_if(columns.begin(), columns.end(), [](const Column& c) { return c.is_axis(); }) -
      columns.begin();
  const bool keeps_places = is_one_of(delimiter, ";,\t|");
  Labels cells = split_labels(body, delimiter);
  const bool one_each = cells.size() == width || (keeps_places && cells.size() <= columns.size());
  if (one_each && axis < std::min(cells.size(), columns.size()) && is_dimension(cells[axis])) {
    for (std::size_t i = 0; i < cells.size(); ++i) {
      if (i == columns.size()) {
        columns.push_back(column_of(cells[i]));  // a name that stands among the units
      } else {
        columns[i].add_unit(cells[i]);
      }
    }
    return true;
  }
  // Draine leaves blanks under the pure numbers, and ends the line with "comment".
  const std::size_t words = cells.size();
  Column last = column_of(cells.empty() ? "" : cells.back());
  cells.erase(std::remove_if(cells.begin(), cells.end(), std::not_fn(is_dimension)), cells.end());
  std::vector<Column*> wanting;
  for (Column& column : columns) {
    if (column.has_dimension()) wanting.push_back(&column);
  }
  if (keeps_places || cells.size() != wanting.size() || 2 * cells.size() <= words) return false;
  for (std::size_t i = 0; i < cells.size(); ++i) wanting[i]->add_unit(cells[i]);
  if (last.quantity == Quantity::kSkipped) columns.push_back(std::move(last));
  return true;
}

// A header with one line for each column, such as "column 2: flux (Jy)".
Header listed_header(const std::vector<Line>& lines, std::size_t width) {
  Header header;
  for (const Line& line : lines) {
    const std::string body = body_of(line.text);
    const std::size_t colon = body.find_first_of(":=");
    const std::string key = key_of(folded(body.substr(0, colon)));
    const std::string_view word = trimmed(key, "0123456789");
    const auto number = number_in(std::string_view(key).substr(word.size()));
    if (colon == std::string::npos || (word != "column" && word != "col") || !number) continue;
    if (*number < 1 || *number > static_cast<double>(width + 1)) continue;
    const auto index = static_cast<std::size_t>(*number) - 1;
    const std::string_view label = trimmed(std::string_view(body).substr(colon + 1), " \t,;\"");
    header.columns.resize(std::max(header.columns.size(), index + 1));
    Column& column = header.columns[index] = column_of(label);
    // SKIRT writes a description, a semicolon and a symbol.
    if (!column.is_known()) column = column_of(trimmed(label.substr(label.rfind(';') + 1)));
    if (header.line == 0) header.line = line.number;
    header.last_line = line.number;
  }
  return header;
}

bool same_columns(const Columns& a, const Columns& b) {
  return std::equal(a.begin(), a.end(), b.begin(), b.end(), [](const Column& x, const Column& y) {
    return x.quantity == y.quantity && (!x.unit || !y.unit || x.unit->same_as(*y.unit));
  });
}

// Whether it fits the rows, then its usable units, then its known quantities. Higher is better.
using Score = std::tuple<bool, std::size_t, std::size_t>;

// Empty if the columns are not plausible as a header. `may_be_wider` if the header has the
// separator of the rows, which may end in empty cells.
std::optional<Score> score_of(const Columns& columns, const Cells& row, bool may_be_wider) {
  std::size_t needed = columns.size();  // a row need not have its comment
  while (needed > 0 && columns[needed - 1].quantity == Quantity::kSkipped) --needed;
  std::size_t known = 0, units = 0, axes = 0;
  for (const Column& column : columns) {
    known += column.is_known();
    axes += column.is_axis();
    units += column.is_known() && column.unit_fits();
  }
  const bool fits =
      columns.size() >= 2 && ends_by(row, columns.size()) && (may_be_wider || needed <= row.size());
  // Prose has some of these words too.
  const bool plausible = fits ? known + axes >= 2 : known >= 2 && 2 * known > columns.size();
  return plausible ? std::optional(Score{fits, units, known}) : std::nullopt;
}

}  // namespace

Header header_among(const Text& file, const std::vector<Line>& lines, const Cells& first_row,
                    char separator) {
  Header best;
  Score best_score{};
  std::int64_t rival = 0;  // the line of a different header with the same score
  const auto consider = [&](Header header, bool may_be_wider) {
    const std::optional<Score> score = score_of(header.columns, first_row, may_be_wider);
    if (score && *score > best_score) {
      best = std::move(header);
      best_score = *score;
      rival = 0;
    } else if (score == best_score && header.line != best.line &&
               !same_columns(header.columns, best.columns)) {
      rival = header.line;
    }
  };
  consider(listed_header(lines, first_row.size()), false);
  for (std::size_t i = lines.size(); i-- > 0;) {
    Labels bodies{body_of(lines[i].text)};
    // A spreadsheet quotes a whole line, and people write "columns: ...".
    std::string plain = bodies[0];
    plain.erase(std::remove(plain.begin(), plain.end(), '"'), plain.end());
    if (plain != bodies[0]) bodies.push_back(plain);
    if (contains(plain, ":")) bodies.push_back(plain.substr(plain.rfind(':') + 1));
    const std::string below = i + 1 < lines.size() ? body_of(lines[i + 1].text) : "";
    for (const std::string& body : bodies) {
      for (const char delimiter : kDelimiters) {
        if (delimiter != kByWords && delimiter != kByPhrases && !is_one_of(delimiter, body))
          continue;
        Header header{columns_in(body, delimiter), lines[i].number, lines[i].number};
        const Columns& columns = header.columns;
        if (std::none_of(columns.begin(), columns.end(), std::mem_fn(&Column::is_known))) continue;
        if (add_units(header.columns, below, delimiter, first_row.size())) {
          header.last_line = lines[i + 1].number;
        }
        consider(std::move(header), delimiter == separator && separator != ' ');
      }
    }
  }
  best.fits = std::get<bool>(best_score);
  if (best.fits && rival > 0) {
    file.refuse(best.line, "this header differs from that on line ", rival,
                "; expected one header, or the argument columns");
  }
  return best;
}

std::vector<Column> given_columns(std::string_view labels) {
  const std::string body(labels);
  const auto is_unknown = [](const Column& c) { return c.quantity == Quantity::kUnknown; };
  Columns columns;
  for (const char delimiter : {kByWords, kByPhrases}) {
    columns = columns_in(body, delimiter);
    if (std::none_of(columns.begin(), columns.end(), is_unknown)) return columns;
  }
  refuse(
      "columns has the label ",
      excerpt(std::find_if(columns.begin(), columns.end(), is_unknown)->label),
      "; expected quantities such as wavelength[um] or absorption[cm2/g], and - for a column to ",
      "skip");
}

}  // namespace amplux::io
