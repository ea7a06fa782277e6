#include "search/neighbourhoods.hpp"

#include <numeric>

namespace stabcut {

// Peels off a vertex of least degree at a time, with the vertices kept in buckets by degree. Checkpoints
// store bounds by rank, so this order is part of their format.
Neighbourhoods::Neighbourhoods(const SparseGraph& graph) {
  const int count = graph.count();
  Vertices order(count), degrees(count), position(count), bucket(count + 2);
  for (int vertex = 0; vertex < count; ++vertex) ++bucket[(degrees[vertex] = graph.degree(vertex)) + 2];
  std::partial_sum(bucket.begin(), bucket.end(), bucket.begin());
  for (int vertex = 0; vertex < count; ++vertex)
    order[position[vertex] = bucket[degrees[vertex] + 1]++] = vertex;
  for (int i = 0; i < count; ++i) {
    const int vertex = order[i];
    for (int head : graph[vertex]) {
      if (degrees[head] <= degrees[vertex]) continue;
      const int front = order[bucket[degrees[head]--]++];
      std::swap(order[position[head]], order[position[front]]);
      std::swap(position[head], position[front]);
    }
  }
  // Each head is written, and kept only if it is later. A branch would be mispredicted half of the time.
  later_.heads.resize(graph.heads.size() / 2 + 1);
  std::int64_t end = 0, last = std::ssize(later_.heads) - 1;
  for (int vertex = 0; vertex < count; ++vertex) {
    const int place = position[vertex];
    for (int head : graph[vertex]) later_.heads[std::min(end, last)] = head, end += position[head] > place;
    later_.starts.push_back(end);
  }
  require(end == last, "adjacency lists must be symmetric");
  later_.heads.pop_back();
  by_rank_.assign(order.rbegin(), order.rend());
  peeled_at_ = std::move(position);
}

Vertices Neighbourhoods::greedy(const std::vector<Weight>& weights) const {
  later_.require_weights(weights);
  Vertices clique;
  std::vector<char> is_in(weights.size());
  for (int vertex : by_rank_) {
    if (weights[vertex] == 0 || later_.degree(vertex) < std::ssize(clique)) continue;
    if (std::ranges::count_if(later_[vertex], [&](int head) { return is_in[head]; }) == std::ssize(clique))
      clique.push_back(vertex), is_in[vertex] = true;
  }
  return clique;
}

std::vector<Weight> Neighbourhoods::totals(const std::vector<Weight>& weights) const {
  later_.require_weights(weights);
  std::vector<Weight> by_vertex(weights), totals(weights.size());
  for (int vertex = 0; vertex < later_.count(); ++vertex)
    for (int head : later_[vertex]) by_vertex[vertex] += weights[head];
  std::ranges::transform(by_rank_, totals.begin(), [&](int vertex) { return by_vertex[vertex]; });
  return totals;
}

Vertices Neighbourhoods::later_degrees() const {
  Vertices degrees(by_rank_.size());
  std::ranges::transform(by_rank_, degrees.begin(), [&](int vertex) { return later_.degree(vertex); });
  return degrees;
}

// A clique's second vertex begins a clique too, and has all the others as later neighbours. It stops at a
// bound above `enough`, which is then too low. `inside` is 0 throughout, before and after.
Weight Neighbourhoods::bound_by_seconds(int first, const std::vector<Weight>& weights, Weight enough,
                                        const std::vector<Weight>& known, std::vector<Weight>& inside,
                                        Budget& budget) const {
  Weight most = 0, heaviest = 1;
  thread_local Vertices times;
  times.clear();
  for (int head : later_[first]) {
    inside[head] = weights[head], heaviest = std::max(heaviest, weights[head]);
    times.push_back(peeled_at_[head]);
  }
  const Weight too_few = enough / heaviest;
  for (int second : later_[first]) {
    Weight bound = known[second];
    if (bound > enough) {
      // To count the neighbours from this one on is much quicker than to look up which of them it sees.
      int count = 0;
      for (int time : times) count += time >= peeled_at_[second];
      if (count <= too_few) bound = count * heaviest;
      budget.spend(5 + std::ssize(times) / 8);
    }
    if (bound > enough) {
      bound = weights[second];
      for (int head : later_[second]) bound += inside[head];
      budget.spend(10 + later_.degree(second) / 2);
    }
    if ((most = std::max(most, bound)) > enough) break;
  }
  for (int head : later_[first]) inside[head] = 0;
  return most;
}

// `position` is -1 throughout, before and after.
void Neighbourhoods::complement_of(std::span<const int> vertices, Vertices& position, BitGraph& complement,
                                   Budget& budget) const {
  const int count = static_cast<int>(vertices.size());
  complement.reset(count, words_for(count));
  const Bits all = complement.all();
  for (int k = 0; k < count; ++k) {
    position[vertices[k]] = k;
    std::copy(all.words.begin(), all.words.end(), complement.row(k));
    complement.row(k)[k / 64] ^= bit(k);
  }
  for (int k = 0; k < count; ++k) {
    budget.spend(20 + 2 * later_.degree(vertices[k]));
    for (int head : later_[vertices[k]])
      if (const int l = position[head]; l >= 0)
        complement.row(k)[l / 64] ^= bit(l), complement.row(l)[k / 64] ^= bit(k);
  }
  for (int vertex : vertices) position[vertex] = -1;
}

Neighbourhoods::Result Neighbourhoods::search(const std::vector<Weight>& weights, const Vertices& ranks,
                                              Weight cutoff, Work work, Budget& budget,
                                              Reasons reasons) const {
  later_.require_weights(weights);
  later_.require_vertices(ranks);
  require(cutoff >= 0 && cutoff < kNoCeiling, "the cutoff is out of range");
  ProofLog log(reasons);
  Search search(budget, log.if_wanted());
  Result result;
  BitGraph complement;
  std::vector<Weight> near_weights, known(weights.size(), kNoCeiling), inside(weights.size());
  Vertices position(by_rank_.size(), -1), best;
  for (int rank : ranks) {
    if (budget.spent() > work || budget.exhausted()) break;
    const int first = by_rank_[rank];
    const auto around = later_[first];
    near_weights.clear();
    for (int vertex : around) near_weights.push_back(weights[vertex]);
    budget.spend(10 + std::ssize(around));
    Weight bound = std::accumulate(near_weights.begin(), near_weights.end(), weights[first]);
    const Weight rest = cutoff - weights[first];
    if (bound > cutoff) {
      const Weight most = bound_by_seconds(first, weights, rest, known, inside, budget);
      if (most <= rest) bound = weights[first] + most, log.leave_to_checker(0);
    }
    if (bound > cutoff && std::ssize(around) <= kMaxSearchVertices) {
      complement_of(around, position, complement, budget);
      const Bits all = complement.all();
      bound = weights[first] + cover_bound(complement, near_weights.data(), all, budget);
      const Weight found =
          bound > cutoff ? search.run(complement, near_weights.data(), all, rest, kNoCeiling, best) : rest;
      if (found > rest) {
        cutoff = found + weights[first];
        result.best.assign({first});
        for (int k : best) result.best.push_back(around[k]);
        std::erase_if(result.best, [&](int vertex) { return weights[vertex] == 0; });
      }
      if (!budget.exhausted()) bound = std::min(bound, cutoff);
      if (log.bytes.empty() || budget.exhausted()) log.leave_to_checker(0);
      if (!log.is_left_to_checker(0)) log.enclose_as_part(0, found, around);
    }
    if (log.if_wanted()) result.reasons.push_back(log.bytes);
    log.bytes.clear();
    result.bounds.push_back(known[first] = bound);
  }
  return result;
}

}  // namespace stabcut
