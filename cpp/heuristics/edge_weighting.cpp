#include "heuristics/edge_weighting.hpp"

#include <utility>

#include "search/partition.hpp"

namespace stabcut {
namespace {

// A vertex that has been given up stays out for so many steps, or two cliques would pass a conflict to and
// fro.
constexpr int kTabuSteps = 2;

}  // namespace

EdgeWeighting::EdgeWeighting(const SparseGraph& graph, Vertices clique_of, const Vertices& start,
                             std::uint64_t seed)
    : clique_of_(std::move(clique_of)),
      cliques_(checked_cliques(graph, clique_of_)),
      links_(graph.count()),
      costs_(graph.count()),
      left_at_(graph.count(), -100),
      is_chosen_(graph.count()),
      random_(seed) {
  graph.require_vertices(start);
  for (int tail = 0; tail < graph.count(); ++tail) {
    for (int head : graph[tail]) {
      if (head < tail || clique_of_[head] == clique_of_[tail]) continue;
      const int edge = static_cast<int>(edges_.size());
      links_[tail].push_back({head, edge});
      links_[head].push_back({tail, edge});
      edges_.push_back({{tail, head}});
    }
  }
  chosen_.assign(cliques_.size(), -1);
  for (int vertex : start)
    if (chosen_[clique_of_[vertex]] < 0) flip(vertex);
  for (std::size_t clique = 0; clique < cliques_.size(); ++clique)
    if (chosen_[clique] < 0) flip(std::ranges::min(cliques_[clique], {}, [&](int v) { return costs_[v]; }));
}

void EdgeWeighting::flip(int vertex) {
  const bool enters = is_chosen_[vertex] ^= 1;
  chosen_[clique_of_[vertex]] = vertex;
  for (auto [head, number] : links_[vertex]) {
    Edge& edge = edges_[number];
    costs_[head] += enters ? edge.weight : -edge.weight;
    if (!is_chosen_[head]) continue;
    if (enters) {
      edge.place = static_cast<int>(broken_.size());
      broken_.push_back(number);
    } else {
      edges_[broken_[edge.place] = broken_.back()].place = edge.place;
      broken_.pop_back();
    }
  }
  spent_ += 20 + 2 * links_[vertex].size();
}

void EdgeWeighting::step() {
  const int number = broken_[random_.below(broken_.size())];
  Edge& edge = edges_[number];
  int best = -1, best_gain = 0;
  ++steps_;
  for (int end : edge.ends) {
    for (int other : cliques_[clique_of_[end]]) {
      if (other == end || left_at_[other] + kTabuSteps >= steps_) continue;
      const int gain = costs_[end] - costs_[other];
      if (best < 0 || gain > best_gain || (gain == best_gain && left_at_[other] < left_at_[best]))
        best = other, best_gain = gain;
    }
    spent_ += 15 + 2 * cliques_[clique_of_[end]].size();
  }
  if (best_gain > 0) {
    const int leaving = chosen_[clique_of_[best]];
    left_at_[leaving] = steps_;
    flip(leaving);
    return flip(best);
  }
  if (edge.weight++ == 1) heavy_.push_back(number);
  for (int end : edge.ends) ++costs_[end];
  if (++raises_ >= std::ssize(edges_)) fade();
}

// Old weights fade, or the search would lose sight of the edges themselves.
void EdgeWeighting::fade() {
  raises_ = 0;
  spent_ += 10 * heavy_.size();
  std::erase_if(heavy_, [&](int number) {
    Edge& edge = edges_[number];
    const int loss = edge.weight / 2;
    for (int side : {0, 1})
      if (is_chosen_[edge.ends[side]]) costs_[edge.ends[!side]] -= loss;
    return (edge.weight -= loss) == 1;
  });
}

Vertices EdgeWeighting::stable_part() const {
  Vertices set = chosen_;
  for (int number : broken_)
    if (const int* ends = edges_[number].ends; set[clique_of_[ends[0]]] >= 0) set[clique_of_[ends[1]]] = -1;
  std::erase(set, -1);
  return set;
}

Vertices EdgeWeighting::run(Work work, int enough, const Stop& stop) {
  Budget budget(stop, work);
  Vertices best = stable_part();
  while (!broken_.empty() && std::ssize(best) < enough && !budget.exhausted()) {
    step();
    if (broken_.size() + best.size() < cliques_.size()) best = stable_part(), spent_ += 2 * best.size();
    budget.spend(std::exchange(spent_, 0));
  }
  return best;
}

}  // namespace stabcut
