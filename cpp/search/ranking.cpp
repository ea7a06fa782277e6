#include "search/ranking.hpp"

namespace stabcut {

Ranking::Ranking(const SparseGraph& graph, std::vector<Weight> weights, const Vertices& best, Weight floor,
                 Work search_work)
    : graph_(graph), weights_(std::move(weights)), floor_(floor), search_work_(search_work) {
  graph.require_weights(weights_);
  require(floor >= -1 && floor < kNoCeiling, "the floor is out of range");
  place_.assign(graph.count(), -1);
  add({0, kNew, 0, std::vector<Role>(graph.count(), kFree)}, best);
}

void Ranking::push(Node node) {
  node.ticket = ++tickets_;
  heap_.push_back(std::move(node));
  std::push_heap(heap_.begin(), heap_.end());
}

// Completes the node's heaviest set by these vertices, and by those that fit and so weigh nothing.
void Ranking::add(Node node, const Vertices& chosen) {
  graph_.require_vertices(chosen);
  auto& roles = node.roles;
  auto choose_if_it_fits = [&](int vertex) {
    if (roles[vertex] != kFree) return false;
    for (int head : graph_[vertex])
      if (roles[head] == kChosen) return false;
    roles[vertex] = kChosen;
    node.weight += weights_[vertex];
    return true;
  };
  for (int vertex : chosen) require(choose_if_it_fits(vertex), "the set does not fit its node");
  if (node.weight <= floor_) return;
  for (int vertex = 0; vertex < graph_.count(); ++vertex)
    if (weights_[vertex] == 0) choose_if_it_fits(vertex);
  node.stage = kNew;
  push(std::move(node));
}

Ranking::Choice Ranking::choose(const Node& node) {
  const auto& roles = node.roles;
  // The weight of each vertex's chosen neighbours, or -1 if it has none.
  blocking_.assign(roles.size(), -1);
  for (int vertex = 0; vertex < graph_.count(); ++vertex)
    if (roles[vertex] == kChosen)
      for (int head : graph_[vertex])
        blocking_[head] = std::max<Weight>(blocking_[head], 0) + weights_[vertex];

  Choice choice{true, -1, kNoCeiling};
  auto consider = [&](int vertex) {
    if (roles[vertex] == kFree && blocking_[vertex] - weights_[vertex] < choice.loss)
      choice.vertex = vertex, choice.loss = blocking_[vertex] - weights_[vertex];
  };
  int neediest = -1;
  std::ptrdiff_t fewest = 0;
  for (int vertex = 0; vertex < graph_.count(); ++vertex) {
    if (roles[vertex] != kOut || blocking_[vertex] >= 0) continue;
    const auto options =
        std::ranges::count_if(graph_[vertex], [&](int head) { return roles[head] == kFree; });
    if (neediest < 0 || options < fewest) neediest = vertex, fewest = options;
  }
  choice.is_maximal = neediest < 0;
  if (choice.is_maximal) {
    for (int vertex = 0; vertex < graph_.count(); ++vertex) consider(vertex);
  } else {
    for (int head : graph_[neediest]) consider(head);
  }
  return choice;
}

// Takes the vertex, and returns the chosen ones that it drives out.
Vertices Ranking::take(Node& node, int vertex) const {
  Vertices lost;
  node.roles[vertex] = kTaken;
  node.weight += weights_[vertex];
  for (int head : graph_[vertex]) {
    if (node.roles[head] == kChosen) lost.push_back(head), node.weight -= weights_[head];
    node.roles[head] = kGone;
  }
  return lost;
}

// The heaviest stable set of the region if it is above the floor, or else an empty one; nothing if it is
// hard.
std::optional<Vertices> Ranking::search(const Vertices& region, Weight floor, Budget& budget) {
  const int count = static_cast<int>(region.size());
  if (count > kMaxSearchVertices) return std::nullopt;
  BitGraph bits;
  bits.reset(count, words_for(count));
  std::vector<Weight> weights(count);
  for (int i = 0; i < count; ++i) place_[region[i]] = i, weights[i] = weights_[region[i]];
  for (int i = 0; i < count; ++i)
    for (int head : graph_[region[i]])
      if (place_[head] >= 0) bits.add_arc(i, place_[head]);
  for (int vertex : region) place_[vertex] = -1;

  Vertices best;
  Budget::Allowance allowance(budget, search_work_);
  if (Search(budget).run(bits, weights.data(), bits.all(), floor, kNoCeiling, best) <= floor) best.clear();
  if (budget.exhausted()) return std::nullopt;
  for (int& vertex : best) vertex = region[vertex];
  return best;
}

Ranking::Step Ranking::advance(Work work, const Stop& stop) {
  require(!waiting_, "the hard search has not been settled");
  Budget budget(stop, work);
  while (!heap_.empty()) {
    if (budget.exhausted()) return {kPause};
    budget.spend(200 + 4 * graph_.count() + 2 * std::ssize(graph_.heads));
    std::pop_heap(heap_.begin(), heap_.end());
    Node node = std::move(heap_.back());
    heap_.pop_back();
    const Choice choice = choose(node);

    if (node.stage == kNew && choice.is_maximal) {
      Step step{kSet, {}, node.weight};
      for (int vertex = 0; vertex < graph_.count(); ++vertex)
        if (node.roles[vertex] == kChosen || node.roles[vertex] == kTaken) step.vertices.push_back(vertex);
      node.stage = kSeen;
      if (choice.vertex >= 0) push(std::move(node));
      return step;
    }
    if (choice.vertex < 0) continue;
    if (choice.loss > 0 && node.stage != kNeedsSearch) {
      node.stage = kNeedsSearch;
      push(std::move(node));
      continue;
    }

    Node child = node;
    node.roles[choice.vertex] = kOut;
    node.stage = std::min(node.stage, kSeen);
    push(std::move(node));
    Vertices region = take(child, choice.vertex);
    if (choice.loss == 0) {
      add(std::move(child), {});
      continue;
    }
    // The set stays the heaviest in each component of the free vertices that touches none of those it lost.
    const auto lost = std::ssize(region);
    for (std::size_t i = 0; i < region.size(); ++i) {
      for (int head : graph_[region[i]]) {
        if (child.roles[head] > kChosen) continue;
        if (child.roles[head] == kChosen) child.weight -= weights_[head];
        child.roles[head] = kGone;
        region.push_back(head);
      }
    }
    region.erase(region.begin(), region.begin() + lost);
    std::sort(region.begin(), region.end());
    for (int vertex : region) child.roles[vertex] = kFree;
    const Weight floor = std::max<Weight>(floor_ - child.weight, 0);
    if (const auto best = search(region, floor, budget)) {
      add(std::move(child), *best);
    } else {
      waiting_ = std::move(child);
      return {kHard, region, floor};
    }
  }
  return {kEnd};
}

void Ranking::settle(const Vertices& chosen) {
  require(waiting_.has_value(), "no search is waiting");
  add(*std::exchange(waiting_, std::nullopt), chosen);
}

std::vector<Weight> bound_later_cliques(const SparseGraph& later, const std::vector<Weight>& weights,
                                        const Stop& stop) {
  require_ragged(later.starts, later.heads.size());
  later.require_vertices(later.heads);
  later.require_weights(weights);
  Budget budget(stop, kUnlimited);
  std::vector<Weight> bounds(weights.size(), kNoCeiling), inside(weights.size());
  for (int first = 0; first < later.count() && !budget.exhausted(); ++first) {
    for (int head : later[first]) inside[head] = weights[head];
    Weight most = 0;
    for (int second : later[first]) {
      Weight total = weights[second];
      for (int head : later[second]) total += inside[head];
      most = std::max(most, total);
      budget.spend(20 + later.degree(second));
    }
    for (int head : later[first]) inside[head] = 0;
    bounds[first] = weights[first] + most;
  }
  return bounds;
}

}  // namespace stabcut
