#include "search/packing.hpp"

#include <cmath>

namespace stabcut {

// The steps of worth in a unit of weight.
constexpr double kFinestWorth = 1 << 16;

// Last in the order, and so first to be branched on, is the vertex that leaves the least worth. A vertex's
// worth is its weight, less so if it has many neighbours, since few large sets hold such a vertex.
void Packing::pack(const BitGraph& graph, const Weight* weights, const Bits& vertices, Budget& budget) {
  grow(position_, graph.count()), grow(worth_, graph.count());
  order.clear();
  keys_.clear();
  Work arcs = 0;
  vertices.each([&](int vertex) {
    const int degree = vertices.count_in(graph[vertex]);
    // Whole numbers add up alike in any order, so equal keys stay equal.
    worth_[vertex] = std::floor(weights[vertex] * kFinestWorth / std::sqrt(1.0 + degree));
    arcs += degree;
  });
  vertices.each([&](int vertex) {
    double key = -worth_[vertex];
    vertices.each_in(graph[vertex], [&](int other) { key += worth_[other]; });
    position_[vertex] = static_cast<int>(order.size());
    order.push_back(vertex);
    keys_.push_back(key);
  });
  const int count = static_cast<int>(order.size());
  const int words = with_width(count, [](auto width) { return int{width}; });
  packed.reset(count, words);
  packed_weights.resize(count);
  unplaced_ = vertices;
  for (int last = count - 1; last >= 0; --last) {
    int top = 0;
    double top_key = keys_[0];
    for (int i = 1; i <= last; ++i) {
      top = keys_[i] >= top_key ? i : top;
      top_key = std::max(top_key, keys_[i]);
    }
    const int vertex = order[top];
    const double worth = worth_[vertex];
    packed_weights[last] = weights[vertex];
    order[top] = order[last];
    keys_[top] = keys_[last];
    position_[order[top]] = top;
    order[last] = vertex;
    position_[vertex] = last;
    unplaced_.drop(vertex);
    unplaced_.each_in(graph[vertex], [&](int other) { keys_[position_[other]] -= worth; });
  }
  for (int i = 0; i < count; ++i)
    vertices.each_in(graph[order[i]], [&](int other) { packed.add_arc(i, position_[other]); });
  budget.spend(100 + 3 * arcs + count * (count / 3 + 30 + 6 * graph.words()));
}

}  // namespace stabcut
