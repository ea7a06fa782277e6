#include "heuristics/choices.hpp"

#include "search/partition.hpp"

namespace stabcut {

Choices::Choices(const SparseGraph& graph, const Vertices& clique_of) : places_(graph.count()) {
  cut_into_groups(checked_cliques(graph, clique_of));
  link(graph, clique_of);
}

void Choices::cut_into_groups(const std::vector<Vertices>& cliques) {
  for (const Vertices& clique : cliques) {
    const int first = static_cast<int>(groups_.size()), size = static_cast<int>(clique.size());
    cliques_.push_back({first, first + words_for(size)});
    for (int i = 0; i < size; ++i) {
      if (i % 64 == 0) groups_.push_back({0, static_cast<int>(originals_.size())});
      groups_.back().members |= bit(i);
      places_[clique[i]] = {first + i / 64, i % 64};
      originals_.push_back(clique[i]);
    }
  }
}

// Lists the arcs, with their slots first numbered within each group.
void Choices::link(const SparseGraph& graph, const Vertices& clique_of) {
  std::vector<Word> seen(groups_.size());
  std::vector<Vertices> writers(groups_.size());
  Vertices groups_of_arcs;
  arcs_.reserve(graph.heads.size()), groups_of_arcs.reserve(graph.heads.size());
  for (int vertex : originals_) {
    const int clique = clique_of[vertex];
    for (int other : graph[vertex])
      if (clique_of[other] != clique) seen[places_[other].group] |= bit(places_[other].member);
    for (int other : graph[vertex]) {
      const int group = places_[other].group;
      if (seen[group] == 0) continue;
      if (writers[group].empty() || writers[group].back() != clique)
        writers[group].push_back(clique), ++cliques_[clique].slots;
      arcs_.push_back({std::exchange(seen[group], 0), std::ssize(writers[group]) - 1});
      groups_of_arcs.push_back(group);
    }
    arc_starts_.push_back(std::ssize(arcs_));
  }
  lay_out_slots(writers);
  for (std::size_t arc = 0; arc < arcs_.size(); ++arc)
    arcs_[arc].slot += groups_[groups_of_arcs[arc]].first_slot;
}

// Slots that stay empty pad each group for `Counts`.
void Choices::lay_out_slots(const std::vector<Vertices>& writers) {
  for (std::size_t group = 0; group < groups_.size(); ++group) {
    groups_[group].first_slot = std::ssize(writers_);
    writers_.insert(writers_.end(), writers[group].begin(), writers[group].end());
    while (writers_.size() % Counts::kAtOnce) writers_.push_back(-1);
    groups_[group].end_slot = std::ssize(writers_);
  }
  slots_.resize(writers_.size());
}

}  // namespace stabcut
