// Local search with penalties on vertices (Pullan and Hoos, 2006), for the largest stable set of a small
// graph.
//
// It adds a free vertex where it can, and else swaps one for its only neighbour in the set, always the one
// with the least penalty. At a dead end the members' penalties rise, and it starts again. That drives it to
// the vertices that greedy searches and annealing shun, where a hidden set may lie.
#pragma once

#include "core/budget.hpp"
#include "core/random.hpp"
#include "core/sparse.hpp"

namespace stabcut {

class PenaltySearch {
 public:
  PenaltySearch(const SparseGraph& graph, std::uint64_t seed);
  // Searches for about this work, or until a set has `enough` vertices. Every `delay` dead ends, all
  // penalties fall. Returns the largest set so far.
  const Vertices& run(Work work, int delay, int enough, const Stop& stop);

 private:
  int least_penalised(const Bits& candidates);
  void count_neighbours();
  void add(int vertex);

  BitGraph graph_;
  Vertices set_, best_, penalties_;
  // The vertices outside the set with no neighbour in it, and with just one.
  Bits free_, swappable_;
  Random random_;
  Work spent_ = 0;
};

}  // namespace stabcut
