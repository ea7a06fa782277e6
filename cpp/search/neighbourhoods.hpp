// Maximum weight cliques of a sparse graph, with no complement. In a degeneracy order each vertex has few
// later neighbours, and each clique lies among those of its first vertex: one small search a vertex.
#pragma once

#include "core/sparse.hpp"
#include "search/search.hpp"

namespace stabcut {

// The best set that a search found above its floor, or none; and a bound on all that it was asked about.
struct Outcome {
  Vertices vertices;
  Weight bound;
};

class Neighbourhoods {
 public:
  Neighbourhoods(const SparseGraph& graph, std::vector<Weight> weights);

  // Searches from every `parts`-th vertex, the densest core first.
  Outcome search(int part, int parts, Weight floor, const Stop& stop) const;

 private:
  std::vector<Weight> weights_;
  Vertices order_;
  SparseGraph later_;
};

}  // namespace stabcut
