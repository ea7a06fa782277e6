// A partition of the vertices into few cliques. A stable set has one vertex of each at most.
#pragma once

#include "core/budget.hpp"
#include "core/sparse.hpp"

namespace stabcut {

// Each vertex's clique. An empty `start` asks for a first partition; any other is improved for about this
// work, or until it has only `enough` cliques.
Vertices partition_into_cliques(const SparseGraph& graph, Vertices start, int enough, std::uint64_t seed,
                                Budget& budget);

// The members of each clique, once it is checked that these numbers do part the graph into cliques.
std::vector<Vertices> checked_cliques(const SparseGraph& graph, const Vertices& clique_of);

}  // namespace stabcut
