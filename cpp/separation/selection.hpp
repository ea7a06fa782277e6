// Chooses the cuts to add: by falling efficacy, and none nearly parallel to one already chosen.
#pragma once

#include "core/budget.hpp"
#include "core/sparse.hpp"

namespace stabcut {

// Up to `limit` of the rows, each with a cosine below `max_cosine` to those before it. Efficacy is the
// distance by which a row cuts `point` off. Equal rows have a cosine of 1, so no duplicate passes.
Vertices select_rows(const Rows& rows, std::span<const double> point, int limit, double max_cosine);

}  // namespace stabcut
