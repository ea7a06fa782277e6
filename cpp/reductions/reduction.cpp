#include "reductions/reduction.hpp"

#include <utility>

#include "core/random.hpp"

namespace stabcut {

// A reduction that would scan or merge a longer list is skipped, or hubs would make reducing quadratic.
constexpr std::size_t kMaxReductionDegree = 2000;

Reduction::Reduction(const SparseGraph& graph, std::vector<Weight> weights, int rules, const Stop& stop)
    : lists_(graph.count()),
      weights_(std::move(weights)),
      is_alive_(graph.count()),
      is_queued_(graph.count()),
      marks_(graph.count()) {
  graph.require_weights(weights_);
  Budget budget(stop, kUnlimited);
  for (int vertex = 0; vertex < graph.count(); ++vertex) {
    lists_[vertex].assign(graph[vertex].begin(), graph[vertex].end());
    is_alive_[vertex] = weights_[vertex] > 0;
    revisit(vertex);
  }
  do {
    while (!queue_.empty() && !budget.exhausted()) {
      for (int vertex : std::exchange(queue_, {})) {
        is_queued_[vertex] = false;
        if (is_alive_[vertex] && !budget.exhausted()) examine(vertex, rules, budget);
      }
    }
  } while ((rules & kTwins) && !budget.exhausted() && merge_twins(budget));
  build_kernel();
}

Vertices& Reduction::neighbours(int vertex) {
  std::erase_if(lists_[vertex], [&](int other) { return !is_alive_[other]; });
  return lists_[vertex];
}

void Reduction::revisit(int vertex) {
  if (!is_queued_[vertex] && is_alive_[vertex]) is_queued_[vertex] = true, queue_.push_back(vertex);
}

void Reduction::remove(int vertex) {
  is_alive_[vertex] = false;
  for (int other : std::exchange(lists_[vertex], {})) revisit(other);
}

void Reduction::record(Rule rule, int vertex, const Vertices& others) {
  steps_.push_back({rule, vertex, others_.size()});
  others_.insert(others_.end(), others.begin(), others.end());
}

void Reduction::examine(int vertex, int rules, Budget& budget) {
  const Vertices around = neighbours(vertex);
  const Weight weight = weights_[vertex];
  budget.spend(100 + 10 * around.size());
  Weight total = 0, heaviest = 0;
  for (int other : around) total += weights_[other], heaviest = std::max(heaviest, weights_[other]);
  const Vertices dominating = dominating_neighbours(around, budget);
  const bool is_simplicial = dominating.size() == around.size();
  if (((rules & kHeavy) && weight >= total) || ((rules & kSimplicial) && is_simplicial)) {
    offset += weight;
    record(kSimplicial, vertex, around);
    remove(vertex);
    for (int other : around) {
      if ((weights_[other] -= weight) <= 0) remove(other);
    }
  } else if ((rules & kFolding) && around.size() == 2 && !is_simplicial && heaviest <= weight &&
             weight < total) {
    if (lists_[around[0]].size() + lists_[around[1]].size() <= kMaxReductionDegree) fold(vertex, around);
  } else if (rules & kDomination) {
    for (int other : dominating)
      if (weights_[other] <= weight) remove(other);
  }
}

// The members of `around` that are adjacent to all the others. It may miss some that have long lists.
Vertices Reduction::dominating_neighbours(Vertices around, Budget& budget) {
  std::sort(around.begin(), around.end(),
            [&](int u, int v) { return std::pair(lists_[u].size(), u) < std::pair(lists_[v].size(), v); });
  Vertices open = around, dominating;
  for (std::size_t i = 0; i + 1 < around.size() && !open.empty(); ++i) {
    const int member = around[i];
    if (lists_[member].size() > kMaxReductionDegree) return dominating;
    marks_[member] = ++mark_;
    for (int other : lists_[member]) marks_[other] = mark_;
    budget.spend(20 + 5 * lists_[member].size());
    auto is_seen = [&](int other) { return marks_[other] == mark_; };
    if (open[0] == member && std::all_of(around.begin(), around.end(), is_seen)) dominating.push_back(member);
    std::erase_if(open, [&](int other) { return other == member || !is_seen(other); });
  }
  // If the last is still open, all the others have seen it.
  dominating.insert(dominating.end(), open.begin(), open.end());
  return dominating;
}

// From now on `vertex` stands for taking both of the pair in its place.
void Reduction::fold(int vertex, Vertices pair) {
  offset += weights_[vertex];
  weights_[vertex] = weights_[pair[0]] + weights_[pair[1]] - weights_[vertex];
  record(kFolding, vertex, pair);
  lists_[vertex].clear();
  marks_[vertex] = ++mark_;
  for (int end : pair) {
    for (int other : neighbours(end)) {
      if (std::exchange(marks_[other], mark_) == mark_) continue;
      lists_[vertex].push_back(other);
      lists_[other].push_back(vertex);
    }
    remove(end);
  }
}

bool Reduction::merge_twins(Budget& budget) {
  std::vector<std::pair<std::uint64_t, int>> hashed;
  for (int vertex = 0; vertex < std::ssize(lists_) && !budget.exhausted(); ++vertex) {
    if (!is_alive_[vertex]) continue;
    std::uint64_t hash = 0;
    for (int other : neighbours(vertex)) hash += Random(other).next();
    hashed.emplace_back(hash, vertex);
    budget.spend(50 + 10 * lists_[vertex].size());
  }
  std::sort(hashed.begin(), hashed.end());
  const std::size_t before = steps_.size();
  for (std::size_t first = 0, next = 1; next < hashed.size(); ++next) {
    const int vertex = hashed[first].second, twin = hashed[next].second;
    if (hashed[first].first != hashed[next].first) {
      first = next;
      continue;
    }
    for (int member : {vertex, twin}) std::ranges::sort(neighbours(member));
    if (lists_[vertex] != lists_[twin]) continue;
    weights_[vertex] += weights_[twin];
    record(kTwins, vertex, {twin});
    remove(twin);
    revisit(vertex);
  }
  return steps_.size() > before;
}

void Reduction::build_kernel() {
  Vertices position(lists_.size());
  for (int vertex = 0; vertex < std::ssize(lists_); ++vertex)
    if (is_alive_[vertex]) position[vertex] = static_cast<int>(kept_.size()), kept_.push_back(vertex);
  for (int vertex : kept_) {
    for (int other : neighbours(vertex)) kernel.heads.push_back(position[other]);
    std::sort(kernel.heads.begin() + kernel.starts.back(), kernel.heads.end());
    kernel.starts.push_back(std::ssize(kernel.heads));
    kernel_weights.push_back(weights_[vertex]);
  }
  lists_ = std::vector<Vertices>();
}

Vertices Reduction::restore(std::span<const int> chosen) const {
  kernel.require_vertices(chosen);
  std::vector<char> is_in(weights_.size());
  for (int vertex : chosen) is_in[kept_[vertex]] = true;
  std::size_t end = others_.size();
  for (auto step = steps_.rbegin(); step != steps_.rend(); end = step++->first) {
    const std::span others(others_.data() + step->first, end - step->first);
    if (step->rule == kSimplicial) {
      is_in[step->vertex] =
          std::none_of(others.begin(), others.end(), [&](int other) { return is_in[other]; });
    } else {
      for (int other : others) is_in[other] = is_in[step->vertex];
      if (step->rule == kFolding) is_in[step->vertex] ^= 1;
    }
  }
  Vertices vertices;
  for (int vertex = 0; vertex < std::ssize(is_in); ++vertex)
    if (is_in[vertex]) vertices.push_back(vertex);
  return vertices;
}

Vertices label_components(const SparseGraph& graph) {
  Vertices labels(graph.count(), -1), stack;
  for (int start = 0, label = 0; start < graph.count(); ++start) {
    if (labels[start] >= 0) continue;
    labels[start] = label;
    for (stack.assign({start}); !stack.empty();) {
      const int vertex = stack.back();
      stack.pop_back();
      for (int head : graph[vertex])
        if (labels[head] < 0) labels[head] = label, stack.push_back(head);
    }
    ++label;
  }
  return labels;
}

}  // namespace stabcut
