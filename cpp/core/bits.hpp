// Vertex sets as bits, and small graphs as one such set for each vertex.
#pragma once

#include <algorithm>
#include <bit>
#include <cstdint>
#include <vector>

namespace stabcut {

using Word = std::uint64_t;
using Weight = std::int64_t;
using Vertices = std::vector<int>;

inline int words_for(int count) { return (count + 63) / 64; }
inline Word bit(int vertex) { return Word{1} << (vertex & 63); }
inline bool has(const Word* set, int vertex) { return set[vertex >> 6] & bit(vertex); }

// The operations of a set, over words in a vector or, where speed counts, in an array of fixed length.
template <class Storage>
struct BitSet {
  Storage words;

  int size() const { return static_cast<int>(words.size()); }
  operator const Word*() const { return words.data(); }
  void add(int vertex) { words[vertex >> 6] |= bit(vertex); }
  void drop(int vertex) { words[vertex >> 6] &= ~bit(vertex); }
  void clear() { std::fill(words.begin(), words.end(), 0); }

  void add_all(const Word* other) {
    for (int i = 0; i < size(); ++i) words[i] |= other[i];
  }
  void drop_all(const Word* other) {
    for (int i = 0; i < size(); ++i) words[i] &= ~other[i];
  }
  void keep(const Word* other) {
    for (int i = 0; i < size(); ++i) words[i] &= other[i];
  }
  bool meets(const Word* other) const {
    Word common = 0;
    for (int i = 0; i < size(); ++i) common |= words[i] & other[i];
    return common;
  }
  int count_in(const Word* other) const {
    int total = 0;
    for (int i = 0; i < size(); ++i) total += std::popcount(words[i] & other[i]);
    return total;
  }
  bool any() const { return meets(*this); }
  int count() const { return count_in(*this); }

  // The smallest member that `other` has too, or -1.
  int first_in(const Word* other) const {
    for (int i = 0; i < size(); ++i)
      if (Word common = words[i] & other[i]) return i * 64 + std::countr_zero(common);
    return -1;
  }
  int first() const { return first_in(*this); }
  int last() const {
    for (int i = size() - 1; i >= 0; --i)
      if (words[i]) return i * 64 + 63 - std::countl_zero(words[i]);
    return -1;
  }

  template <class Visit>
  void each_in(const Word* other, Visit visit) const {
    for (int i = 0; i < size(); ++i)
      for (Word rest = words[i] & other[i]; rest; rest &= rest - 1) visit(i * 64 + std::countr_zero(rest));
  }
  template <class Visit>
  void each(Visit visit) const {
    each_in(*this, visit);
  }
  Vertices members() const {
    Vertices list;
    each([&](int vertex) { list.push_back(vertex); });
    return list;
  }
};

using Bits = BitSet<std::vector<Word>>;

class BitGraph {
 public:
  // Empties the graph. `words` may pad the rows.
  void reset(int count, int words) {
    count_ = count;
    words_ = words;
    rows_.assign(static_cast<std::size_t>(count) * words, 0);
  }
  int count() const { return count_; }
  int words() const { return words_; }
  const Word* operator[](int vertex) const {
    return rows_.data() + static_cast<std::size_t>(vertex) * words_;
  }
  Word* row(int vertex) { return rows_.data() + static_cast<std::size_t>(vertex) * words_; }
  void add_arc(int tail, int head) { row(tail)[head >> 6] |= bit(head); }

  Bits none() const { return {std::vector<Word>(words_)}; }
  Bits set_of(const Vertices& vertices) const {
    Bits set = none();
    for (int vertex : vertices) set.add(vertex);
    return set;
  }
  // The vertices below `end`.
  Bits prefix(int end) const {
    Bits set = none();
    std::fill_n(set.words.begin(), end / 64, ~Word{0});
    if (end % 64) set.words[end / 64] = bit(end) - 1;
    return set;
  }
  Bits all() const { return prefix(count_); }

 private:
  int count_ = 0, words_ = 0;
  std::vector<Word> rows_;
};

}  // namespace stabcut
