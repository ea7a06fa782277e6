// Heavy cliques of a window, whose vertices are numbered by falling weight.
#pragma once

#include "separation/point.hpp"

namespace stabcut {

// Extends a clique greedily until no vertex of `allowed` fits.
inline void extend_clique(const BitGraph& graph, Bits allowed, Bits& clique) {
  clique.each([&](int vertex) { allowed.keep(graph[vertex]); });
  for (int vertex; (vertex = allowed.first()) >= 0; allowed.keep(graph[vertex])) clique.add(vertex);
}

// The enumeration of maximal cliques by Tomita, Tanaka and Takahashi, kept to those that could be heaviest.
class CliqueEnumeration {
 public:
  CliqueEnumeration(const BitGraph& graph, const Window& window, Budget& budget)
      : graph_(graph), window_(window), budget_(budget) {}

  // Looks at up to `cap` cliques that extend `clique` within `allowed`. If the heaviest of them weighs more
  // than `cutoff`, it takes the place of `clique`.
  bool improve(Bits& clique, Bits allowed, double cutoff, int cap) {
    clique.each([&](int vertex) { allowed.keep(graph_[vertex]); });
    current_ = clique;
    best_weight_ = cutoff;
    left_ = cap;
    expand(std::move(allowed), window_.weight_of(clique));
    if (best_weight_ > cutoff) clique = best_;
    return best_weight_ > cutoff;
  }

 private:
  void expand(Bits candidates, double weight) {
    double reachable = weight + window_.weight_of(candidates);
    if (reachable <= best_weight_ || !candidates.any()) {
      --left_;
      budget_.spend(60);
      if (reachable > best_weight_) best_weight_ = reachable, best_ = current_;
      return;
    }
    int pivot = 0, most = -1;
    candidates.each([&](int vertex) {
      if (const int count = candidates.count_in(graph_[vertex]); count > most) most = count, pivot = vertex;
      budget_.spend(5 + graph_.words());
    });
    Bits branches = candidates;
    branches.drop_all(graph_[pivot]);
    branches.each([&](int vertex) {
      if (left_ <= 0 || reachable <= best_weight_ || budget_.exhausted()) return;
      Bits rest = candidates;
      rest.keep(graph_[vertex]);
      current_.add(vertex);
      expand(std::move(rest), weight + window_.x[vertex]);
      current_.drop(vertex);
      candidates.drop(vertex);
      reachable -= window_.x[vertex];
    });
  }

  const BitGraph& graph_;
  const Window& window_;
  Budget& budget_;
  Bits current_, best_;
  double best_weight_ = 0;
  int left_ = 0;
};

}  // namespace stabcut
