// Clique projection and lifting (Correa, Delle Donne, Koch and Marenco).
//
// Projecting a clique W joins u and v by a false edge if every vertex of W is adjacent to one of them: no
// stable set that meets W has both. An inequality c.x <= b that holds after the projection therefore holds
// for the stable sets that meet W, and c.x + f (x(W) - 1) <= b holds for the others too, for any lifting
// factor f >= max c.x - b over the stable sets that miss W. The basic procedure takes that maximum in the
// graph before the projection; the strengthened one takes it only over sets that meet each earlier clique.
#pragma once

#include <optional>

#include "search/search.hpp"

namespace stabcut {

struct Inequality {
  std::vector<Weight> coefficients;
  Weight rhs = 0;
};

// One lifting step. `witness` attains the factor, unless the face is empty or the search was cut short.
struct Factor {
  Weight value = 0;
  bool is_exact = true;
  std::optional<Vertices> witness;
};

// A sequence of cliques, each of the graph that projecting the earlier ones leaves.
class Sequence {
 public:
  Sequence(Search& search, Budget& budget) : search_(search), budget_(budget) {}

  // Starts again from `graph`, which must outlive the sequence. Only `active` vertices get false edges.
  void restart(const BitGraph& graph, Bits active);
  int depth() const { return static_cast<int>(cliques_.size()); }
  const Bits& active() const { return active_; }
  const Bits& clique(int step) const { return cliques_[step]; }
  // The graph after `step` projections.
  const BitGraph& graph(int step) const { return step == 0 ? *original_ : projected_[step - 1]; }
  const BitGraph& graph() const { return graph(depth()); }

  // Projects a clique of the current graph, and tells whether that added an edge.
  bool project(const Bits& clique);
  void undo() { cliques_.pop_back(); }

  // Lifts the inequality of a clique of graph(step) to the original graph, with `allowance` work for each
  // factor, past which it takes a safe bound. It gives up if a number passes `largest`.
  std::optional<Inequality> lift(const Bits& clique, int step, bool strengthened, Work allowance,
                                 Weight largest);
  // The factors of the last lifting, the first clique's first.
  const std::vector<Factor>& factors() const { return factors_; }

 private:
  Factor find_factor(int step, const Inequality& inequality, bool strengthened, Work allowance);
  void meet_cliques(int step, std::size_t level, Weight weight);

  Search& search_;
  Budget& budget_;
  const BitGraph* original_ = nullptr;
  Bits active_;
  std::vector<Bits> cliques_;
  std::deque<BitGraph> projected_;
  std::vector<Factor> factors_;

  // The state of one maximisation.
  const Weight* weights_ = nullptr;
  Bits positive_, gainful_;
  std::deque<Bits> candidates_;
  std::vector<char> is_met_;
  Vertices path_, rest_;
  Weight best_ = 0;
  std::optional<Vertices> witness_;
};

}  // namespace stabcut
