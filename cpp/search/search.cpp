#include "search/search.hpp"

#include <stdexcept>

#include "search/branching.hpp"

namespace stabcut {
namespace {

// Calls visit with the narrowest compiled width that holds `count` vertices.
template <int Words = 1, class Visit>
auto with_width(int count, Visit visit) {
  if constexpr (Words * 64 < kMaxSearchVertices) {
    constexpr int kNext = Words < 4     ? Words + 1
                          : Words == 8  ? 12
                          : Words == 12 ? 20
                          : Words == 20 ? 32
                                        : 2 * Words;
    if (count > Words * 64) return with_width<kNext>(count, visit);
  }
  if (count > Words * 64) throw std::invalid_argument("too many vertices for the exact search");
  return visit(std::integral_constant<int, Words>{});
}

template <class Item>
void grow(std::vector<Item>& items, std::size_t size) {
  if (items.size() < size) items.resize(size);
}

}  // namespace

Weight cover_bound(const BitGraph& graph, const Weight* weights, Bits candidates, Budget& budget) {
  thread_local std::vector<Weight> residuals;
  thread_local Vertices members;
  thread_local Bits joinable;
  grow(residuals, graph.count());
  candidates.each([&](int vertex) { residuals[vertex] = weights[vertex]; });
  Weight total = 0;
  while (candidates.any()) {
    joinable = candidates;
    members.clear();
    Weight share = kNoCeiling;
    for (int vertex; (vertex = joinable.first()) >= 0; joinable.keep(graph[vertex])) {
      members.push_back(vertex);
      share = std::min(share, residuals[vertex]);
    }
    for (int vertex : members)
      if ((residuals[vertex] -= share) == 0) candidates.drop(vertex);
    total += share;
    budget.spend((2 + members.size()) * (8 + graph.words()));
  }
  return total;
}

Search::Level& Search::enter(const BitGraph& graph, const Weight* weights, const Word* candidates) {
  if (nesting_ == levels_.size()) levels_.emplace_back();
  Level& level = levels_[nesting_];
  level.alive.words.assign(candidates, candidates + graph.words());
  grow(level.weights, graph.count());
  grow(level.position, graph.count());
  level.alive.each([&](int vertex) {
    level.weights[vertex] = weights[vertex];
    if (weights[vertex] <= 0) level.alive.drop(vertex);
  });
  return level;
}

Weight Search::run(const BitGraph& graph, const Weight* weights, const Word* candidates, Weight cutoff,
                   Weight enough, Vertices& best) {
  Level& level = enter(graph, weights, candidates);
  ++nesting_;
  best.clear();
  Weight total = reduce(graph, level);
  // Only the largest component is left to profit from the cutoff; the others are solved outright.
  level.largest.words.assign(graph.words(), 0);
  while (level.alive.any()) {
    take_component(graph, level);
    if (level.component.count() > level.largest.count()) std::swap(level.component, level.largest);
    if (level.component.any()) total += search_component(graph, level, level.component, 0, kNoCeiling, best);
  }
  if (level.largest.any()) {
    const Weight rest = std::max<Weight>(cutoff - total, 0);
    total += search_component(graph, level, level.largest, rest, enough - total, best);
  }
  --nesting_;
  if (total <= cutoff) return cutoff;

  for (int vertex : best) level.alive.add(vertex);
  for (auto vertex = level.transfers.rbegin(); vertex != level.transfers.rend(); ++vertex) {
    if (level.alive.meets(graph[*vertex])) continue;
    level.alive.add(*vertex);
    best.push_back(*vertex);
  }
  // A set that is not the best may weigh more than its share of the reduced weights.
  total = 0;
  for (int vertex : best) total += weights[vertex];
  return total;
}

// The largest component is searched last, and the postsolve from the reductions adds none of its vertices.
std::pair<Vertices, int> Search::refuted() const {
  const Level& level = levels_.front();
  Vertices vertices;
  for (int vertex : level.refuted) vertices.push_back(level.order[vertex]);
  return {vertices, level.branches_left};
}

// A vertex whose neighbours form a clique pays its weight and takes as much off each of them; it joins the
// set if none of them does. A neighbour v of u that sees all that u sees, and is no heavier, is not needed.
Weight Search::reduce(const BitGraph& graph, Level& level) {
  auto remove = [&](int vertex) {
    level.alive.drop(vertex);
    level.dirty.add_all(graph[vertex]);
  };
  const int count = level.alive.count();
  Weight offset = 0;
  Work steps = 0;
  level.transfers.clear();
  level.dirty = level.alive;
  for (int vertex; (vertex = level.dirty.first_in(level.alive)) >= 0; steps += 3) {
    level.dirty.drop(vertex);
    level.around = level.alive;
    level.around.keep(graph[vertex]);
    level.common = level.around;
    for (int i = 0; i < graph.words() && level.common.any(); ++i) {
      for (Word rest = level.around.words[i]; rest && level.common.any(); rest &= rest - 1, ++steps) {
        const Word own = level.common.words[i] & rest & -rest;
        level.common.keep(graph[i * 64 + std::countr_zero(rest)]);
        level.common.words[i] |= own;
      }
    }
    const Weight weight = level.weights[vertex];
    if (level.common.words == level.around.words) {
      offset += weight;
      level.transfers.push_back(vertex);
      remove(vertex);
      level.around.each([&](int other) {
        if ((level.weights[other] -= weight) <= 0) remove(other);
      });
    } else {
      level.common.each([&](int other) {
        if (level.weights[other] <= weight) remove(other);
      });
    }
  }
  budget_.spend(100 + steps * (6 + graph.words()));
  level.is_reducible = level.alive.count() < count * kReducibleShare;
  return offset;
}

void Search::take_component(const BitGraph& graph, Level& level) {
  level.component = level.alive;
  level.dirty.clear();
  level.dirty.add(level.alive.first());
  level.alive.drop_all(level.dirty);
  for (int vertex; (vertex = level.dirty.first()) >= 0 && level.alive.any(); level.dirty.drop(vertex)) {
    level.around = level.alive;
    level.around.keep(graph[vertex]);
    level.dirty.add_all(level.around);
    level.alive.drop_all(level.around);
    budget_.spend(10 + 2 * graph.words());
  }
  level.component.drop_all(level.alive);
}

// Last in the order, and so first to be branched on, is the vertex that leaves the least weight possible.
void Search::pack(const BitGraph& graph, Level& level, const Bits& vertices) {
  Vertices &order = level.order, &position = level.position;
  std::vector<Weight>& keys = level.keys;
  order.clear();
  keys.clear();
  Work arcs = 0;
  vertices.each([&](int vertex) {
    Weight key = -level.weights[vertex];
    vertices.each_in(graph[vertex], [&](int other) { key += level.weights[other], ++arcs; });
    position[vertex] = static_cast<int>(order.size());
    order.push_back(vertex);
    keys.push_back(key);
  });
  const int count = static_cast<int>(order.size());
  const int words = with_width(count, [](auto width) { return int{width}; });
  level.packed.reset(count, words);
  level.packed_weights.resize(count);
  level.around = vertices;
  for (int last = count - 1; last >= 0; --last) {
    int top = 0;
    Weight top_key = keys[0];
    for (int i = 1; i <= last; ++i) {
      top = keys[i] >= top_key ? i : top;
      top_key = std::max(top_key, keys[i]);
    }
    const int vertex = order[top];
    const Weight weight = level.packed_weights[last] = level.weights[vertex];
    order[top] = order[last];
    keys[top] = keys[last];
    position[order[top]] = top;
    order[last] = vertex;
    position[vertex] = last;
    level.around.drop(vertex);
    level.around.each_in(graph[vertex], [&](int other) { keys[position[other]] -= weight; });
  }
  for (int i = 0; i < count; ++i)
    vertices.each_in(graph[order[i]], [&](int other) { level.packed.add_arc(i, position[other]); });
  budget_.spend(100 + 3 * arcs + count * (count / 3 + 30 + 6 * graph.words()));

  for (auto* sets : {&cover_.cliques, &cover_.excluded}) grow(*sets, (count + 1) * words);
  for (auto* values : {&cover_.weights, &cover_.residuals}) grow(*values, count + 1);
  for (auto* indices : {&cover_.members, &cover_.open, &cover_.reasons}) grow(*indices, count + 2);
}

Weight Search::search_component(const BitGraph& graph, Level& level, const Bits& vertices, Weight cutoff,
                                Weight enough, Vertices& chosen) {
  pack(graph, level, vertices);
  const Weight found = with_width(
      level.packed.count(), [&](auto width) { return Branching<width>(*this, level).run(cutoff, enough); });
  if (found > cutoff)
    for (int vertex : level.packed_best) chosen.push_back(level.order[vertex]);
  return found;
}

Vertices Search::branching_vertices(const BitGraph& graph, const Weight* weights, const Bits& candidates,
                                    Weight cutoff) {
  Level& level = enter(graph, weights, candidates);
  pack(graph, level, level.alive);
  Vertices vertices = with_width(level.packed.count(), [&](auto width) {
    return Branching<width>(*this, level).branching_set(cutoff).members();
  });
  std::reverse(vertices.begin(), vertices.end());
  for (int& vertex : vertices) vertex = level.order[vertex];
  return vertices;
}

}  // namespace stabcut
