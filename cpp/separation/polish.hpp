// Local search for cuts: it raises the violation of a.x <= b at a fixed right-hand side.
//
// b starts as the exact maximum of a over the stable sets. Raising a_v by one (sequential lifting), with or
// without lowering some a_u by one (a swap), keeps the cut valid if no stable set with v then exceeds b. An
// exact search proves that before each move. The tight sets that failed searches find are kept, and rule
// out most later moves with no search: a tight set that v could join forbids raising v unless it has u.
#pragma once

#include "separation/job.hpp"

namespace stabcut {

class Polisher {
 public:
  Polisher(Job& job, std::vector<Weight> coefficients);
  std::optional<Inequality> run(Start start);

 private:
  // A stable set, the vertices that are in it or could join it, and its weight.
  struct Known {
    Bits members, joinable;
    Weight weight;
  };

  bool find_rhs();
  bool lower_rhs();
  void pass(const std::vector<double>& value, const Vertices& order, bool may_swap);
  bool raise(int vertex, const std::vector<double>& value, bool may_swap);
  bool is_safe(int raised, int lowered);
  void remember(const Vertices& stable_set);
  void find_joinable(Known& known);
  void change(int vertex, Weight step);
  double violation() const;

  Job& job_;
  const Window& window_;
  const BitGraph& graph_;
  Inequality cut_;
  Bits support_, scratch_, swappable_;
  int support_size_;
  std::vector<Known> known_;
  Vertices found_;
};

}  // namespace stabcut
