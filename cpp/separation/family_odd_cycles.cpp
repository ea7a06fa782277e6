// Odd cycles: x(C) <= (|C| - 1) / 2 is violated just if the edge lengths 1 - x_u - x_v sum to less than 1.
// The shortest odd closed walk through a vertex is a shortest path in the bipartite double cover, so the
// separation is exact for points that obey the edges. Each cycle is then lifted and polished.
#include <queue>

#include "separation/families.hpp"

namespace stabcut {
namespace {

class OddWalks {
 public:
  explicit OddWalks(Job& job)
      : job_(job), distance_(2 * job.point.graph.count(), kFar), parent_(distance_.size()) {}

  // A violated odd cycle on the shortest odd walk through `start`, or none.
  Vertices cycle_from(int start) {
    const Point& point = job_.point;
    for (int node : reached_) distance_[node] = kFar;
    reached_.clear();
    queue_ = {};
    reach(2 * start, 0, -1);
    double shortest = 1 - 2 * job_.settings.min_violation;
    int middle = -1;
    // The two halves of the walk reach one vertex with opposite parities.
    while (!queue_.empty() && -2 * queue_.top().first < shortest + 1 && !job_.budget.exhausted()) {
      const auto [negated, node] = queue_.top();
      queue_.pop();
      if (-negated > distance_[node]) continue;
      if (-2 * negated >= shortest) break;
      job_.budget.spend(40 + 5 * point.graph.degree(node / 2));
      for (int head : point.graph[node / 2]) {
        const double length = std::max(0.0, 1 - point.x[node / 2] - point.x[head]) + kPerEdge;
        const int next = 2 * head + 1 - node % 2;
        if (point.x[head] <= kFractional || length - negated >= std::min(shortest, distance_[next])) continue;
        reach(next, length - negated, node);
        if (distance_[next] + distance_[next ^ 1] < shortest)
          shortest = distance_[next] + distance_[next ^ 1], middle = next;
      }
    }
    return middle < 0 ? Vertices{} : odd_cycle_through(middle);
  }

 private:
  static constexpr double kFar = 1e9;
  static constexpr double kPerEdge = 1e-7;  // Among equal walks, prefer the one with few edges.

  void reach(int node, double distance, int parent) {
    if (distance_[node] == kFar) reached_.push_back(node);
    distance_[node] = distance;
    parent_[node] = parent;
    queue_.emplace(-distance, node);
  }

  // Cuts the walk at each repeated vertex, and so finds an odd cycle that is no longer.
  Vertices odd_cycle_through(int middle) const {
    Vertices closed, path;
    for (int node = middle; node >= 0; node = parent_[node]) closed.push_back(node / 2);
    std::reverse(closed.begin(), closed.end());
    for (int node = parent_[middle ^ 1]; node >= 0; node = parent_[node]) closed.push_back(node / 2);
    for (int vertex : closed) {
      const auto earlier = std::find(path.begin(), path.end(), vertex);
      if ((path.end() - earlier) % 2) return {earlier, path.end()};
      path.erase(earlier, path.end());
      path.push_back(vertex);
    }
    return {};
  }

  Job& job_;
  std::vector<double> distance_;
  Vertices parent_, reached_;
  std::priority_queue<std::pair<double, int>> queue_;
};

}  // namespace

void separate_odd_cycles(Job& job) {
  const Point& point = job.point;
  OddWalks walks(job);
  std::vector<char> is_covered(point.graph.count());
  for (std::size_t next = job.settings.part; next < point.fractional.size(); next += job.settings.parts) {
    if (job.budget.exhausted()) return;
    if (is_covered[point.fractional[next]]) continue;
    const Vertices cycle = walks.cycle_from(point.fractional[next]);
    if (cycle.empty() || std::ssize(cycle) > job.settings.max_support) continue;
    const Window& window = job.viewer.look_at(cycle, 4 * cycle.size() + 32);
    std::vector<Weight> coefficients(window.graph.count());
    for (int vertex : cycle) coefficients[job.viewer.local(vertex)] = is_covered[vertex] = 1;
    job.polish(std::move(coefficients));
  }
}

const Family kOddCyclesFamily("odd_cycles", separate_odd_cycles);

}  // namespace stabcut
