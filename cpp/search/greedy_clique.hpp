// The greedy cliques of the bit-parallel searches, which spend a third of their time here.
#pragma once

#include <array>

#include "core/bits.hpp"

namespace stabcut {

// A loop for each word costs a mispredicted jump for each word. Up to this width, it is cheaper to look at
// all words for each member.
constexpr int kWidestForOneLoop = 4;

// The first member of a set that is not empty, found without a jump.
template <std::size_t Words>
int first_member(const std::array<Word, Words>& words) {
  unsigned place = 0;
  for (int i = Words - 1; i >= 0; --i)
    place = std::countr_zero(words[i]) + (place & -unsigned{words[i] == 0});
  return static_cast<int>(place);
}

// Takes the first of the `joinable` vertices that sees all members so far, for as long as there is one. Each
// is passed to `visit`. At least one vertex is joinable, and each of the `rows` has `Words` words.
template <int Words, class Set, class Visit>
inline Set greedy_clique(const Word* rows, Set joinable, Visit visit) {
  Set members{};
  if constexpr (Words <= kWidestForOneLoop) {
    do {
      const int vertex = first_member(joinable.words);
      for (int i = 0; i < Words; ++i) {
        members.words[i] |= bit(vertex) & -Word{vertex >> 6 == i};
        joinable.words[i] &= rows[vertex * Words + i];
      }
      visit(vertex);
    } while (joinable.any());
  } else {
    for (int word = 0; word < Words; ++word) {
      while (joinable.words[word]) {
        const int vertex = word * 64 + std::countr_zero(joinable.words[word]);
        members.words[word] |= bit(vertex);
        for (int i = word; i < Words; ++i) joinable.words[i] &= rows[vertex * Words + i];
        visit(vertex);
      }
    }
  }
  return members;
}

}  // namespace stabcut
