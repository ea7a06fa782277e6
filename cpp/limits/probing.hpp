// Decides vertices by the duals of an LP, for all sets that are within a `room` of its bound.
//
// A set weighs the bound less its losses, none of which is negative: the value of each vertex that it takes
// against that value's sign or leaves out against it, and each row's multiplier times its slack. So a vertex
// is decided if its other state, with all that the edges and rows then force, loses more than the room.
// Unlike the reductions of a plain graph, this keeps every set that is good enough, so it is exact under any
// limits.
#pragma once

#include <optional>

#include "core/budget.hpp"
#include "limits/columns.hpp"

namespace stabcut {

struct Decided {
  Vertices taken, dropped;
};

// What follows from the `given` decisions, with those. Nothing if no set is within the room, which is counted
// from the bound under the given decisions. The budget limits only the probes, and not what is forced.
std::optional<Decided> decide_by_probing(const SparseGraph& graph, const Rows& rows,
                                         const std::vector<double>& multipliers,
                                         const std::vector<double>& values, const Decided& given, double room,
                                         Budget& budget);

}  // namespace stabcut
