// Simulated annealing for stable sets under limits, on an augmented Lagrangian.
//
// The set is always stable, but may break limits. A row that is exceeded by s costs
// max(0, price + stiffness * s)^2 / (2 * stiffness), which has no kink at the limit to be trapped in. The
// prices follow the excess, so the set swings about the limits that bind, and the best that meets all is
// kept.
#pragma once

#include <optional>

#include "core/budget.hpp"
#include "core/random.hpp"
#include "limits/columns.hpp"

namespace stabcut {

class LimitedAnnealer {
 public:
  LimitedAnnealer(const SparseGraph& graph, std::vector<Weight> weights, Rows limits, std::uint64_t seed);

  struct Result {
    std::optional<Vertices> best;  // The best set of this run that meets the limits.
    std::vector<double> prices;    // Their means over the run.
    Work work;
  };
  // Starts from those vertices of `start` that have no earlier neighbour in it, cools from `hot` to `cold`,
  // and then only descends. It ends early at a weight of `enough`.
  Result run(const Vertices& start, std::vector<double> prices, Work work, double hot, double cold,
             Weight enough, const Stop& stop);

 private:
  void reset(const Vertices& start);
  void flip(int vertex);
  void reprice(double temperature);
  void sweep(double temperature);
  void descend(const Stop& stop);
  void propose(int vertex);
  void accept();
  void record();

  const SparseGraph& graph_;
  std::vector<Weight> weights_;
  Rows limits_;
  Columns columns_;
  Random random_;
  Work spent_ = 0;

  // The set. For each vertex: its priced weight, the sum of those of its neighbours in the set, how many
  // these are, and the exclusive or of their numbers, which names a single one.
  struct Place {
    double priced, displaced;
    int rivals, rival;
  };
  std::vector<char> is_in_;
  std::vector<Place> places_;
  Weight weight_ = 0;
  int broken_ = 0;
  // For each row. The span is its typical amount.
  std::vector<Weight> excesses_;
  std::vector<double> prices_, stiffnesses_, spans_;

  // The proposed move: the vertices that it flips, and what it does to the weight and the rows.
  Vertices flips_, touched_;
  Weight gain_ = 0;
  std::vector<Weight> changes_;

  // The best set differs from the present one by the flips in the journal, unless that has grown too long.
  std::vector<char> is_best_;
  Vertices journal_;
  std::optional<Weight> best_weight_;
};

}  // namespace stabcut
