// A maximal set has both or neither of two vertices with the same neighbours, so they merge.
#include "reductions/rules.hpp"

namespace stabcut {

void merge_twins(Reducer& reducer, int vertex) {
  ChangingGraph& graph = reducer.graph;
  const auto around = graph.neighbours(vertex);
  if (around.empty()) return;
  const int rarest = std::ranges::min(around, {}, [&](int other) { return graph.degree(other); });
  if (graph.degree(rarest) > kLongestList) return;
  graph.clear_marks();
  for (int other : around) graph.mark(other);
  for (int twin : graph.neighbours(rarest)) {
    if (twin == vertex || graph.degree(twin) != graph.degree(vertex) || graph.is_marked(twin)) continue;
    if (!std::ranges::all_of(graph.neighbours(twin), [&](int other) { return graph.is_marked(other); }))
      continue;
    const Weight weight = graph.weight(twin);
    graph.way_back.add_with(vertex, {&twin, 1});
    graph.remove(twin);
    return graph.add_weight(vertex, weight);
  }
}

const Listed kTwins({"twins", Rule::kQuick, merge_twins});

}  // namespace stabcut
