#include "search/later_cliques.hpp"

#include "search/search.hpp"

namespace stabcut {

std::vector<Weight> bound_later_cliques(const SparseGraph& later, const std::vector<Weight>& weights,
                                        const Stop& stop) {
  require_ragged(later.starts, later.heads.size());
  later.require_vertices(later.heads);
  later.require_weights(weights);
  Budget budget(stop, kUnlimited);
  std::vector<Weight> bounds(weights.size(), kNoCeiling), inside(weights.size());
  for (int first = 0; first < later.count() && !budget.exhausted(); ++first) {
    for (int head : later[first]) inside[head] = weights[head];
    Weight most = 0;
    for (int second : later[first]) {
      Weight total = weights[second];
      for (int head : later[second]) total += inside[head];
      most = std::max(most, total);
      budget.spend(20 + later.degree(second));
    }
    for (int head : later[first]) inside[head] = 0;
    bounds[first] = weights[first] + most;
  }
  return bounds;
}

}  // namespace stabcut
