#include "separation/polish.hpp"

namespace stabcut {

// The swaps of a cut's local search see LP values this much off, or they stay on the first plateau.
constexpr double kSwapNoise = 0.12;

Polisher::Polisher(Job& job, std::vector<Weight> coefficients)
    : job_(job),
      window_(job.viewer.window()),
      graph_(window_.graph),
      cut_{std::move(coefficients), 0},
      support_(graph_.none()) {
  for (int vertex = 0; vertex < graph_.count(); ++vertex)
    if (cut_.coefficients[vertex] > 0) support_.add(vertex);
  support_size_ = support_.count();
}

std::optional<Inequality> Polisher::run(Start start) {
  if (!find_rhs() || (start == Start::kLowerRhs && !lower_rhs())) return std::nullopt;
  Vertices order = window_.fractional.members();
  std::vector<double> value = window_.x;
  pass(value, order, false);
  Inequality best = cut_;
  double best_violation = violation();
  // Noise lets the search cross the plateaus of equal values that LP points are full of.
  for (double noise = 0; !job_.budget.exhausted(); noise = kSwapNoise) {
    for (int vertex : order) value[vertex] = window_.x[vertex] * job_.random.uniform(1 - noise, 1 + noise);
    std::sort(order.begin(), order.end(),
              [&](int u, int v) { return std::pair(value[u], v) > std::pair(value[v], u); });
    job_.budget.spend(40 * order.size());
    pass(value, order, true);
    const double now = violation();
    if (now <= best_violation + 1e-9) break;
    best = cut_, best_violation = now;
  }
  if (cut_.coefficients != best.coefficients) {
    // Lower first, so that the cut is valid all the way.
    for (int step : {-1, 1})
      for (int vertex = 0; vertex < graph_.count(); ++vertex)
        while ((best.coefficients[vertex] - cut_.coefficients[vertex]) * step > 0) change(vertex, step);
  }
  if (violation() <= job_.settings.min_violation) return std::nullopt;
  // Vertices at zero add no violation, but lifting them keeps the next LP point from slipping round the cut.
  order.clear();
  for (int vertex = 0; vertex < graph_.count(); ++vertex)
    if (window_.x[vertex] < 1 && support_.count_in(graph_[vertex]) > 1) order.push_back(vertex);
  pass(window_.x, order, false);
  return cut_;
}

bool Polisher::find_rhs() {
  cut_.rhs = job_.search.run(graph_, cut_.coefficients.data(), support_, 0, kNoCeiling, found_);
  if (cut_.rhs == 0 || cut_.rhs > kMaxRhs || job_.budget.exhausted()) return false;
  remember(found_);
  return true;
}

// Takes one off the right-hand side, and mends the cut where that costs least for each set that it hits.
bool Polisher::lower_rhs() {
  if (cut_.rhs < 2) return true;
  std::vector<double> hits(graph_.count(), 1);
  --cut_.rhs;
  while (job_.search.run(graph_, cut_.coefficients.data(), support_, cut_.rhs, cut_.rhs + 1, found_) >
         cut_.rhs) {
    for (int vertex : found_) hits[vertex] += job_.random.uniform(0.5, 1);
    const int cheapest = *std::min_element(found_.begin(), found_.end(), [&](int u, int v) {
      return window_.x[u] * hits[v] < window_.x[v] * hits[u];
    });
    remember(found_);
    change(cheapest, -1);
    if (job_.budget.exhausted()) return false;
  }
  return !job_.budget.exhausted();
}

void Polisher::pass(const std::vector<double>& value, const Vertices& order, bool may_swap) {
  for (int vertex : order)
    while (!job_.budget.exhausted() && raise(vertex, value, may_swap)) continue;
}

bool Polisher::raise(int vertex, const std::vector<double>& value, bool may_swap) {
  if (cut_.coefficients[vertex] >= cut_.rhs) return false;
  const bool needs_room = !has(support_, vertex) && support_size_ >= job_.settings.max_support;
  bool is_blocked = needs_room;
  swappable_ = support_;
  swappable_.drop(vertex);
  for (std::size_t next = 0; !job_.budget.exhausted();) {
    job_.budget.spend(20 + 2 * (known_.size() - next));
    for (; next < known_.size(); ++next) {
      const Known& known = known_[next];
      if (known.weight < cut_.rhs || !has(known.joinable, vertex)) continue;
      is_blocked = true;
      swappable_.keep(known.members);
      if (!may_swap || !swappable_.any()) return false;
    }
    int lowered = -1;
    if (is_blocked) {
      if (!may_swap) return false;
      double least = value[vertex] - 1e-9;
      swappable_.each([&](int other) {
        if (value[other] < least && !(needs_room && cut_.coefficients[other] > 1))
          least = value[lowered = other];
      });
      if (lowered < 0) return false;
    }
    if (is_safe(vertex, lowered)) {
      if (lowered >= 0) change(lowered, -1);
      change(vertex, 1);
      return true;
    }
  }
  return false;
}

// If the move is not safe, this remembers the tight set that says so.
bool Polisher::is_safe(int raised, int lowered) {
  scratch_ = support_;
  scratch_.drop_all(graph_[raised]);
  scratch_.drop(raised);
  const Weight room = cut_.rhs - cut_.coefficients[raised] - 1;
  if (lowered >= 0) --cut_.coefficients[lowered];
  const Weight found = job_.search.run(graph_, cut_.coefficients.data(), scratch_, room, room + 1, found_);
  if (lowered >= 0) ++cut_.coefficients[lowered];
  if (found <= room) return !job_.budget.exhausted();
  if (has(support_, raised)) found_.push_back(raised);
  remember(found_);
  return false;
}

void Polisher::remember(const Vertices& stable_set) {
  Known& known = known_.emplace_back(Known{graph_.set_of(stable_set), {}, 0});
  for (int vertex : stable_set) known.weight += cut_.coefficients[vertex];
  find_joinable(known);
}

void Polisher::find_joinable(Known& known) {
  known.joinable = graph_.all();
  known.members.each([&](int vertex) {
    known.joinable.drop_all(graph_[vertex]);
    job_.budget.spend(4 + graph_.words());
  });
  job_.budget.spend(50);
}

void Polisher::change(int vertex, Weight step) {
  const Weight coefficient = cut_.coefficients[vertex] += step;
  coefficient > 0 ? support_.add(vertex) : support_.drop(vertex);
  support_size_ = support_.count();
  for (Known& known : known_) {
    if (has(known.members, vertex)) {
      known.weight += step;
      if (coefficient > 0) continue;
      known.members.drop(vertex);
      find_joinable(known);
    } else if (coefficient > 0 && has(known.joinable, vertex)) {
      known.weight += coefficient;
      known.members.add(vertex);
      known.joinable.drop_all(graph_[vertex]);
    }
  }
  job_.budget.spend(20 + 5 * known_.size());
  std::erase_if(known_, [&](const Known& known) { return known.weight < cut_.rhs - 1; });
}

double Polisher::violation() const {
  double activity = 0;
  support_.each([&](int vertex) { activity += cut_.coefficients[vertex] * window_.x[vertex]; });
  return activity - cut_.rhs;
}

}  // namespace stabcut
