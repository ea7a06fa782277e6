// Projection and lifting of a user's own sequence of cliques, with every step on record.
#pragma once

#include "core/sparse.hpp"
#include "separation/projection.hpp"

namespace stabcut {

class Trace {
 public:
  Trace(const SparseGraph& graph, const Stop& stop);

  // Two of these vertices that are not adjacent in the current graph, if there are any.
  std::optional<std::pair<int, int>> missing_edge(const Vertices& clique) const;
  // Projects a clique of the current graph, and returns the false edges.
  std::vector<std::pair<int, int>> project(const Vertices& clique);
  // Lifts a clique of the current graph. There is no result if the numbers would overflow.
  std::optional<Inequality> lift(const Vertices& clique, bool strengthened, Work allowance);
  const std::vector<Factor>& factors() const { return sequence_.factors(); }

 private:
  Bits checked(const Vertices& clique) const;

  const SparseGraph& graph_;
  BitGraph bits_;
  Budget budget_;
  Search search_;
  Sequence sequence_;
};

}  // namespace stabcut
