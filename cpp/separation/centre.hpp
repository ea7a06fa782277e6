// Moves the centre of the cutting-plane loop by proximal steps. A step adds a multiple of the objective to
// the point, and returns to the nearest point of the unit cube that obeys the rows, by Hildreth's method:
// each row in turn moves its multiplier y so that x = clip(target - sum of y * a) just obeys it.
//
// As the point comes to rest, the multipliers tend to optimal duals of the LP. Nothing here need be exact,
// since any multipliers give a safe bound.
#pragma once

#include "core/budget.hpp"
#include "core/sparse.hpp"

namespace stabcut {

// `pull` is the objective times the length of a step. The multipliers are in its units.
struct Centre {
  std::vector<double> point, pull, multipliers;
};

// Takes so many steps, each with so many sweeps over the rows. Returns the work.
Work move_centre(const Rows& rows, Centre& centre, int steps, int sweeps, const Stop& stop);

}  // namespace stabcut
