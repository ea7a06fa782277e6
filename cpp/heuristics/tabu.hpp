// Tabu search for several sets above a cutoff, under weights that change from call to call. A move puts a
// vertex into the set, and drops the members that conflict with it, which may not return for a while.
#pragma once

#include <deque>

#include "core/budget.hpp"
#include "core/random.hpp"
#include "core/sparse.hpp"

namespace stabcut {

// The sets are the cliques of the graph if `is_clique`, and otherwise its stable sets. A vertex of negative
// weight is in none.
class TabuSearch {
 public:
  TabuSearch(SparseGraph graph, bool is_clique, std::uint64_t seed);

  // Up to `count` distinct maximal sets. Its runs start from the recent sets, and from single vertices.
  std::vector<Vertices> sets_above(const std::vector<Weight>& weights, Weight cutoff, int count,
                                   Budget& budget);
  // A maximal set around this one. It counts among the recent sets.
  Vertices complete(const std::vector<Weight>& weights, Vertices set);

 private:
  // The weight of the members that conflict with this vertex outside the set.
  Weight loss(int vertex) const { return is_clique_ ? total_ - adjacent_[vertex] : adjacent_[vertex]; }
  void flip(int vertex, Weight weight, Budget& budget);
  void enter(int vertex, const std::vector<Weight>& weights, Budget& budget);
  int best_move(const Vertices& useful, const std::vector<Weight>& weights, Budget& budget) const;

  SparseGraph graph_;
  bool is_clique_;
  Random random_;
  std::deque<Vertices> recent_;
  Vertices members_;
  Weight total_ = 0;
  std::vector<Weight> adjacent_;       // For each vertex, the weight of its neighbours in the set.
  std::vector<std::int64_t> free_at_;  // The move from which a vertex may enter. Never, for a member.
  std::int64_t moves_ = 0;
};

}  // namespace stabcut
