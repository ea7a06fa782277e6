// A struction that leaves more vertices than it takes is exact too, and often lets the other rules remove
// many more. It is tried, and undone if they do not.
#include "reductions/rules.hpp"

namespace stabcut {

void grow_by_struction(Reducer& reducer, int vertex, int growth) {
  // What adds under a quarter of this has been tried by the rule before.
  const int same = reducer.graph.degree(vertex) + 1;
  reducer.try_out([&] { return apply_struction(reducer, vertex, same + growth / 4, same + growth, 0); });
}

}  // namespace stabcut
