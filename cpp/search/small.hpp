// The whole solve of a small graph in one call, for callers to whom microseconds count.
#pragma once

#include <optional>

#include "core/sparse.hpp"
#include "search/search.hpp"

namespace stabcut {

// The heaviest stable set or clique, in rising order, or nothing if the budget ends before the proof.
//
// The neighbours may be listed in any order. The search sees the vertices in `order`, shuffled by a seed
// other than zero, so its choice among equal sets depends on nothing else.
std::optional<Vertices> search_small(const SparseGraph& graph, const std::vector<Weight>& weights,
                                     Vertices order, bool is_clique, std::uint64_t seed, Budget& budget);

}  // namespace stabcut
