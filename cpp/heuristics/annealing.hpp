// Local search for heavy stable sets: simulated annealing in which a vertex forces its way into the set
// and its neighbours leave. Each result is merged with the best set so far, one connected part of their
// difference at a time, so that in a large sparse graph every region keeps its own best.
#pragma once

#include "core/budget.hpp"
#include "core/random.hpp"
#include "core/sparse.hpp"

namespace stabcut {

class Annealer {
 public:
  Annealer(const SparseGraph& graph, std::vector<Weight> weights, std::uint64_t seed);

  // Takes vertices greedily in this order, then anneals for about `work`, from the temperature `hot` down to
  // `cold`, in units of the set's mean weight. It ends early once the best set weighs `enough`.
  void run(std::span<const int> order, Work work, double hot, double cold, Weight enough, const Stop& stop);
  Weight best_weight() const { return best_weight_; }
  Vertices best() const;

 private:
  void flip(int vertex);
  void force(int vertex);
  void merge();

  const SparseGraph& graph_;
  std::vector<Weight> weights_;
  std::vector<Weight> gains_;  // A vertex's weight less that of its neighbours in the set.
  std::vector<char> is_in_, is_best_;
  Weight weight_ = 0, best_weight_ = 0;
  Work spent_ = 0;
  Random random_;
};

}  // namespace stabcut
