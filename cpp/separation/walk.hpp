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

// Projects `clique` and its successors in `sequence`, at least `min_depth` times if it can, and returns every
// clique on the way.
std::vector<Visit> walk(Job& job, Sequence& sequence, Bits clique, int min_depth, int max_depth);

}  // namespace stabcut
