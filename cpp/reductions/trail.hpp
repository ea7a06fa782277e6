// The trail: every change that the reductions make to a graph, in their order. A trial is undone from it,
// and a proof can be read from it, since each run of changes begins with the rule that justifies it.
#pragma once

#include "core/bits.hpp"

namespace stabcut {

// src/stabcut/presolve/trail.py reads these kinds by their numbers.
struct Change {
  enum Kind {
    kRule,     // The rule with the number `amount` is applied at the vertex.
    kOffset,   // Every set gains `amount`.
    kRemoved,  // The vertex goes.
    kWeighed,  // The vertex gains `amount`.
    kAdded,    // The vertex is new, and weighs `amount`.
    kJoined,   // The new vertex is adjacent to the vertex `amount`.
  } kind;
  int vertex;
  Weight amount;
};

using Trail = std::vector<Change>;

}  // namespace stabcut
