// Splits text into rows of cells, and gives each cell one integer code: a plain whole number stands for
// itself, and any other text for -1 - k, where k is its number among the distinct words.
#pragma once

#include <algorithm>
#include <charconv>
#include <cmath>
#include <cstdint>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "words.hpp"

namespace stabcut {

// scan.pyi describes these.
struct Syntax {
  char separator;  // A space stands for any run of blanks.
  std::string_view comments;
  bool quotes;
  bool blank_rows;
  size_t max_columns;
  size_t max_rows;
  std::vector<size_t> decimal_columns;
};

// The arrays have room for the bounds of `count_bounds`, and `starts` for one more. `decimals` has room for
// each row's decimal columns, and is full of NaN.
struct Rows {
  int64_t* codes;
  int64_t* starts;
  int64_t* lines;
  double* decimals;
  size_t count = 0;
  size_t cell_count = 0;
  Words words{};
  int64_t open_quote_line = 0;
};

// Upper bounds on the rows and the cells: each is followed by a character that ends it, or ends the text.
inline std::pair<size_t, size_t> count_bounds(std::string_view text, char separator) {
  const char other = separator == ' ' ? '\t' : separator;
  uint32_t breaks = 0, separators = 0;
  for (const char c : text) {
    breaks += c == '\n';
    separators += (c == separator) | (c == other);
  }
  return {size_t{1} + breaks, size_t{1} + breaks + separators};
}

class Splitter {
 public:
  Splitter(std::string_view text, const Syntax& syntax, Rows& rows)
      : text_(text), syntax_(syntax), rows_(rows) {}

  void split() {
    int64_t reserved;
    rows_.words.encode("", &reserved);
    rows_.words.encode("...", &reserved);
    rows_.words.flush();
    rows_.starts[0] = 0;
    for (; at_ < text_.size() && rows_.count < syntax_.max_rows; ++at_, ++line_) {
      if (read_numbers()) continue;
      skip_blanks();
      if (!at_comment()) read_row();
      if (rows_.open_quote_line) break;
      while (peek() != '\n') ++at_;
    }
    rows_.words.flush();
  }

 private:
  static constexpr int64_t kEmpty = -1;
  static constexpr int64_t kUnread = -2;
  static constexpr size_t kMaxDigits = 18;  // So many always fit in 63 bits.

  bool by_blanks() const { return syntax_.separator == ' '; }
  char peek() const { return at_ < text_.size() ? text_[at_] : '\n'; }
  bool is_blank(char c) const { return c == ' ' || (c == '\t' && syntax_.separator != '\t'); }
  bool ends_cell(char c) const { return c == '\n' || c == syntax_.separator || (c == '\t' && by_blanks()); }

  void skip_blanks() {
    while (is_blank(peek())) ++at_;
  }

  // Between separators, "#tag,other" is a row, and "# tag,other" and "#tag" are comments.
  bool at_comment() const {
    if (std::ranges::find(syntax_.comments, peek()) == syntax_.comments.end()) return false;
    if (by_blanks()) return true;
    const std::string_view line = text_.substr(at_, text_.find('\n', at_) - at_);
    const size_t after = line.find_first_not_of(syntax_.comments);
    return line.find(syntax_.separator) == line.npos || after == line.npos || line[after] == ' ';
  }

  // A quicker way for the rows of large files: plain numbers, perhaps after a letter, with one separator
  // between them. It fails, and stays where it is, at anything else.
  bool read_numbers() {
    const char *at = text_.data() + at_, *const end = text_.data() + text_.size();
    int64_t* code = rows_.codes + rows_.cell_count;
    if (end - at > 2 && *at >= 'a' && *at <= 'z' && at[1] == syntax_.separator) {
      if (!(*code++ = letter_code(*at))) return false;
      at += 2;
    }
    for (;; ++at) {
      const char* const first = at;
      uint64_t value = 0;
      for (; at < end && *at >= '0' && *at <= '9'; ++at) value = 10 * value + (*at - '0');
      const auto digits = static_cast<size_t>(at - first);
      if (at == end || !ends_cell(*at)) return false;
      if (digits == 0 || digits > kMaxDigits || (digits > 1 && *first == '0')) return false;
      *code++ = static_cast<int64_t>(value);
      if (*at == '\n') break;
    }
    at_ = at - text_.data(), rows_.cell_count = code - rows_.codes;
    end_row(line_);
    return true;
  }

  // 0 for a letter that has no code, since it starts a comment or no column is read.
  int64_t letter_code(char letter) {
    int64_t& code = letter_codes_[letter - 'a'];
    if (!code && syntax_.max_columns && syntax_.comments.find(letter) == std::string_view::npos) {
      rows_.words.encode({&letter, 1}, &code);
      rows_.words.flush();
    }
    return code;
  }

  void end_row(int64_t line) {
    rows_.lines[rows_.count] = line;
    rows_.starts[++rows_.count] = static_cast<int64_t>(rows_.cell_count);
  }

  void read_row() {
    const size_t first = rows_.cell_count;
    const int64_t line = line_;
    bool filled = false;
    for (size_t column = 0;; ++column) {
      skip_blanks();
      if (by_blanks() && (peek() == '\n' || (column >= 2 && (peek() == '#' || peek() == '{')))) break;
      std::string_view cell;
      if (!(syntax_.quotes && peek() == '"' && read_quoted(cell))) cell = read_plain();
      encode(cell, column, rows_.codes[rows_.cell_count++]);
      filled |= !cell.empty();
      if (peek() == '\n' || rows_.open_quote_line) break;
      ++at_;
    }
    if (!filled) rows_.cell_count = first;
    if (filled || syntax_.blank_rows) end_row(line);
  }

  std::string_view read_plain() {
    const size_t first = at_;
    size_t end = first;
    while (end < text_.size() && !ends_cell(text_[end])) ++end;
    at_ = end;
    size_t last = at_;
    while (last > first && is_blank(text_[last - 1])) --last;
    return text_.substr(first, last - first);
  }

  // Fails, and stays where it is, unless the closing quote ends the cell.
  bool read_quoted(std::string_view& cell) {
    const size_t opening = at_;
    unquoted_.clear();
    for (++at_; at_ < text_.size(); ++at_) {
      if (text_[at_] == '"' && (++at_, peek() != '"')) {
        if (!by_blanks()) skip_blanks();
        const auto breaks = std::ranges::count(unquoted_, '\n');
        if (ends_cell(peek())) {
          line_ += breaks;
          cell = unquoted_;
          return true;
        }
        if (breaks) break;
        at_ = opening;
        return false;
      }
      unquoted_ += text_[at_];
    }
    rows_.open_quote_line = line_;
    at_ = opening;
    return false;
  }

  void encode(std::string_view cell, size_t column, int64_t& code) {
    code = cell.empty() ? kEmpty : plain_number(cell);
    if (code != kUnread) return;
    const auto& columns = syntax_.decimal_columns;
    if (const auto found = std::ranges::find(columns, column); found != columns.end()) {
      double& value = rows_.decimals[rows_.count * columns.size() + (found - columns.begin())];
      if (!read_decimal(cell, value)) rows_.words.encode(cell, &code);
    } else if (column < syntax_.max_columns) {
      rows_.words.encode(cell, &code);
    }
  }

  // Where the standard library cannot read floats, they stay words, which Python reads.
  static bool read_decimal([[maybe_unused]] std::string_view cell, [[maybe_unused]] double& value) {
#ifdef __cpp_lib_to_chars
    double found;
    const auto [end, error] = std::from_chars(cell.data(), cell.data() + cell.size(), found);
    if (error != std::errc() || end != cell.data() + cell.size() || !std::isfinite(found)) return false;
    value = found;
    return true;
#else
    return false;
#endif
  }

  static int64_t plain_number(std::string_view cell) {
    if (cell.size() > kMaxDigits || (cell[0] == '0' && cell.size() > 1)) return kUnread;
    int64_t value = 0;
    for (const char c : cell) {
      if (c < '0' || c > '9') return kUnread;
      value = 10 * value + (c - '0');
    }
    return value;
  }

  const std::string_view text_;
  const Syntax syntax_;
  size_t at_ = 0;
  int64_t line_ = 1;
  int64_t letter_codes_[26] = {};
  std::string unquoted_;
  Rows& rows_;
};

}  // namespace stabcut
