// What each vertex costs: a stable set with it weighs at least so much less than the optimum.
//
// A vertex that costs `too_much` is in no set of interest. Without such vertices the graph has more
// components, and since a set can be made heaviest in all others, a vertex's loss arises within its own.
#pragma once

#include <numeric>
#include <utility>

#include "core/sparse.hpp"

namespace stabcut {

class Losses {
 public:
  // The heaviest stable set of `region` tells the next vertex's loss, if it weighs more than `cutoff`.
  struct Question {
    Vertices region;
    Weight cutoff;
  };

  Losses(const SparseGraph& graph, const std::vector<Weight>& weights, Vertices best, Weight too_much)
      : graph_(graph),
        weights_(weights),
        best_(std::move(best)),
        too_much_(too_much),
        loss_(graph.count(), -1) {
    for (int vertex : best_) loss_[vertex] = 0;
    find_components();
    move_on();
  }

  bool has_question() const { return next_ < graph_.count(); }
  Question question() const {
    Vertices region = components_[component_of_[next_]];
    std::erase_if(region, [&](int vertex) {
      return vertex == next_ || loss_[vertex] >= too_much_ ||
             std::ranges::binary_search(graph_[next_], vertex);
    });
    return {region, std::max<Weight>(optima_[component_of_[next_]] - weights_[next_] - too_much_, 0)};
  }
  void answer(const Vertices& chosen) {
    Weight loss = optima_[component_of_[next_]] - weights_[next_];
    for (int vertex : chosen) loss -= weights_[vertex];
    loss_[next_] = std::min(loss, too_much_);
    if (loss == 0)
      for (int vertex : chosen) loss_[vertex] = 0;
    move_on();
    if (!has_question()) find_components();
  }

  // Those of `candidates` that are in no set of interest that is no heavier than `chosen` in any component.
  Vertices hopeless(Vertices candidates, const Vertices& chosen) const {
    std::vector<Weight> lost = optima_;
    for (int vertex : chosen) lost[component_of_[vertex]] -= weights_[vertex];
    const Weight total = std::accumulate(lost.begin(), lost.end(), Weight{0});
    std::erase_if(candidates, [&](int vertex) {
      return total - lost[component_of_[vertex]] < too_much_ - loss_[vertex];
    });
    return candidates;
  }

 private:
  void move_on() {
    while (has_question() && loss_[next_] >= 0) ++next_;
  }

  void find_components() {
    components_.clear();
    component_of_.assign(graph_.count(), -1);
    for (int first = 0; first < graph_.count(); ++first) {
      if (component_of_[first] >= 0) continue;
      const int number = component_of_[first] = static_cast<int>(components_.size());
      Vertices& members = components_.emplace_back(1, first);
      for (std::size_t i = 0; i < members.size() && loss_[first] < too_much_; ++i)
        for (int head : graph_[members[i]])
          if (loss_[head] < too_much_ && std::exchange(component_of_[head], number) < 0)
            members.push_back(head);
      std::sort(members.begin(), members.end());
    }
    optima_.assign(components_.size(), 0);
    for (int vertex : best_) optima_[component_of_[vertex]] += weights_[vertex];
  }

  const SparseGraph& graph_;
  const std::vector<Weight>& weights_;
  Vertices best_;
  Weight too_much_;
  // A loss of -1 is not yet known.
  std::vector<Weight> loss_, optima_;
  std::vector<Vertices> components_;
  Vertices component_of_;
  int next_ = 0;
};

}  // namespace stabcut
