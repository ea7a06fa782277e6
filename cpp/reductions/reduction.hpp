// Exact reductions of a weighted graph: the best stable set of the graph weighs `offset` more than that of
// the kernel, and `restore` turns any stable set of the kernel into one that gains at least as much.
#pragma once

#include "core/budget.hpp"
#include "core/sparse.hpp"

namespace stabcut {

enum Rule {
  kHeavy = 1,       // A vertex at least as heavy as its neighbours together is taken.
  kSimplicial = 2,  // One whose neighbours form a clique pays its weight, and takes as much off each of them.
  kDomination = 4,  // A neighbour of v that sees all that v sees, and is no heavier, is not needed.
  kFolding = 8,     // One with two lighter neighbours, not adjacent, is taken or else both are: they merge.
  kTwins = 16,      // Vertices with the same neighbours are taken together: they merge.
};

class Reduction {
 public:
  Reduction(const SparseGraph& graph, std::vector<Weight> weights, int rules, const Stop& stop);
  Vertices restore(std::span<const int> chosen) const;

  Weight offset = 0;
  SparseGraph kernel;
  std::vector<Weight> kernel_weights;

 private:
  // What to undo, with the other vertices that it concerns in `others_` from `first` to the next step's.
  struct Step {
    Rule rule;
    int vertex;
    std::size_t first;
  };

  Vertices& neighbours(int vertex);
  void revisit(int vertex);
  void remove(int vertex);
  void record(Rule rule, int vertex, const Vertices& others);
  void examine(int vertex, int rules, Budget& budget);
  Vertices dominating_neighbours(Vertices around, Budget& budget);
  void fold(int vertex, Vertices pair);
  bool merge_twins(Budget& budget);
  void build_kernel();

  std::vector<Vertices> lists_;
  std::vector<Weight> weights_;
  std::vector<char> is_alive_, is_queued_;
  std::vector<std::int64_t> marks_;
  std::int64_t mark_ = 0;
  Vertices queue_, others_, kept_;
  std::vector<Step> steps_;
};

// For each vertex, the number of its connected component.
Vertices label_components(const SparseGraph& graph);

}  // namespace stabcut
