// For each vertex, a bound on the cliques that it begins, where `later` lists each edge from its first end:
// such a clique has a second vertex, and the others come after both. After the stop, bounds are infinite.
#pragma once

#include "core/budget.hpp"
#include "core/sparse.hpp"

namespace stabcut {

std::vector<Weight> bound_later_cliques(const SparseGraph& later, const std::vector<Weight>& weights,
                                        const Stop& stop);

}  // namespace stabcut
