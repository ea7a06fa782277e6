#include "search/small.hpp"

#include "core/random.hpp"

namespace stabcut {
namespace {

Vertices places_in(const SparseGraph& graph, const Vertices& order) {
  graph.require_vertices(order);
  Vertices place(graph.count(), -1);
  for (int i = 0; i < std::ssize(order); ++i) place[order[i]] = i;
  require(order.size() == place.size() && std::ranges::count(place, -1) == 0,
          "the order must list each vertex once");
  return place;
}

BitGraph conflicts_of(const SparseGraph& graph, const Vertices& place, bool is_clique) {
  BitGraph conflicts;
  conflicts.reset(graph.count(), words_for(graph.count()));
  for (int tail = 0; tail < graph.count(); ++tail)
    for (int head : graph[tail]) conflicts.add_arc(place[tail], place[head]);
  for (int tail = 0; tail < graph.count(); ++tail)
    for (int head : graph[tail])
      require(head != tail && has(conflicts[place[head]], place[tail]),
              "adjacency lists must be symmetric and free of loops");
  if (!is_clique) return conflicts;
  const Bits all = conflicts.all();
  for (int vertex = 0; vertex < graph.count(); ++vertex) {
    for (int i = 0; i < all.size(); ++i) conflicts.row(vertex)[i] ^= all.words[i];
    conflicts.row(vertex)[vertex / 64] ^= bit(vertex);
  }
  return conflicts;
}

// Checks the answer against the lists as they were given.
void check_answer(const SparseGraph& graph, const Vertices& chosen, bool is_clique) {
  std::vector<char> is_chosen(graph.count());
  for (int vertex : chosen) is_chosen[vertex] = true;
  for (int tail : chosen) {
    std::size_t inside = 0;
    for (int head : graph[tail]) inside += is_chosen[head];
    if (inside != (is_clique ? chosen.size() - 1 : 0))
      throw std::logic_error("stabcut's result fails its own check; please report this graph");
  }
}

}  // namespace

std::optional<Vertices> search_small(const SparseGraph& graph, const std::vector<Weight>& weights,
                                     Vertices order, bool is_clique, std::uint64_t seed, Budget& budget) {
  require_ragged(graph.starts, graph.heads.size());
  require(graph.count() <= kMaxSearchVertices, "too many vertices for the exact search");
  graph.require_vertices(graph.heads);
  graph.require_weights(weights);
  if (seed != 0) Random(seed).shuffle(order);
  const BitGraph conflicts = conflicts_of(graph, places_in(graph, order), is_clique);
  std::vector<Weight> ordered_weights(order.size());
  std::ranges::transform(order, ordered_weights.begin(), [&](int vertex) { return weights[vertex]; });

  Vertices best;
  Search(budget).run(conflicts, ordered_weights.data(), conflicts.all(), 0, kNoCeiling, best);
  if (budget.exhausted()) return std::nullopt;
  for (int& vertex : best) vertex = order[vertex];
  std::sort(best.begin(), best.end());
  check_answer(graph, best, is_clique);
  return best;
}

}  // namespace stabcut
