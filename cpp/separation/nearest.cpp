#include "separation/nearest.hpp"

#include <cmath>
#include <numeric>

#include "core/random.hpp"
#include "separation/point.hpp"

namespace stabcut {
namespace {

// In finding a nearest point, steps are this much too long, which saves about a third of the sweeps.
constexpr double kOverRelaxation = 1.5;
// Rows with this much slack are skipped until the next full sweep.
constexpr double kSlackToSkip = 0.05;
constexpr int kSweepsPerFullSweep = 8;

// Clips to the unit interval with no branch, which would be mispredicted half the time.
double clip(double value) { return (std::abs(value) - std::abs(value - 1) + 1) / 2; }

}  // namespace

Work move_to_nearest(const Rows& rows, std::vector<double>& point, std::vector<double>& multipliers,
                     int sweeps, const Stop& stop) {
  require(std::ssize(multipliers) == rows.count(), "there must be one multiplier for each row");
  const std::vector<float> coefficients(rows.coefficients.begin(), rows.coefficients.end());
  std::vector<double> unclipped = point, norms(rows.count(), 1e-9);
  auto each_term = [&](int row, auto visit) {
    for (auto entry = rows.starts[row], end = rows.starts[row + 1]; entry < end; ++entry)
      visit(rows.vertices[entry], double{coefficients[entry]});
  };
  for (int row = 0; row < rows.count(); ++row)
    each_term(row,
              [&](int vertex, double a) { unclipped[vertex] -= multipliers[row] * a, norms[row] += a * a; });
  std::transform(unclipped.begin(), unclipped.end(), point.begin(), clip);
  Vertices order;
  Random random(rows.count());
  Work work = 10 * std::ssize(coefficients);
  for (int sweep = 0; sweep < sweeps && !stop.reached(); ++sweep) {
    // Most rows are slack and stay so, and only some sweeps look at them.
    if (sweep % kSweepsPerFullSweep == 0) {
      order.resize(rows.count());
      std::iota(order.begin(), order.end(), 0);
    }
    // Dense rows are all much alike, and in a fixed order would converge slowly. Shuffling only rows that lie
    // close in memory keeps a large pool from missing the cache at each row.
    for (std::size_t i = 1; i < order.size(); ++i) std::swap(order[i], order[i - random.below(i % 1024 + 1)]);
    std::erase_if(order, [&](int row) {
      double violation = -static_cast<double>(rows.rhs[row]);
      each_term(row, [&](int vertex, double a) { violation += a * point[vertex]; });
      const double step = std::max(kOverRelaxation * violation / norms[row], -multipliers[row]);
      multipliers[row] += step;
      if (step != 0)
        each_term(row, [&](int vertex, double a) { point[vertex] = clip(unclipped[vertex] -= step * a); });
      work += 20 + (step != 0 ? 2 : 1) * (rows.starts[row + 1] - rows.starts[row]);
      return step == 0 && violation < -kSlackToSkip;
    });
  }
  for (double& value : point) value = value > kFractional ? std::min(value, 1.0) : 0;
  return work;
}

}  // namespace stabcut
