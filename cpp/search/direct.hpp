// Searches of a whole graph in one call, for callers to whom microseconds count. What does not depend on the
// weights is made on first use, and kept for later calls.
#pragma once

#include <optional>

#include "heuristics/tabu.hpp"
#include "search/neighbourhoods.hpp"

namespace stabcut {

// Weights and sets are over the vertices as they were given. A vertex of negative weight is in no set. Each
// set is sorted, and checked against the given lists. Only one thread may use it at a time.
class DirectSearch {
 public:
  // The neighbours may be listed in any order. The searches see the vertices in `order`, shuffled by a seed
  // other than zero, so their choice among equal sets depends on nothing else.
  DirectSearch(SparseGraph graph, Vertices order, bool is_clique, std::uint64_t seed);

  // The heaviest set, or one that weighs `enough`. It is empty if none is above the cutoff, and there is no
  // answer if the budget ends first.
  std::optional<Vertices> best(const std::vector<Weight>& weights, Weight cutoff, Weight enough,
                               Budget& budget);
  // As `TabuSearch` has them.
  std::vector<Vertices> sets_above(const std::vector<Weight>& weights, Weight cutoff, int count,
                                   Budget& budget);
  Vertices complete(const std::vector<Weight>& weights, Vertices set);

 private:
  bool suits_neighbourhoods() const;
  std::optional<Vertices> by_neighbourhoods(const std::vector<Weight>& weights, Weight cutoff,
                                            Budget& budget);
  SparseGraph ordered_graph() const;
  const BitGraph& conflicts();
  TabuSearch& tabu();
  std::vector<Weight> in_order(const std::vector<Weight>& weights, Weight least) const;
  Vertices as_given(Vertices set) const;

  SparseGraph given_;
  Vertices order_, place_;
  bool is_clique_;
  std::uint64_t seed_;
  std::optional<BitGraph> conflicts_;
  std::optional<Neighbourhoods> neighbourhoods_;
  std::optional<TabuSearch> tabu_;
};

}  // namespace stabcut
