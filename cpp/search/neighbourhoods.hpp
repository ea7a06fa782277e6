// Maximum weight cliques with no complement. In a degeneracy order each vertex has few later neighbours,
// and each clique lies among those of its first vertex: one small search a vertex.
#pragma once

#include "core/sparse.hpp"
#include "search/search.hpp"

namespace stabcut {

// A vertex's rank is its place in that order, counted from the end, where the densest core is.
class Neighbourhoods {
 public:
  explicit Neighbourhoods(const SparseGraph& graph);

  const Vertices& by_rank() const { return by_rank_; }
  // Takes each vertex by rank that is adjacent to all so far.
  Vertices greedy(const std::vector<Weight>& weights) const;
  // For each rank, the weight of its vertex and that one's later neighbours.
  std::vector<Weight> totals(const std::vector<Weight>& weights) const;
  Vertices later_degrees() const;

  struct Result {
    Vertices best;               // The best clique above the cutoff, or none.
    std::vector<Weight> bounds;  // For each rank that was searched, in their order.
    std::vector<std::string>
        reasons;  // If they are wanted, the proof of each bound once its vertex is taken.
  };
  // It ends with the budget, or begins no further search after this `work`.
  Result search(const std::vector<Weight>& weights, const Vertices& ranks, Weight cutoff, Work work,
                Budget& budget, Reasons reasons = Reasons::kNone) const;

 private:
  Weight bound_by_seconds(int first, const std::vector<Weight>& weights, Weight enough,
                          const std::vector<Weight>& known, std::vector<Weight>& inside,
                          Budget& budget) const;
  void complement_of(std::span<const int> vertices, Vertices& position, BitGraph& complement,
                     Budget& budget) const;

  Vertices by_rank_, peeled_at_;  // A later neighbour is one that is peeled off later.
  SparseGraph later_;
};

}  // namespace stabcut
