// Some best set has a vertex of degree two, or both its neighbours, or one that is heavier than it. Unless
// both are heavier, struction leaves fewer vertices for these cases: just one if neither is, which is
// folding.
#include "reductions/rules.hpp"

namespace stabcut {

void fold_degree_two(Reducer& reducer, int vertex) {
  if (reducer.graph.degree(vertex) == 2) apply_struction(reducer, vertex, 0, 2, 0);
}

const Listed kDegreeTwo({"degree two", Rule::kQuick, fold_degree_two});

}  // namespace stabcut
