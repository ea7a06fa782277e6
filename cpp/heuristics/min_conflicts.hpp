// Local search for a stable set that meets nearly every clique of a partition.
//
// Each clique always has one chosen vertex, so some edges join two chosen ones. A step takes such an edge and
// always moves the choice at one of its ends, to the member with the fewest chosen neighbours. It tries the
// end that has rested longer, and the other too if that move would add conflicts (Rosin, 2014).
#pragma once

#include <limits>

#include "core/random.hpp"
#include "heuristics/choices.hpp"

namespace stabcut {

class MinConflicts {
 public:
  // It starts from a stable set.
  MinConflicts(const SparseGraph& graph, const Vertices& clique_of, const Vertices& start,
               std::uint64_t seed);
  // Searches for about this work, or until a set has `enough` vertices. Returns the largest stable set of
  // this call.
  Vertices run(Work work, int enough, const Stop& stop);

 private:
  // At this time the `newer` clique chose a neighbour of the `older` one's choice.
  struct Conflict {
    int newer, older;
    std::int64_t time;
  };
  // The clique's choice has `before` conflicts, and each of these `members` of the `group` would have
  // `after`.
  struct Move {
    int clique, before = 0, after = std::numeric_limits<int>::max(), group = 0;
    Word members = 0;
    int change() const { return after - before; }
  };

  bool holds(Conflict conflict) const {
    return std::max(moved_at_[conflict.newer], moved_at_[conflict.older]) == conflict.time;
  }
  void choose(int clique, Choices::Place place, int before, int after);
  Move best_move(int clique);
  void step();
  Vertices stable_part() const;

  Choices choices_;
  // A conflict that no longer holds stays in the list until it is drawn.
  std::vector<Conflict> conflicts_;
  std::vector<std::int64_t> moved_at_;
  std::int64_t time_ = 0, holding_ = 0;
  Random random_;
};

}  // namespace stabcut
