#include "heuristics/penalties.hpp"

#include <utility>

#include "search/subproblems.hpp"

namespace stabcut {

PenaltySearch::PenaltySearch(const SparseGraph& graph, std::uint64_t seed)
    : graph_(to_bits(graph)), penalties_(graph.count()), random_(seed) {}

int PenaltySearch::least_penalised(const Bits& candidates) {
  int chosen = -1, ties = 0;
  candidates.each([&](int vertex) {
    spent_ += 2;
    if (chosen >= 0 && penalties_[vertex] > penalties_[chosen]) return;
    ties = chosen >= 0 && penalties_[vertex] == penalties_[chosen] ? ties + 1 : 1;
    if (ties == 1 || random_.below(ties) == 0) chosen = vertex;
  });
  return chosen;
}

void PenaltySearch::add(int vertex) {
  set_.push_back(vertex);
  for (int i = 0; i < graph_.words(); ++i) {
    const Word around = graph_[vertex][i];
    swappable_.words[i] = (swappable_.words[i] & ~around) | (free_.words[i] & around);
    free_.words[i] &= ~around;
  }
  free_.drop(vertex);
  spent_ += 4 + graph_.words() / 2;
}

void PenaltySearch::count_neighbours() {
  const Vertices members = std::exchange(set_, {});
  free_ = graph_.all();
  swappable_ = graph_.none();
  set_.reserve(members.size() + 1);
  for (int vertex : members) add(vertex);
  spent_ += 50;
}

const Vertices& PenaltySearch::run(Work work, int delay, int enough, const Stop& stop) {
  require(delay > 0, "the delay must be positive");
  Budget budget(stop, graph_.count() ? work : 0);
  std::fill(penalties_.begin(), penalties_.end(), 0);
  Bits usable, candidates;
  for (int round = 1, last = 0; !budget.exhausted() && std::ssize(best_) < enough; ++round) {
    set_.assign({last});
    count_neighbours();
    usable = graph_.all();
    // Swaps end when they have had time to replace the whole set.
    for (std::size_t swaps = 0; swaps < set_.size();) {
      candidates = free_.any() ? free_ : swappable_;
      if (!free_.any()) candidates.keep(usable);
      const int vertex = least_penalised(candidates);
      if (vertex < 0) break;
      usable.drop(last = vertex);
      if (has(free_, vertex)) {
        add(vertex);
        swaps = 0;
        if (set_.size() > best_.size()) best_ = set_;
        continue;
      }
      int& leaving = *std::ranges::find_if(set_, [&](int member) { return has(graph_[vertex], member); });
      usable.drop(std::exchange(leaving, vertex));
      count_neighbours();
      ++swaps;
    }
    for (int vertex : set_) ++penalties_[vertex];
    if (round % delay == 0)
      for (int& penalty : penalties_) penalty -= penalty > 0;
    budget.spend(100 + std::exchange(spent_, 0));
  }
  return best_;
}

}  // namespace stabcut
