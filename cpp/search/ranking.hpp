// Lists the maximal stable sets between a ceiling and a cutoff, the heaviest first.
//
// A node holds the sets with all of some vertices and none of some others, and knows the heaviest of them.
// Every other maximal set of the node has a free vertex u outside that one, so the node splits into the sets
// with u, which need a search, and those without, whose heaviest stays the same. The heaviest node is split
// next, so sets turn up in order (Lawler's scheme). A vertex that was left out needs a neighbour in the set.
// While one has none, u is a neighbour of it, and a node ends as soon as it cannot get one.
#pragma once

#include <functional>
#include <optional>
#include <tuple>
#include <utility>

#include "core/sparse.hpp"
#include "search/losses.hpp"
#include "search/search.hpp"

namespace stabcut {

class Ranking {
 public:
  // kSet: `vertices` are the next set, and weigh `weight`.
  // kHard: `settle` must get the heaviest stable set among `vertices` if it weighs more than `weight`, and
  // otherwise an empty one.
  // kSlow: `settle` must get those of `vertices` that are in a stable set among them that weighs more than
  // `weight`, or more of them. The heaviest such set is `best`.
  enum Event { kSet, kHard, kSlow, kPause, kEnd };
  struct Step {
    Event event;
    Vertices vertices = {};
    Weight weight = 0;
    Vertices best = {};
  };

  // `best` is a heaviest stable set. A search that needs more than `search_work` is left to the caller.
  Ranking(const SparseGraph& graph, std::vector<Weight> weights, const Vertices& best, Weight ceiling,
          Weight cutoff, Work search_work);

  Ranking(const Ranking&) = delete;

  Step advance(Work work, const Stop& stop);
  void settle(const Vertices& vertices);

 private:
  // kChosen is free, and in the node's heaviest set. kOut has no taken neighbour, and kGone has one.
  enum Role : std::uint8_t { kFree, kChosen, kTaken, kOut, kGone };
  // Among nodes of one key, those come first that give a set for the least work.
  enum Stage : std::uint8_t { kNeedsSearch, kSeen, kNew };
  struct Node {
    std::vector<Role> roles;
    Weight weight = 0, key = 0;
    Stage stage = kNew;
    std::int64_t ticket = 0;
    // What its children's searches have taken, and when that is slow.
    Work work = 0, patience = 0;

    Vertices with(Role first, Role last) const;
    bool operator<(const Node& other) const {
      return std::tie(key, stage, ticket) < std::tie(other.key, other.stage, other.ticket);
    }
  };
  // `vertex` is -1 if the node has no maximal set beside its heaviest. To swap it in loses `loss`.
  struct Choice {
    bool is_maximal;
    int vertex;
    Weight loss;
  };

  Work step_work() const { return 200 + 10 * graph_.count() + 2 * std::ssize(graph_.heads); }
  void push(Node node);
  void add(Node node, const Vertices& chosen);
  Choice choose(const Node& node);
  Vertices take(Node& node, int vertex) const;
  Vertices reopen(Node& node, const Vertices& lost) const;
  std::optional<Step> split(Node node, Choice choice, Budget& budget);
  std::optional<Vertices> search(const Vertices& region, Weight cutoff, Budget& budget);
  std::optional<Step> measure(Budget& budget);

  const SparseGraph& graph_;
  std::vector<Weight> weights_, blocking_;
  Weight ceiling_, cutoff_;
  Work search_work_;
  std::vector<Node> heap_;
  // What `settle` is to do.
  std::function<void(const Vertices&)> waiting_;
  std::int64_t tickets_ = 0;
  Vertices place_;
  // Measuring losses saves later searches. It may take as much work as those have.
  std::optional<Losses> losses_;
  Work credit_ = 0;
};

}  // namespace stabcut
