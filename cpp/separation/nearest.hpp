// The point of the unit cube that obeys some rows and is nearest to a target, by Hildreth's method: each
// row in turn moves its multiplier y so that x = clip(target - sum of y * a) just obeys it.
#pragma once

#include "core/budget.hpp"
#include "core/sparse.hpp"

namespace stabcut {

// Improves `multipliers` in place, and turns `point` from the target into the result. Returns the work.
Work move_to_nearest(const Rows& rows, std::vector<double>& point, std::vector<double>& multipliers,
                     int sweeps, const Stop& stop);

}  // namespace stabcut
