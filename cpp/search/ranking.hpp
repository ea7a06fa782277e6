// Lists the maximal stable sets between a ceiling and a floor, the heaviest first.
//
// A node holds the sets with all of some vertices and none of some others, and knows the heaviest of them.
// Every other maximal set of the node has a free vertex u outside that one, so the node splits into the sets
// with u, which need a search, and those without, whose heaviest stays the same. The heaviest node is split
// next, so sets turn up in order (Lawler's scheme). A vertex that was left out needs a neighbour in the set.
// While one has none, u is a neighbour of it, and a node ends as soon as it cannot get one.
#pragma once

#include <optional>
#include <tuple>
#include <utility>

#include "core/sparse.hpp"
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
          Weight floor, Work search_work);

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

  void push(Node node);
  void add(Node node, const Vertices& chosen);
  Choice choose(const Node& node);
  Vertices take(Node& node, int vertex) const;
  Vertices reopen(Node& node, const Vertices& lost) const;
  std::optional<Step> split(Node node, Choice choice, Budget& budget);
  std::optional<Vertices> search(const Vertices& region, Weight floor, Budget& budget);
  void find_components(const Vertices& best);
  void measure(int vertex, Budget& budget);
  void drop_hopeless(Node& node) const;

  const SparseGraph& graph_;
  std::vector<Weight> weights_, blocking_;
  Weight ceiling_, floor_;
  Work search_work_;
  std::vector<Node> heap_;
  std::optional<std::pair<Event, Node>> waiting_;
  std::int64_t tickets_ = 0;
  Vertices place_;

  // Each component's vertices and optimum. A set with a vertex loses at least `least_loss_` in its component.
  std::vector<Vertices> components_;
  std::vector<Weight> optima_, least_loss_;
  Vertices component_of_, unmeasured_;
};

}  // namespace stabcut
