#include "search/ranking.hpp"

namespace stabcut {

// A node is slow once its searches have taken this many times the work of a hard one, and again whenever that
// has grown as much.
constexpr Work kPatience = 4;

Ranking::Ranking(const SparseGraph& graph, std::vector<Weight> weights, const Vertices& best, Weight ceiling,
                 Weight cutoff, Work search_work)
    : graph_(graph),
      weights_(std::move(weights)),
      ceiling_(ceiling),
      cutoff_(cutoff),
      search_work_(search_work) {
  graph.require_weights(weights_);
  require(cutoff >= -1 && cutoff < kNoCeiling, "the cutoff is out of range");
  require(search_work > 0 && search_work < kUnlimited / kPatience, "the work is out of range");
  place_.assign(graph.count(), -1);
  add({std::vector<Role>(graph.count(), kFree)}, best);
  if (!heap_.empty()) losses_.emplace(graph, weights_, best, heap_.front().weight - cutoff);
}

Vertices Ranking::Node::with(Role first, Role last) const {
  Vertices vertices;
  for (int vertex = 0; vertex < std::ssize(roles); ++vertex)
    if (roles[vertex] >= first && roles[vertex] <= last) vertices.push_back(vertex);
  return vertices;
}

void Ranking::push(Node node) {
  node.key = std::min(node.weight, ceiling_);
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
  if (node.weight <= cutoff_) return;
  for (int vertex = 0; vertex < graph_.count(); ++vertex)
    if (weights_[vertex] == 0) choose_if_it_fits(vertex);
  node.stage = kNew, node.work = 0, node.patience = kPatience * search_work_;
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

// The heaviest stable set of the region if it is above the cutoff, or else an empty one; nothing if it is
// hard.
std::optional<Vertices> Ranking::search(const Vertices& region, Weight cutoff, Budget& budget) {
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
  if (Search(budget).run(bits, weights.data(), bits.all(), cutoff, kNoCeiling, best) <= cutoff) best.clear();
  if (budget.exhausted()) return std::nullopt;
  for (int& vertex : best) vertex = region[vertex];
  return best;
}

// Frees the components of the free vertices that touch a lost one. In the others the set stays the heaviest.
Vertices Ranking::reopen(Node& node, const Vertices& lost) const {
  Vertices region;
  auto visit = [&](int vertex) {
    for (int head : graph_[vertex]) {
      if (node.roles[head] > kChosen) continue;
      if (node.roles[head] == kChosen) node.weight -= weights_[head];
      node.roles[head] = kGone;
      region.push_back(head);
    }
  };
  for (int vertex : lost) visit(vertex);
  for (std::size_t i = 0; i < region.size(); ++i) visit(region[i]);
  std::sort(region.begin(), region.end());
  for (int vertex : region) node.roles[vertex] = kFree;
  return region;
}

std::optional<Ranking::Step> Ranking::split(Node node, Choice choice, Budget& budget) {
  Node child = node;
  const Vertices lost = take(child, choice.vertex);
  const Vertices region = choice.loss == 0 ? Vertices{} : reopen(child, lost);
  const Weight cutoff = std::max<Weight>(cutoff_ - child.weight, 0);
  const Work before = budget.spent();
  const auto best = region.empty() ? region : search(region, cutoff, budget);

  node.roles[choice.vertex] = kOut;
  node.stage = std::min(node.stage, kSeen);
  const Work cost = best ? budget.spent() - before : search_work_;
  node.work += cost, credit_ += cost + step_work();
  push(std::move(node));
  if (best) {
    add(std::move(child), *best);
    return std::nullopt;
  }
  waiting_ = [this, child](const Vertices& chosen) { add(child, chosen); };
  return Step{kHard, region, cutoff};
}

std::optional<Ranking::Step> Ranking::measure(Budget& budget) {
  const auto [region, cutoff] = losses_->question();
  const Work before = budget.spent();
  const auto best = search(region, cutoff, budget);
  credit_ -= best ? budget.spent() - before : search_work_;
  if (best) {
    losses_->answer(*best);
    return std::nullopt;
  }
  waiting_ = [this](const Vertices& chosen) { losses_->answer(chosen); };
  return Step{kHard, region, cutoff};
}

Ranking::Step Ranking::advance(Work work, const Stop& stop) {
  require(!waiting_, "the last step has not been settled");
  Budget budget(stop, work);
  while (!heap_.empty()) {
    if (budget.exhausted()) return {kPause};
    if (heap_.front().stage == kNeedsSearch && credit_ > 0 && losses_->has_question()) {
      if (auto step = measure(budget)) return *step;
      continue;
    }
    budget.spend(step_work());
    std::pop_heap(heap_.begin(), heap_.end());
    Node node = std::move(heap_.back());
    heap_.pop_back();
    if (node.stage == kNeedsSearch)
      for (int vertex : losses_->hopeless(node.with(kFree, kFree), node.with(kChosen, kTaken)))
        node.roles[vertex] = kOut;
    const Choice choice = choose(node);

    if (node.stage == kNew && choice.is_maximal && node.weight <= ceiling_) {
      Step step{kSet, node.with(kChosen, kTaken), node.weight};
      node.stage = kSeen;
      if (choice.vertex >= 0) push(std::move(node));
      return step;
    }
    if (choice.vertex < 0) continue;
    if (choice.loss > 0 && node.stage != kNeedsSearch) {
      node.stage = kNeedsSearch;
      push(std::move(node));
    } else if (node.work >= node.patience) {
      Step step{kSlow, node.with(kFree, kChosen), cutoff_, node.with(kChosen, kChosen)};
      for (int vertex : node.with(kTaken, kTaken)) step.weight -= weights_[vertex];
      node.patience = kPatience * node.work;
      waiting_ = [this, node](const Vertices& kept) mutable {
        const Vertices free = node.with(kFree, kFree);
        for (int vertex : free) node.roles[vertex] = kOut;
        for (int vertex : kept)
          if (std::ranges::binary_search(free, vertex)) node.roles[vertex] = kFree;
        push(std::move(node));
      };
      return step;
    } else if (auto step = split(std::move(node), choice, budget)) {
      return *step;
    }
  }
  return {kEnd};
}

void Ranking::settle(const Vertices& vertices) {
  require(bool(waiting_), "there is nothing to settle");
  graph_.require_vertices(vertices);
  std::exchange(waiting_, nullptr)(vertices);
}

}  // namespace stabcut
