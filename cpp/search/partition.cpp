#include "search/partition.hpp"

#include <numeric>
#include <queue>
#include <tuple>

#include "core/random.hpp"

namespace stabcut {
namespace {

// A clique grows by the candidate that keeps the most other candidates. `kept` counts those, and its entries
// for other vertices mean nothing.
Vertices densest_clique(const SparseGraph& graph, int start, const Vertices& clique_of,
                        const Vertices& degrees, std::vector<unsigned>& kept, Budget& budget) {
  Vertices clique{start}, candidates, before, gone;
  for (int other : graph[start])
    if (clique_of[other] < 0) candidates.push_back(other), kept[other] = 0;
  auto count = [&](int vertex, int change) {
    const auto lookups = SparseGraph::kHubRatio * std::ssize(candidates);
    const bool is_hub = graph.degree(vertex) > lookups;
    if (is_hub)
      graph.each_neighbour_among(vertex, candidates, [&](auto i, auto) { kept[candidates[i]] += change; });
    else
      for (int other : graph[vertex]) kept[other] += change;
    budget.spend(20 + (is_hub ? lookups : graph.degree(vertex)) / 2);
  };
  for (int vertex : candidates) count(vertex, 1);
  while (!candidates.empty() && !budget.exhausted()) {
    clique.push_back(std::ranges::max(
        candidates, {}, [&](int vertex) { return std::tuple(kept[vertex], -degrees[vertex], vertex); }));
    before = candidates, gone.clear();
    graph.keep_neighbours(clique.back(), candidates);
    std::ranges::set_difference(before, candidates, std::back_inserter(gone));
    for (int vertex : gone) count(vertex, -1);
  }
  return clique;
}

// The vertex with the fewest neighbours left has the least choice, so it chooses first.
Vertices first_partition(const SparseGraph& graph, Budget& budget) {
  Vertices clique_of(graph.count(), -1), degrees(graph.count());
  std::vector<unsigned> kept(graph.count());
  std::priority_queue<std::pair<int, int>> queue;
  for (int vertex = 0; vertex < graph.count(); ++vertex)
    queue.emplace(-(degrees[vertex] = graph.degree(vertex)), vertex);
  int count = 0;
  while (!queue.empty() && !budget.exhausted()) {
    const int start = queue.top().second;
    queue.pop();
    budget.spend(50);
    if (clique_of[start] >= 0) continue;
    const Vertices clique = densest_clique(graph, start, clique_of, degrees, kept, budget);
    for (int vertex : clique) clique_of[vertex] = count;
    ++count;
    for (int vertex : clique)
      for (int other : graph[vertex])
        if (clique_of[other] < 0) queue.emplace(- --degrees[other], other);
  }
  for (int& clique : clique_of)
    if (clique < 0) clique = count++;
  return clique_of;
}

// Each vertex, clique by clique, joins the first new clique that it fits. That never makes more of them
// (Culberson, 1992).
void regroup(const SparseGraph& graph, std::vector<Vertices>& cliques, Vertices& clique_of) {
  std::fill(clique_of.begin(), clique_of.end(), -1);
  std::vector<Vertices> made;
  Vertices seen(cliques.size());
  for (const Vertices& clique : cliques) {
    for (int vertex : clique) {
      int first = static_cast<int>(made.size());
      for (int other : graph[vertex])
        if (const int c = clique_of[other]; c >= 0 && ++seen[c] == std::ssize(made[c]))
          first = std::min(first, c);
      for (int other : graph[vertex])
        if (clique_of[other] >= 0) seen[clique_of[other]] = 0;
      if (first == std::ssize(made)) made.emplace_back();
      made[clique_of[vertex] = first].push_back(vertex);
    }
  }
  cliques = std::move(made);
}

// A vertex that is alone joins a clique. If it sees all of that clique but one vertex, that one is alone
// next. This walk finds in one call what would take `regroup` a pass for each step.
void chase(const SparseGraph& graph, std::vector<Vertices>& cliques, Vertices& clique_of, Work work,
           Random& random, Budget& budget) {
  Vertices alone, seen(cliques.size()), options;
  for (const Vertices& clique : cliques)
    if (clique.size() == 1) alone.push_back(clique_of[clique[0]]);
  for (const Budget::Allowance allowance(budget, work); !alone.empty() && !budget.exhausted();) {
    int& own = alone[random.below(alone.size())];
    if (cliques[own].size() != 1) {
      own = alone.back();
      alone.pop_back();
      continue;
    }
    const int vertex = cliques[own][0];
    int fitting = -1;
    options.clear();
    for (int other : graph[vertex]) {
      const int unseen = static_cast<int>(cliques[clique_of[other]].size()) - ++seen[clique_of[other]];
      if (unseen == 0) fitting = clique_of[other];
      if (unseen == 1) options.push_back(clique_of[other]);
    }
    for (int other : graph[vertex]) seen[clique_of[other]] = 0;
    budget.spend(50 + 8 * graph.degree(vertex));
    if (fitting >= 0) {
      cliques[own].clear();
      cliques[clique_of[vertex] = fitting].push_back(vertex);
    } else if (!options.empty()) {
      Vertices& joined = cliques[options[random.below(options.size())]];
      int& left = *std::ranges::find_if(
          joined, [&](int other) { return !std::ranges::binary_search(graph[vertex], other); });
      std::swap(clique_of[left], clique_of[vertex]);
      std::swap(left, cliques[own][0]);
    }
  }
}

}  // namespace

Vertices partition_into_cliques(const SparseGraph& graph, Vertices clique_of, int enough, std::uint64_t seed,
                                Budget& budget) {
  if (clique_of.empty()) {
    const Budget::Allowance whole(budget, kUnlimited);
    return first_partition(graph, budget);
  }
  std::vector<Vertices> cliques = checked_cliques(graph, clique_of);
  for (Random random(seed); std::ssize(cliques) > enough && !budget.exhausted();) {
    const Work pass = 100 * graph.count() + 6 * std::ssize(graph.heads);
    chase(graph, cliques, clique_of, pass, random, budget);
    if (random.below(2))
      std::reverse(cliques.begin(), cliques.end());
    else
      random.shuffle(cliques);
    // Large cliques that choose first grow, and the small ones wither.
    if (random.below(2)) std::ranges::stable_sort(cliques, std::greater(), &Vertices::size);
    regroup(graph, cliques, clique_of);
    budget.spend(pass);
  }
  return clique_of;
}

std::vector<Vertices> checked_cliques(const SparseGraph& graph, const Vertices& clique_of) {
  require(std::ssize(clique_of) == graph.count(), "each vertex must have a clique");
  graph.require_vertices(clique_of);
  std::vector<Vertices> cliques(clique_of.empty() ? 0 : std::ranges::max(clique_of) + 1);
  for (int vertex = 0; vertex < graph.count(); ++vertex) cliques[clique_of[vertex]].push_back(vertex);
  for (const Vertices& clique : cliques) {
    require(!clique.empty(), "a clique is empty");
    for (int vertex : clique) {
      auto is_fellow = [&](int other) { return clique_of[other] == clique_of[vertex]; };
      require(std::ranges::count_if(graph[vertex], is_fellow) + 1 == std::ssize(clique),
              "a part is no clique");
    }
  }
  return cliques;
}

}  // namespace stabcut
