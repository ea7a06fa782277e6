// The way from a kernel's stable sets back to those of the graph, as steps that are undone last to first.
//
// A step puts its `members` into the set if one of its `triggers` is there, or else if none is. The triggers
// of a step are a clique, and no two steps put in the same vertex. So each vertex of the graph is an affine
// function of the kernel's, and an inequality of the graph becomes one of the kernel by substitution.
#pragma once

#include "core/sparse.hpp"

namespace stabcut {

class Postsolve {
 public:
  void add_with(int trigger, std::span<const int> members) { add(true, {&trigger, 1}, members); }
  void add_without(std::span<const int> triggers, std::span<const int> members) {
    add(false, triggers, members);
  }
  std::size_t size() const { return steps_.size(); }
  void truncate(std::size_t size);

  // The graph has the vertices below `graph_count`, and the steps those below `count`, of which the kernel
  // has `kept`.
  void finish(int graph_count, int count, Vertices kept);
  Vertices restore(std::span<const int> chosen) const;
  // Values of the kernel's vertices that stand for much the same as this point of the graph.
  std::vector<double> carry_point(std::vector<double> x) const;
  // The rows over the kernel's vertices, in their order. Some may be empty.
  Rows carry_rows(const Rows& rows) const;
  // For each vertex of the kernel, the graph's vertex that it is, or -1 for a new one. No rule joins two
  // vertices of the graph, so an inequality of the kernel holds in the graph once the new ones are left out.
  Vertices originals() const;
  int graph_count() const { return graph_count_; }

  // All of it as one list: the three counts of `finish`, `kept`, and then for each step whether it needs a
  // trigger, its numbers of triggers and members, and these.
  Vertices pack() const;
  static Postsolve unpack(std::span<const int> packed);

 private:
  struct Step {
    bool is_with;
    std::size_t first, middle, end;
  };
  void add(bool is_with, std::span<const int> triggers, std::span<const int> members);
  std::span<const int> triggers(const Step& step) const {
    return {vertices_.data() + step.first, step.middle - step.first};
  }
  std::span<const int> members(const Step& step) const {
    return {vertices_.data() + step.middle, step.end - step.middle};
  }

  std::vector<Step> steps_;
  Vertices vertices_, kept_;
  int graph_count_ = 0, count_ = 0;
};

}  // namespace stabcut
