// The inner loop of the paper's Algorithm 1: project cliques until one of the denser graph is violated.
#pragma once

#include "separation/job.hpp"

namespace stabcut {

// A clique of the graph after `step` projections, and its LP weight.
struct Visit {
  Bits clique;
  int step;
  double weight;
};

// How the next clique is chosen. `kSpread` takes first the vertices that no earlier clique has, and counts
// only their weight. In a dense graph the heaviest cliques share their heavy vertices, whose coefficients
// then dwarf the rest; cliques that overlap little give flatter and wider cuts.
enum class Choice { kHeaviest, kSpread };

// Projects `clique` and its successors in `sequence`, at least `min_depth` times if it can, and returns every
// clique on the way.
std::vector<Visit> walk(Job& job, Sequence& sequence, Bits clique, int min_depth, int max_depth,
                        Choice choice);

}  // namespace stabcut
