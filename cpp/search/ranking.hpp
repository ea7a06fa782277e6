// Lists the maximal stable sets above a floor, the heaviest first.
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
  enum Event { kSet, kPause, kHard, kEnd };
  // For kSet, a set and its weight. For kHard, vertices among which the caller must find the heaviest stable
  // set, if it weighs more than `weight`, and give it to `settle`.
  struct Step {
    Event event;
    Vertices vertices = {};
    Weight weight = 0;
  };

  // `best` is a heaviest stable set. A search that needs more than `search_work` is left to the caller.
  Ranking(const SparseGraph& graph, std::vector<Weight> weights, const Vertices& best, Weight floor,
          Work search_work);

  Step advance(Work work, const Stop& stop);
  void settle(const Vertices& chosen);

 private:
  // kChosen is free, and in the node's heaviest set. kOut has no taken neighbour, and kGone has one.
  enum Role : std::uint8_t { kFree, kChosen, kTaken, kOut, kGone };
  // Among nodes of one weight, those come first that give a set for the least work.
  enum Stage : std::uint8_t { kNeedsSearch, kSeen, kNew };
  struct Node {
    Weight weight;
    Stage stage;
    std::int64_t ticket;
    std::vector<Role> roles;
    bool operator<(const Node& other) const {
      return std::tie(weight, stage, ticket) < std::tie(other.weight, other.stage, other.ticket);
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
  std::optional<Vertices> search(const Vertices& region, Weight floor, Budget& budget);

  const SparseGraph& graph_;
  std::vector<Weight> weights_, blocking_;
  Weight floor_;
  Work search_work_;
  std::vector<Node> heap_;
  std::optional<Node> waiting_;
  std::int64_t tickets_ = 0;
  Vertices place_;
};

// For each vertex, a bound on the cliques that it begins, where `later` lists each edge from its first end:
// such a clique has a second vertex, and the others come after both.
std::vector<Weight> bound_later_cliques(const SparseGraph& later, const std::vector<Weight>& weights,
                                        const Stop& stop);

}  // namespace stabcut
