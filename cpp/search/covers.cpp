#include "search/covers.hpp"

#include <numeric>

namespace stabcut {

Rows cover_edges(const SparseGraph& graph, int max_size, const Stop& stop) {
  Budget budget(stop, kUnlimited);
  Rows rows;
  std::vector<char> is_covered(graph.heads.size());
  Vertices clique, candidates, gains;
  for (int tail = 0; tail < graph.count(); ++tail) {
    for (auto arc = graph.starts[tail]; arc < graph.starts[tail + 1]; ++arc) {
      if (is_covered[arc]) continue;
      if (budget.exhausted() || max_size < 2) return rows;
      int first = tail, next = graph.heads[arc];
      if (graph.degree(first) > graph.degree(next)) std::swap(first, next);
      candidates.assign(graph[first].begin(), graph[first].end());
      gains.resize(candidates.size());
      for (std::size_t i = 0; i < gains.size(); ++i) gains[i] = !is_covered[graph.starts[first] + i];
      clique.assign({first});
      // The next vertex is the one that covers the most new edges.
      for (clique.push_back(next); std::ssize(clique) < max_size; clique.push_back(next)) {
        std::size_t kept = 0;
        budget.spend(20 + 8 * candidates.size() + graph.degree(next));
        graph.each_neighbour_among(next, candidates, [&](std::size_t i, std::int64_t link) {
          gains[kept] = gains[i] + !is_covered[link];
          candidates[kept++] = candidates[i];
        });
        candidates.resize(kept);
        if (kept == 0) break;
        next = candidates[std::max_element(gains.begin(), gains.begin() + kept) - gains.begin()];
      }
      std::sort(clique.begin(), clique.end());
      for (int vertex : clique)
        graph.each_neighbour_among(vertex, clique,
                                   [&](std::size_t, std::int64_t link) { is_covered[link] = true; });
      rows.add_clique(clique);
    }
  }
  return rows;
}

constexpr std::size_t kMembersPerCovered = 16;

WeightCover cover_weights(const SparseGraph& graph, std::vector<Weight> weights, int max_size,
                          const Stop& stop) {
  Budget budget(stop, kUnlimited);
  graph.require_weights(weights);
  WeightCover cover;
  Vertices order(graph.count()), clique, candidates;
  std::vector<Weight> shares;
  std::iota(order.begin(), order.end(), 0);
  // Vertices with few neighbours have the least choice of cliques, so they choose first.
  std::stable_sort(order.begin(), order.end(),
                   [&](int u, int v) { return graph.degree(u) < graph.degree(v); });
  auto priority = [&](int vertex) { return std::pair(weights[vertex] > 0, -graph.degree(vertex)); };
  // In a dense graph a matrix of bits is no larger than the lists, and spares a walk along one for each
  // member.
  const std::size_t count = graph.count();
  const bool is_dense = count * count <= 32 * graph.heads.size();
  std::vector<bool> matrix(is_dense ? count * count : 0);
  for (std::size_t tail = 0; tail < count && is_dense && !budget.exhausted(); ++tail) {
    budget.spend(graph.degree(tail));
    for (int head : graph[tail]) matrix[tail * count + head] = true;
  }
  for (int start : order) {
    while (weights[start] > 0 && graph.degree(start) > 0 && max_size >= 2 && !budget.exhausted()) {
      clique.assign({start});
      candidates.assign(graph[start].begin(), graph[start].end());
      shares.clear();
      while (!candidates.empty() && std::ssize(clique) < max_size) {
        const int next = *std::max_element(candidates.begin(), candidates.end(),
                                           [&](int u, int v) { return priority(u) < priority(v); });
        clique.push_back(next);
        if (weights[next] > 0) shares.push_back(weights[next]);
        budget.spend(100 + 20 * candidates.size());
        if (!is_dense)
          graph.keep_neighbours(next, candidates);
        else
          std::erase_if(candidates, [&](int vertex) { return !matrix[next * count + vertex]; });
      }
      // A large clique covers several of its vertices at once, or it would be built again for each.
      shares.push_back(weights[start]);
      const auto last = shares.begin() + shares.size() / kMembersPerCovered;
      std::nth_element(shares.begin(), last, shares.end());
      const Weight share = std::min(*last, weights[start]);
      for (int vertex : clique) weights[vertex] -= std::min(share, weights[vertex]);
      cover.cliques.add_clique(clique);
      cover.multipliers.push_back(share);
      cover.bound += share;
    }
  }
  cover.bound = std::accumulate(weights.begin(), weights.end(), cover.bound);
  return cover;
}

std::optional<SparseGraph> graph_of_cliques(const Rows& cliques, int count, std::int64_t most_edges) {
  std::vector<Vertices> cliques_at(count);
  for (int row = 0; row < cliques.count(); ++row)
    cliques.each_term(row, [&](int vertex, Weight) { cliques_at[vertex].push_back(row); });
  SparseGraph graph;
  Vertices seen_by(count, -1);
  for (int tail = 0; tail < count; ++tail) {
    seen_by[tail] = tail;
    for (int row : cliques_at[tail])
      cliques.each_term(row, [&](int head, Weight) {
        if (seen_by[head] != tail) seen_by[head] = tail, graph.heads.push_back(head);
      });
    if (std::ssize(graph.heads) / 2 > most_edges) return std::nullopt;
    std::sort(graph.heads.begin() + graph.starts.back(), graph.heads.end());
    graph.starts.push_back(std::ssize(graph.heads));
  }
  return graph;
}

}  // namespace stabcut
