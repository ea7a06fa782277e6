#include "search/neighbourhoods.hpp"

#include <numeric>

namespace stabcut {

// Peels off a vertex of least degree at a time, with the vertices kept in buckets by degree.
Neighbourhoods::Neighbourhoods(const SparseGraph& graph, std::vector<Weight> weights)
    : weights_(std::move(weights)), order_(graph.count()) {
  graph.require_weights(weights_);
  const int count = graph.count();
  Vertices degrees(count), position(count), bucket(count + 2);
  for (int vertex = 0; vertex < count; ++vertex) ++bucket[(degrees[vertex] = graph.degree(vertex)) + 2];
  std::partial_sum(bucket.begin(), bucket.end(), bucket.begin());
  for (int vertex = 0; vertex < count; ++vertex)
    order_[position[vertex] = bucket[degrees[vertex] + 1]++] = vertex;
  for (int i = 0; i < count; ++i) {
    const int vertex = order_[i];
    for (int head : graph[vertex]) {
      if (degrees[head] <= degrees[vertex]) continue;
      const int front = order_[bucket[degrees[head]--]++];
      std::swap(order_[position[head]], order_[position[front]]);
      std::swap(position[head], position[front]);
    }
  }
  for (int vertex = 0; vertex < count; ++vertex) {
    for (int head : graph[vertex])
      if (position[head] > position[vertex]) later_.heads.push_back(head);
    later_.starts.push_back(std::ssize(later_.heads));
  }
}

Outcome Neighbourhoods::search(int part, int parts, Weight floor, const Stop& stop) const {
  require(part >= 0 && parts > 0 && floor >= 0 && floor < kNoCeiling, "no such part or floor");
  Budget budget(stop, kUnlimited);
  Search search(budget);
  Outcome outcome{{}, floor};
  BitGraph complement;
  std::vector<Weight> weights;
  Vertices position(order_.size(), -1), best;
  for (auto i = std::ssize(order_) - 1 - part; i >= 0; i -= parts) {
    const int first = order_[i];
    const auto around = later_[first];
    const int count = static_cast<int>(around.size());
    weights.clear();
    for (int vertex : around) weights.push_back(weights_[vertex]);
    Weight bound = std::accumulate(weights.begin(), weights.end(), weights_[first]);
    if (bound > floor && count <= kMaxSearchVertices && !budget.exhausted()) {
      complement.reset(count, words_for(count));
      const Bits all = complement.all();
      for (int k = 0; k < count; ++k) {
        position[around[k]] = k;
        std::copy(all.words.begin(), all.words.end(), complement.row(k));
        complement.row(k)[k / 64] ^= bit(k);
      }
      for (int k = 0; k < count; ++k) {
        budget.spend(100 + 4 * later_.degree(around[k]));
        for (int head : later_[around[k]])
          if (const int l = position[head]; l >= 0)
            complement.row(k)[l / 64] ^= bit(l), complement.row(l)[k / 64] ^= bit(k);
      }
      for (int vertex : around) position[vertex] = -1;
      bound = weights_[first] + cover_bound(complement, weights.data(), all, budget);
      const Weight rest = floor - weights_[first];
      const Weight found =
          bound > floor ? search.run(complement, weights.data(), all, rest, kNoCeiling, best) : rest;
      if (found > rest) {
        floor = found + weights_[first];
        outcome.vertices.assign({first});
        for (int k : best) outcome.vertices.push_back(around[k]);
      }
      if (!budget.exhausted()) bound = floor;
    }
    outcome.bound = std::max(outcome.bound, bound);
  }
  return outcome;
}

}  // namespace stabcut
