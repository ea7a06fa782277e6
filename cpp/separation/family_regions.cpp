// Rank cuts x(S) <= alpha(S) of regions S that are heavy in x and dense, and so have a small alpha.
//
// A region grows by the vertex with most neighbours in it. Where no vertex has two, it grows by a shortest
// ear, a path between two of its vertices, which closes the small subsystems of sparse combinatorial graphs.
// Swaps then raise x(S) * edges(S)^g, since alpha falls about like a power of the density.
#include <cmath>

#include "separation/families.hpp"

namespace stabcut {
namespace {

// How fast alpha falls with a region's density differs from graph to graph, so the power is drawn.
constexpr double kLeastDensityPower = 0.3, kMostDensityPower = 1.5;
// A region's size is drawn as a share of the support limit. The overshoot makes the limit itself likely.
constexpr double kLeastRegionShare = 0.4, kMostRegionShare = 1.2;
// The costlier a region's exact search, the longer it pays to improve the region first.
constexpr double kWorkPerTabuSweep = 5e5, kMaxTabuSweeps = 20;
// A search for an ear gives up after this many vertices, so that it stays local in a large graph.
constexpr std::size_t kMaxEarSearch = 2048;

class Regions {
 public:
  explicit Regions(Job& job)
      : job_(job),
        point_(job.point),
        ties_(point_.graph.count()),
        is_inside_(ties_.size()),
        origin_(ties_.size(), -1),
        parent_(ties_.size()),
        frozen_until_(ties_.size()) {}

  const Vertices& grow(int start, int size) {
    for (int vertex : near_) ties_[vertex] = is_inside_[vertex] = 0;
    for (int vertex : near_) frozen_until_[vertex] = 0;
    near_.assign({start});
    frozen_until_[start] = -1;
    region_.clear();
    weight_ = edges_ = 0;
    power_ = job_.random.uniform(kLeastDensityPower, kMostDensityPower);
    has_ears_ = false;
    move(start, 1);
    while (std::ssize(region_) < size && !job_.budget.exhausted()) {
      if (const int vertex = best(near_, false, 0); vertex >= 0 && (ties_[vertex] > 1 || region_.size() < 2))
        move(vertex, 1);
      else if (!add_ear(size))
        break;
    }
    if (!has_ears_) swap_vertices();
    return region_;
  }

 private:
  void move(int vertex, int direction) {
    is_inside_[vertex] = direction > 0;
    if (direction > 0)
      region_.push_back(vertex);
    else
      std::erase(region_, vertex);
    weight_ += direction * point_.x[vertex];
    edges_ += direction * ties_[vertex];
    for (int head : point_.graph[vertex]) {
      if (!point_.is_fractional[head]) continue;
      ties_[head] += direction;
      if (frozen_until_[head] == 0) frozen_until_[head] = -1, near_.push_back(head);
    }
    job_.budget.spend(20 + 3 * point_.graph.degree(vertex));
  }

  // The vertex to add, or the one inside to remove, among those that may move at this time.
  int best(const Vertices& vertices, bool inside, int time) {
    const double per_tie = power_ * weight_ / (edges_ + 1), sign = inside ? -1 : 1;
    int chosen = -1;
    double top = -1e18;
    for (int vertex : vertices) {
      if (is_inside_[vertex] != inside || frozen_until_[vertex] > time) continue;
      const double score =
          sign * (point_.x[vertex] + per_tie * ties_[vertex]) - 1e3 * (!inside && ties_[vertex] < 2);
      if (score > top - 1e-3 && score + 1e-3 * job_.random.uniform() > top) top = score, chosen = vertex;
    }
    job_.budget.spend(20 + 3 * vertices.size());
    return chosen;
  }

  // Searches outwards from the whole region at once, until two branches from different vertices touch.
  bool add_ear(int size) {
    Vertices queue = region_, ear;
    job_.random.shuffle(queue);
    for (int vertex : queue) origin_[vertex] = vertex;
    for (std::size_t next = 0; next < queue.size() && ear.empty() && queue.size() < kMaxEarSearch; ++next) {
      const int tail = queue[next];
      const auto heads = point_.graph[tail];
      const std::size_t first = queue.size();
      job_.budget.spend(10 + 6 * heads.size());
      for (int head : heads) {
        if (is_inside_[head] || !point_.is_fractional[head]) continue;
        if (origin_[head] < 0) {
          origin_[head] = origin_[tail], parent_[head] = tail;
          queue.push_back(head);
        } else if (origin_[head] != origin_[tail] && ear.empty()) {
          for (int end : {head, tail})
            for (; !is_inside_[end]; end = parent_[end]) ear.push_back(end);
        }
      }
      for (std::size_t end = queue.size(); end > first + 1; --end)
        std::swap(queue[end - 1], queue[first + job_.random.below(end - first)]);
    }
    for (int vertex : queue) origin_[vertex] = -1;
    if (ear.empty() || std::ssize(region_) + std::ssize(ear) > size) return false;
    has_ears_ |= 2 * std::ssize(region_) > size;
    for (int vertex : ear) move(vertex, 1);
    return true;
  }

  // A tabu search: a vertex that has just moved stays put for a few steps.
  void swap_vertices() {
    Vertices kept = region_;
    double top = -1e18;
    const int steps = static_cast<int>(
        region_.size() *
        (1 + std::min<double>(kMaxTabuSweeps, job_.settings.attempt_work / kWorkPerTabuSweep)));
    for (int time = 1; time <= steps && !job_.budget.exhausted(); ++time) {
      if (const double score = std::log(weight_) + power_ * std::log(edges_ + 1.0); score > top)
        top = score, kept = region_;
      for (bool inside : {false, true}) {
        const int vertex = best(inside ? region_ : near_, inside, time);
        if (vertex < 0) break;
        move(vertex, inside ? -1 : 1);
        frozen_until_[vertex] = time + 1 + job_.random.below(2 + region_.size() / 8);
      }
    }
    region_ = kept;
  }

  Job& job_;
  const Point& point_;
  Vertices ties_, is_inside_, origin_, parent_;
  Vertices frozen_until_;  // Not zero just for the vertices in `near_`.
  Vertices region_, near_;
  double weight_ = 0, power_ = 0;
  int edges_ = 0;
  bool has_ears_ = false;
};

}  // namespace

void separate_regions(Job& job) {
  Regions regions(job);
  while (!job.budget.exhausted()) {
    const int size = std::max<int>(
        2, job.settings.max_support * std::min(1.0, job.random.uniform(kLeastRegionShare, kMostRegionShare)));
    const Vertices& region = regions.grow(job.random_start(), size);
    const Window& window = job.viewer.look_at(region, 2 * size + 32);
    std::vector<Weight> coefficients(window.graph.count());
    for (int vertex : region) coefficients[job.viewer.local(vertex)] = 1;
    job.polish(std::move(coefficients), job.settings.variant == 1 ? Start::kLowerRhs : Start::kAsTheyAre);
  }
}

const Family kRegionsFamily("regions", separate_regions);

}  // namespace stabcut
