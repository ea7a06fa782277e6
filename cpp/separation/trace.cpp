#include "separation/trace.hpp"

#include "search/subproblems.hpp"

namespace stabcut {

Trace::Trace(const SparseGraph& graph, const Stop& stop)
    : graph_(graph),
      bits_(to_bits(graph)),
      budget_(stop, kUnlimited),
      search_(budget_),
      sequence_(search_, budget_) {
  sequence_.restart(bits_, bits_.all());
}

std::optional<std::pair<int, int>> Trace::missing_edge(const Vertices& clique) const {
  graph_.require_vertices(clique);
  for (int u : clique)
    for (int v : clique)
      if (u != v && !has(sequence_.graph()[u], v)) return std::pair(u, v);
  return std::nullopt;
}

Bits Trace::checked(const Vertices& clique) const {
  require(!clique.empty() && !missing_edge(clique), "these vertices are not a clique");
  return bits_.set_of(clique);
}

std::vector<std::pair<int, int>> Trace::project(const Vertices& clique) {
  sequence_.project(checked(clique));
  const BitGraph &after = sequence_.graph(), &before = sequence_.graph(sequence_.depth() - 1);
  std::vector<std::pair<int, int>> edges;
  for (int tail = 0; tail < bits_.count(); ++tail) {
    Bits heads = bits_.all();
    heads.drop_all(bits_.prefix(tail));
    heads.drop_all(before[tail]);
    heads.each_in(after[tail], [&](int head) { edges.emplace_back(tail, head); });
  }
  return edges;
}

std::optional<Inequality> Trace::lift(const Vertices& clique, bool strengthened, Work allowance) {
  // The sum of this much over every vertex of a search still fits a weight.
  constexpr Weight kLargest = Weight{1} << 48;
  return sequence_.lift(checked(clique), sequence_.depth(), strengthened, allowance, kLargest);
}

}  // namespace stabcut
