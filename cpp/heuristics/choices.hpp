// One chosen vertex in each clique of a partition, and how many chosen neighbours each vertex has elsewhere.
//
// A clique's members are cut into groups, each of which is the bits of a word. A group has a slot for each
// clique that it has an edge to, with those of its members that see this clique's choice. So a new choice
// writes one word for many neighbours, and the sum of a group's slots counts for all its members at once.
#pragma once

#include <ranges>
#include <utility>

#include "core/budget.hpp"
#include "core/sparse.hpp"

namespace stabcut {

// A count for each bit of a word, as binary digits.
class Counts {
 public:
  static constexpr int kAtOnce = 4;

  // Counts the bits of these words, `kAtOnce` at a time, by carry-save adders.
  explicit Counts(std::span<const Word> words) {
    Word ones = 0, twos = 0, fours = 0, eights = 0;
    for (std::size_t i = 0; i < words.size(); i += kAtOnce) {
      const Word first = add(ones, words[i], words[i + 1]), second = add(ones, words[i + 2], words[i + 3]);
      Word carry = add(eights, add(fours, add(twos, first, second)));
      for (int digit = kUsualDigits; carry; ++digit) {
        if (digit == size_) digits_[size_++] = 0;
        carry = add(digits_[digit], carry);
      }
    }
    digits_[0] = ones, digits_[1] = twos, digits_[2] = fours, digits_[3] = eights;
  }

  int of(int member) const {
    int count = 0;
    each_digit([&](Word digit) { count = 2 * count + (digit >> member & 1); });
    return count;
  }

  // Those of the members whose count is the least.
  Word least_among(Word members) const {
    each_digit([&](Word digit) { members &= ~digit | -Word{(members & ~digit) == 0}; });
    return members;
  }

 private:
  static constexpr int kUsualDigits = 4;

  // Returns the carry.
  static Word add(Word& sum, Word first, Word second = 0) {
    const Word odd = first ^ second, carry = (first & second) | (sum & odd);
    sum ^= odd;
    return carry;
  }

  // The highest comes first. The second loop is unrolled.
  template <class Visit>
  void each_digit(Visit visit) const {
    for (int i = size_ - 1; i >= kUsualDigits; --i) visit(digits_[i]);
    for (int i = kUsualDigits - 1; i >= 0; --i) visit(digits_[i]);
  }

  std::array<Word, 32> digits_;
  int size_ = kUsualDigits;
};

class Choices {
 public:
  struct Place {
    int group = -1, member = 0;
  };

  // At first no clique has a choice.
  Choices(const SparseGraph& graph, const Vertices& clique_of);

  int cliques() const { return static_cast<int>(cliques_.size()); }
  auto groups_of(int clique) const {
    return std::views::iota(cliques_[clique].first_group, cliques_[clique].end_group);
  }
  Word members_of(int group) const { return groups_[group].members; }
  Place place_of(int vertex) const { return places_[vertex]; }
  Place choice(int clique) const { return cliques_[clique].choice; }
  int chosen_vertex(int clique) const { return originals_[number_of(choice(clique))]; }
  Work take_work() { return std::exchange(spent_, 0); }

  void choose(int clique, Place place) {
    const Place old = std::exchange(cliques_[clique].choice, place);
    const auto arcs = arcs_of(place);
    Word* slots = slots_.data();
    if (std::ssize(arcs) < cliques_[clique].slots && old.group >= 0)
      for (const Arc& arc : arcs_of(old)) slots[arc.slot] = 0;
    for (const Arc& arc : arcs) slots[arc.slot] = arc.members;
    spent_ += 30 + 2 * arcs.size();
  }

  Counts counts_in(int group) {
    const auto first = groups_[group].first_slot, end = groups_[group].end_slot;
    spent_ += 10 + (end - first) / 2;
    return Counts({slots_.data() + first, slots_.data() + end});
  }

  // Visits the cliques whose choice is a neighbour of this place. They must be `count` many.
  template <class Visit>
  void each_conflict(Place place, int count, Visit visit) const {
    for (auto slot = groups_[place.group].first_slot; count > 0; ++slot)
      if (slots_[slot] & bit(place.member)) visit(writers_[slot]), --count;
  }

 private:
  // It writes to so many `slots` of other cliques' groups.
  struct Clique {
    int first_group, end_group, slots = 0;
    Place choice{};
  };
  // The vertices are numbered group by group.
  struct Group {
    Word members;
    int first_number;
    std::int64_t first_slot = 0, end_slot = 0;
  };
  // A vertex sees these `members` of the group that has this `slot`.
  struct Arc {
    Word members;
    std::int64_t slot;
  };

  void cut_into_groups(const std::vector<Vertices>& cliques);
  void link(const SparseGraph& graph, const Vertices& clique_of);
  void lay_out_slots(const std::vector<Vertices>& writers);
  int number_of(Place place) const { return groups_[place.group].first_number + place.member; }
  std::span<const Arc> arcs_of(Place place) const {
    const int number = number_of(place);
    return {arcs_.data() + arc_starts_[number], arcs_.data() + arc_starts_[number + 1]};
  }

  std::vector<Clique> cliques_;
  std::vector<Group> groups_;
  std::vector<Place> places_;
  std::vector<Arc> arcs_;
  std::vector<std::int64_t> arc_starts_{0};
  std::vector<Word> slots_;
  Vertices originals_, writers_;  // Of each number its vertex, and of each slot its clique.
  Work spent_ = 0;
};

}  // namespace stabcut
