// Covers by maximal cliques, from which the cutting-plane loop starts.
#pragma once

#include <optional>

#include "core/budget.hpp"
#include "core/sparse.hpp"

namespace stabcut {

// Cliques of at most `max_size` vertices that cover every edge, or those found until the stop.
Rows cover_edges(const SparseGraph& graph, int max_size, const Stop& stop);

// Cliques with multipliers that cover the vertices' weights, but for isolated vertices and whatever the stop
// leaves undone. A stable set meets each clique once at most, so the multipliers and the uncovered weight
// together bound its weight.
struct WeightCover {
  Rows cliques;
  std::vector<Weight> multipliers;
  Weight bound = 0;
};
WeightCover cover_weights(const SparseGraph& graph, std::vector<Weight> weights, int max_size,
                          const Stop& stop);

// The graph that these cliques cover, or nothing if it has more than `most_edges`.
std::optional<SparseGraph> graph_of_cliques(const Rows& cliques, int count, std::int64_t most_edges);

}  // namespace stabcut
