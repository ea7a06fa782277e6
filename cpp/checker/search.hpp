// An exact search for heavy stable sets of a small graph with positive whole weights.
//
// Write a(P) for the greatest weight of a stable set within P. The search rests on five facts:
//   cover      If cliques C have shares s(C), and each v in P lies in cliques whose shares sum to w(v)
//              or more, then a(P) <= the sum of the shares.
//   branch     a(P) = max(a(P - v), w(v) + a(P - N[v])).
//   split      a(P) is the sum of a over the connected components of P.
//   take       If w(v) >= w(N(v)), then a(P) = w(v) + a(P - N[v]).
//   dominate   If u and v are adjacent, N[v] lies within N[u] and w(v) >= w(u), then a(P) = a(P - u).
//
// `plain` uses the first two, and is quick on dense graphs. `reducing` uses all five, and is quick on
// sparse ones. The weights sum to 2^62 at most, and the first cutoff lies between 0 and that sum, so
// nothing overflows.
#pragma once

#include <optional>
#include <unordered_map>
#include <utility>

#include "checker.hpp"
#include "vertex_set.hpp"

namespace checker {

template <int Words>
class Search {
 public:
  using Set = VertexSet<Words>;

  // `prefer_reducing` remembers, from one graph to the next, which of the two searches finished last.
  Search(std::vector<Set> neighbors, std::vector<Weight> weights, const Poll& poll, bool& prefer_reducing)
      : count_(static_cast<int>(weights.size())),
        neighbors_(std::move(neighbors)),
        weights_(std::move(weights)),
        left_(count_),
        clique_(count_),
        poll_(poll),
        prefer_reducing_(prefer_reducing) {}

  // A stable set heavier than `cutoff`, if there is one.
  std::optional<std::vector<int>> heavier_than(Weight cutoff) {
    Set open(count_);
    for (int v = 0; v < count_; ++v) open.add(v);
    if (!exceeds(open, cutoff)) return std::nullopt;
    std::vector<int> chosen;
    for (int v = 0; v < count_ && cutoff >= 0; ++v) {
      if (!open.has(v)) continue;
      open.remove(v);
      if (!exceeds(open - neighbors_[v], cutoff - weights_[v])) continue;
      chosen.push_back(v);
      open -= neighbors_[v];
      cutoff -= weights_[v];
    }
    return chosen;
  }

 private:
  static constexpr int64_t kFirstTurn = 1 << 22;   // Steps of work: some tens of milliseconds.
  static constexpr int64_t kPollEvery = 1 << 16;   // Steps of work between two looks at the clock.
  static constexpr int kMaxDepth = 600;            // Of the recursion, so that it fits in a stack of 1 MB.
  static constexpr size_t kMemoryBytes = 1 << 28;  // For the components that `connected` remembers.

  struct TurnOver {};
  struct Known {
    Weight bound;
    bool exact;
  };

  // Whether a(open) > cutoff. The two searches take turns that grow, the preferred one's being longer.
  bool exceeds(const Set& open, Weight cutoff) {
    if (cutoff < 0) return true;
    for (int64_t turn = kFirstTurn;; turn *= 4) {
      for (bool preferred : {true, false}) {
        const bool reduce = preferred == prefer_reducing_;
        turn_end_ = work_ + (preferred ? turn : turn / 2);
        branches_.clear();
        try {
          const bool found = reduce ? reducing(open, cutoff, true, 0) > cutoff : plain(open, cutoff, 0);
          prefer_reducing_ = reduce;
          return found;
        } catch (const TurnOver&) {
        }
      }
      if (turn > int64_t{1} << 50) throw TooLarge{};
    }
  }

  void check_limits(int depth) {
    if (work_ >= next_poll_) {
      next_poll_ = work_ + kPollEvery;
      poll_();
    }
    if (work_ > turn_end_ || depth > kMaxDepth) throw TurnOver{};
  }

  // Covers `open` greedily, and appends the vertices that are covered only after the shares pass `cutoff`.
  void cover(Set open, Weight cutoff) {
    open.for_each([&](int v) { left_[v] = weights_[v]; });
    Set candidates = open;
    for (Weight total = 0; !open.empty(); candidates = open) {
      int size = 0;
      Weight share = kMaxWeightSum;
      for (int v = candidates.first(); v >= 0; v = candidates.first()) {
        clique_[size++] = v;
        share = std::min(share, left_[v]);
        candidates &= neighbors_[v];
      }
      total += share;
      work_ += size;
      for (int i = 0; i < size; ++i) {
        const int v = clique_[i];
        if ((left_[v] -= share) > 0) continue;
        open.remove(v);
        if (total > cutoff) branches_.push_back(v);
      }
    }
  }

  // Whether a(open) > cutoff. Such a set has a branch in it, since the other vertices are covered too soon.
  bool plain(Set open, Weight cutoff, int depth) {
    check_limits(depth);
    if (cutoff < 0) return true;
    const size_t first = branches_.size();
    cover(open, cutoff);
    while (branches_.size() > first) {
      const int v = branches_.back();
      branches_.pop_back();
      open.remove(v);
      if (plain(open - neighbors_[v], cutoff - weights_[v], depth + 1)) return true;
    }
    return false;
  }

  // Applies `take` and `dominate` until neither applies, and returns the weight taken.
  Weight reduce(Set& open) {
    Weight taken = 0;
    for (Set pending = open; !pending.empty(); pending &= open) {
      const int v = pending.first();
      pending.remove(v);
      const Set around = neighbors_[v] & open;
      Set gone(count_);
      Weight sum = 0;
      around.for_each([&](int u) {
        ++work_;
        sum += weights_[u];
        if (weights_[u] > weights_[v]) return;
        Set missed = around - neighbors_[u];
        missed.remove(u);
        if (missed.empty()) gone.add(u);
      });
      if (weights_[v] >= sum) {
        taken += weights_[v];
        gone = around;
        gone.add(v);
      }
      open -= gone;
      gone.for_each([&](int u) { pending |= neighbors_[u]; });
    }
    return taken;
  }

  // Removes from `open` the component of its first vertex, and returns it.
  Set cut_off_component(Set& open) {
    Set component(count_), pending(count_);
    for (pending.add(open.first()); !pending.empty(); ++work_) {
      const int v = pending.first();
      component.add(v);
      open.remove(v);
      pending |= neighbors_[v];
      pending &= open;
    }
    return component;
  }

  // The greater of `cutoff` and a(open). With `any`, the first weight above `cutoff` will do for a(open).
  Weight reducing(Set open, Weight cutoff, bool any, int depth) {
    check_limits(depth);
    Weight taken = reduce(open);
    if (open.empty()) return std::max(cutoff, taken);
    Set largest = cut_off_component(open);
    while (!open.empty()) {
      Set other = cut_off_component(open);
      if (other.size() > largest.size()) std::swap(other, largest);
      taken += connected(other, 0, false, depth);
    }
    return taken + connected(largest, cutoff - taken, any, depth);
  }

  // The same for a connected set, of which it remembers what it proves.
  Weight connected(Set open, Weight cutoff, bool any, int depth) {
    if (any && cutoff < 0) return 0;
    if (const auto known = known_.find(open); known != known_.end())
      if (known->second.exact || known->second.bound <= cutoff) return std::max(cutoff, known->second.bound);
    branches_.clear();
    cover(open, cutoff);
    if (branches_.empty()) return cutoff;

    // Branch on the vertex with most neighbours. They count twice for those that the cover left over.
    int v = -1, most = -1;
    auto consider = [&](int u, int factor) {
      ++work_;
      if (const int score = factor * (neighbors_[u] & open).size(); score >= most) most = score, v = u;
    };
    open.for_each([&](int u) { consider(u, 1); });
    for (int u : branches_) consider(u, 2);
    Set rest = open;
    rest.remove(v);
    Weight best = weights_[v] + reducing(rest - neighbors_[v], cutoff - weights_[v], any, depth + 1);
    if (!(any && best > cutoff)) best = reducing(rest, best, any, depth + 1);
    if (any && best > cutoff) return best;
    if (known_.size() * (64 + count_ / 8) > kMemoryBytes) known_.clear();
    known_.insert_or_assign(open, Known{best, best > cutoff});
    return best;
  }

  const int count_;
  const std::vector<Set> neighbors_;
  const std::vector<Weight> weights_;
  std::vector<Weight> left_;  // The weight that `cover` has yet to cover.
  std::vector<int> clique_;
  std::vector<int> branches_;
  std::unordered_map<Set, Known, typename Set::Hash> known_;
  int64_t work_ = 0, turn_end_ = 0, next_poll_ = kPollEvery;
  const Poll& poll_;
  bool& prefer_reducing_;
};

}  // namespace checker
