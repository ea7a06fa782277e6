// A struction that leaves more vertices than it takes is exact too, and often lets the other rules remove
// many more. It is tried, and undone if they do not.
#include "reductions/rules.hpp"

namespace stabcut {

template <int Growth>
void grow_by(Reducer& reducer, int vertex) {
  // What adds under a quarter of this has been tried by the rule before.
  const int same = reducer.graph.degree(vertex) + 1;
  reducer.try_out([&] { return apply_struction(reducer, vertex, same + Growth / 4, same + Growth, 0); });
}

const Listed kGrowthBy2({"growth by 2", Rule::kSlow, grow_by<2>});
const Listed kGrowthBy12({"growth by 12", Rule::kSlow, grow_by<12>});
const Listed kGrowthBy64({"growth by 64", Rule::kSlow, grow_by<64>});

}  // namespace stabcut
