#include "separation/centre.hpp"

#include <cmath>
#include <numeric>

#include "core/random.hpp"
#include "separation/point.hpp"

namespace stabcut {
namespace {

// A row's moves are this much too long, which saves about a third of a step's sweeps. With one sweep a step
// they would only make the point shake.
constexpr double kOverRelaxation = 1.5;
// Rows with this much slack, and vertices this far below zero, are left out for so many sweeps. A limit
// with negative amounts keeps its vertices, since it is what lifts them.
constexpr double kSlackToSkip = 0.05, kDepthToSkip = 0.1;
constexpr int kSweepsPerChoice = 16;
// A vertex that is left out still counts this much in its rows' norms, since it may come back.
constexpr double kLeftOut = 0.2;

// Clips to the unit interval with no branch, which would be mispredicted half the time.
double clip(double value) { return (std::abs(value) - std::abs(value - 1) + 1) / 2; }

// The rows and vertices that are likely to move, packed close together.
class WorkingSet {
 public:
  WorkingSet(const Rows& rows, Centre& centre, double relaxation)
      : rows_(rows),
        centre_(centre),
        relaxation_(relaxation),
        unclipped_(centre.point.size()),
        random_(rows.count()) {}

  // Also computes the point afresh, as the one that a step from `origin` leads to.
  void choose(const std::vector<double>& origin) {
    auto& point = centre_.point;
    for (std::size_t v = 0; v < point.size(); ++v) unclipped_[v] = origin[v] + centre_.pull[v];
    for (int row = 0; row < rows_.count(); ++row)
      if (const double y = centre_.multipliers[row]; y != 0)
        rows_.each_term(row, [&](int vertex, double a) { unclipped_[vertex] -= y * a; });
    std::transform(unclipped_.begin(), unclipped_.end(), point.begin(), clip);
    chosen_.clear();
    terms_.resize(rows_.vertices.size());
    std::size_t end = 0;
    for (int row = 0; row < rows_.count(); ++row) {
      const std::size_t first = end;
      double slack = static_cast<double>(rows_.rhs[row]), norm = 0;
      rows_.each_term(row, [&](int vertex, double a) {
        const bool stays = unclipped_[vertex] > -kDepthToSkip || a < 0;
        terms_[end] = {vertex, static_cast<float>(a)};
        end += stays;
        slack -= a * point[vertex];
        norm += a * a * (stays ? 1 : kLeftOut);
      });
      if (centre_.multipliers[row] == 0 && slack > kSlackToSkip)
        end = first;
      else
        chosen_.push_back({first, static_cast<int>(end - first), row, static_cast<double>(rows_.rhs[row]),
                           relaxation_ / (norm + 1e-9)});
    }
    work += 3 * std::ssize(terms_) + 15 * rows_.count() + 2 * std::ssize(point);
    entries_ = end;
  }

  void sweep() {
    // Dense rows are all much alike, and in a fixed order would converge slowly. Shuffling only rows that lie
    // close in memory keeps a large pool from missing the cache at each row.
    for (std::size_t i = 1; i < chosen_.size(); ++i)
      std::swap(chosen_[i], chosen_[i - random_.below(i % 1024 + 1)]);
    double *point = centre_.point.data(), *unclipped = unclipped_.data();
    for (const Row& row : chosen_) {
      const Term *first = terms_.data() + row.first, *end = first + row.size, *term = first;
      double even = -row.rhs, odd = 0;
      for (; term + 1 < end; term += 2)
        even += term[0].a * point[term[0].vertex], odd += term[1].a * point[term[1].vertex];
      if (term < end) even += term->a * point[term->vertex];
      double& multiplier = centre_.multipliers[row.number];
      const double step = std::max((even + odd) * row.gain, -multiplier);
      if (step == 0) continue;
      multiplier += step;
      for (term = first; term < end; ++term)
        point[term->vertex] = clip(unclipped[term->vertex] -= step * term->a);
    }
    work += 20 * std::ssize(chosen_) + 2 * entries_;
  }

  // Begins the next step, from where this one has ended.
  void advance(std::vector<double>& origin) {
    for (std::size_t v = 0; v < origin.size(); ++v) {
      const double change = centre_.point[v] - origin[v];
      origin[v] += change;
      centre_.point[v] = clip(unclipped_[v] += change);
    }
    work += std::ssize(origin);
  }

  Work work = 0;

 private:
  struct Term {
    int vertex;
    float a;
  };
  struct Row {
    std::size_t first;
    int size, number;
    double rhs, gain;
  };

  const Rows& rows_;
  Centre& centre_;
  double relaxation_;
  std::vector<double> unclipped_;
  std::vector<Row> chosen_;
  std::vector<Term> terms_;
  std::size_t entries_ = 0;
  Random random_;
};

}  // namespace

Work move_centre(const Rows& rows, Centre& centre, int steps, int sweeps, const Stop& stop) {
  require(std::ssize(centre.multipliers) == rows.count(), "there must be one multiplier for each row");
  require(centre.pull.size() == centre.point.size() && sweeps > 0, "the step does not fit the point");
  std::vector<double> origin = centre.point;
  WorkingSet set(rows, centre, sweeps > 1 ? kOverRelaxation : 1);
  for (std::int64_t sweep = 0; sweep < std::int64_t{steps} * sweeps && !stop.reached(); ++sweep) {
    if (sweep > 0 && sweep % sweeps == 0) set.advance(origin);
    if (sweep % kSweepsPerChoice == 0) set.choose(origin);
    set.sweep();
  }
  for (double& value : centre.point) value = value > kFractional ? std::min(value, 1.0) : 0;
  return set.work;
}

}  // namespace stabcut
