#include "heuristics/repairs.hpp"

#include <cmath>
#include <numeric>

#include "reductions/reducer.hpp"
#include "search/subproblems.hpp"

namespace stabcut {
namespace {

// A region gets this work, or this share of the work since the last success if that is more: once the small
// ones have been tried, only larger ones can gain.
constexpr Work kWorkPerRegion = 500'000, kRegionsPerHistory = 50;
// Regions grow after a success and shrink after a failure, so that about three in four are solved.
constexpr double kGrowth = 1.07, kShrinkage = 0.8;
// What the kinds have spent and gained counts this much less after each region.
constexpr double kMemory = 0.998;

}  // namespace

Repairs::Repairs(const SparseGraph& graph, std::vector<Weight> weights, std::uint64_t seed)
    : graph_(graph), weights_(std::move(weights)), position_(graph.count(), -1), random_(seed) {
  graph.require_weights(weights_);
}

// The kinds get work in proportion to their successes.
Repairs::Kind& Repairs::next_kind(bool has_point) {
  return *std::ranges::min_element(kinds_.begin(), has_point ? kinds_.end() : kinds_.begin() + 1, {},
                                   [](const Kind& kind) { return kind.work / (kind.successes + 0.5); });
}

// Frees the set's vertices outwards from `start`, and lists them with the vertices that only they kept out.
Vertices Repairs::grow(int start, const Kind& kind, const std::vector<double>& point, Budget& budget) {
  Vertices reached{start};
  position_[start] = 0;
  auto is_wanted = [&](int vertex) {
    return kind.least_value == 0 || point[vertex] >= kind.least_value * random_.uniform(0.5, 1.5);
  };
  auto reach_from = [&](int vertex, bool only_members) {
    budget.spend(10 + 3 * graph_.degree(vertex));
    for (int other : graph_[vertex])
      if (position_[other] < 0 && (is_in_[other] || (!only_members && is_wanted(other))))
        position_[other] = 0, reached.push_back(other);
  };
  std::size_t next = 0;
  for (; next < reached.size() && reached.size() < kind.size; ++next) {
    // A little disorder gives the regions different shapes.
    std::swap(reached[next], reached[next + random_.below((reached.size() - next + 1) / 2)]);
    reach_from(reached[next], false);
  }
  for (; next < reached.size(); ++next)
    if (!is_in_[reached[next]]) reach_from(reached[next], true);
  for (int vertex : reached) position_[vertex] = -1;
  std::sort(reached.begin(), reached.end());
  return reached;
}

// Tells whether the search was complete. A set that is just as good is taken too, to get across plateaus.
bool Repairs::solve(const Vertices& region, Work work, const Stop& stop, Budget& budget) {
  SparseGraph part;
  std::vector<Weight> weights;
  Weight now = 0;
  for (int i = 0; i < std::ssize(region); ++i) position_[region[i]] = i;
  for (int vertex : region) {
    for (int other : graph_[vertex])
      if (position_[other] >= 0) part.heads.push_back(position_[other]);
    part.starts.push_back(std::ssize(part.heads));
    weights.push_back(weights_[vertex]);
    now += is_in_[vertex] ? weights_[vertex] : 0;
    budget.spend(150 + 8 * graph_.degree(vertex));
  }
  for (int vertex : region) position_[vertex] = -1;
  static const std::vector<std::string> kCheapRules = {"heavy vertices", "weight transfer", "degree two",
                                                       "edges",          "persistency",     "struction"};
  const std::optional<Kernel> reduced =
      reduce(part, weights, {}, kCheapRules, {work / 2, 0}, stop.remaining(), stop);
  if (!reduced) return false;
  const Kernel& kernel = *reduced;
  Work spent = 0;
  for (const Account& account : kernel.accounts) spent += account.work;
  budget.spend(spent);
  if (kernel.graph.count() > kMaxSearchVertices) return false;
  const BitGraph bits = to_bits(kernel.graph);
  const Budget::Allowance allowance(budget, work - spent / 2);
  const Weight cutoff = now - kernel.offset - 1;
  Vertices best;
  if (Search(budget).run(bits, kernel.weights.data(), bits.all(), cutoff, kNoCeiling, best) > cutoff) {
    for (int vertex : region) is_in_[vertex] = false;
    for (int i : kernel.postsolve.restore(best)) is_in_[region[i]] = true, gained_ += weights_[region[i]];
    gained_ -= now;
  }
  return !budget.exhausted();
}

Work Repairs::improve(Vertices& set, const std::vector<double>& point, Work work, const Stop& stop) {
  const int count = graph_.count();
  graph_.require_vertices(set);
  require(point.empty() || std::ssize(point) == count, "a point must have one value for each vertex");
  is_in_.assign(count, false);
  for (int vertex : set) is_in_[vertex] = true;
  std::vector<double> doubts(count, 1);
  for (std::size_t v = 0; v < point.size(); ++v) doubts[v] = 1e-3 + std::pow(point[v] - is_in_[v], 2);
  std::partial_sum(doubts.begin(), doubts.end(), doubts.begin());
  Budget budget(stop, count ? work : 0);
  while (!budget.exhausted()) {
    const auto start = std::lower_bound(doubts.begin(), doubts.end() - 1, random_.uniform(0, doubts.back()));
    Kind& kind = next_kind(!point.empty());
    const Weight gained = gained_;
    const Work begun = budget.spent();
    const Vertices region = grow(static_cast<int>(start - doubts.begin()), kind, point, budget);
    const Work allowed = std::max(kWorkPerRegion, idle_ / kRegionsPerHistory), before = budget.spent();
    const bool is_solved = solve(region, allowed, stop, budget) && budget.spent() - before <= allowed;
    for (Kind& each : kinds_) each.work *= kMemory, each.successes *= kMemory;
    kind.work += budget.spent() - begun;
    idle_ = gained_ > gained ? 0 : idle_ + budget.spent() - begun;
    kind.successes += gained_ > gained;
    kind.size = std::clamp<double>(kind.size * (is_solved ? kGrowth : kShrinkage), 4, count + 4);
  }
  set.clear();
  for (int vertex = 0; vertex < count; ++vertex)
    if (is_in_[vertex]) set.push_back(vertex);
  return budget.spent() + 10 * count;
}

}  // namespace stabcut
