// Local search with weights on edges, for a stable set that meets nearly every clique of a partition.
//
// Each clique always has one chosen vertex, so some edges join two chosen ones. A step takes such an edge,
// and moves the choice at one of its ends if that lowers the weight of all of them. If not, the edge gets
// heavier, until something gives way.
#pragma once

#include "core/budget.hpp"
#include "core/random.hpp"
#include "core/sparse.hpp"

namespace stabcut {

class EdgeWeighting {
 public:
  // It starts from a stable set.
  EdgeWeighting(const SparseGraph& graph, Vertices clique_of, const Vertices& start, std::uint64_t seed);
  // Searches for about this work, or until a set has `enough` vertices. Returns the largest stable set of
  // this call.
  Vertices run(Work work, int enough, const Stop& stop);

 private:
  struct Link {
    int head, edge;
  };
  struct Edge {
    int ends[2], weight = 1, place = -1;
  };
  void flip(int vertex);
  void step();
  void fade();
  Vertices stable_part() const;

  Vertices clique_of_, chosen_;
  std::vector<Vertices> cliques_;
  std::vector<std::vector<Link>> links_;  // The edges between cliques.
  std::vector<Edge> edges_;
  Vertices broken_;                    // The edges whose ends are both chosen.
  Vertices heavy_;                     // The edges that weigh more than at first.
  Vertices costs_;                     // The weight of each vertex's edges to chosen vertices.
  std::vector<std::int64_t> left_at_;  // The step at which each vertex was last given up.
  std::vector<char> is_chosen_;
  std::int64_t steps_ = 0, raises_ = 0;
  Work spent_ = 0;
  Random random_;
};

}  // namespace stabcut
