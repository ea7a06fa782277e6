#include "separation/projection.hpp"

namespace stabcut {
namespace {

constexpr Weight kNoSet = -(Weight{1} << 61);

}  // namespace

void Sequence::restart(const BitGraph& graph, Bits active) {
  original_ = &graph;
  active_ = std::move(active);
  cliques_.clear();
}

bool Sequence::project(const Bits& clique) {
  if (std::ssize(projected_) == depth()) projected_.emplace_back();
  const BitGraph& before = graph();
  BitGraph& after = projected_[depth()] = before;
  cliques_.push_back(clique);
  const Vertices members = clique.members();
  Bits partners = before.none(), near = before.none();
  for (int member : members) near.add_all(before[member]);
  near.drop_all(clique);
  bool has_added = false;
  near.each_in(active_, [&](int tail) {
    partners = active_;
    partners.drop_all(before[tail]);
    partners.drop(tail);
    for (int member : members)
      if (!has(before[tail], member)) partners.keep(before[member]);
    partners.each([&](int head) {
      after.add_arc(tail, head);
      after.add_arc(head, tail);
      has_added = true;
    });
    budget_.spend(10 + (2 + members.size()) * (2 + before.words()));
  });
  budget_.spend(200 + before.count() * before.words() / 4);
  return has_added;
}

std::optional<Inequality> Sequence::lift(const Bits& clique, int step, bool strengthened, Work allowance,
                                         Weight largest) {
  Inequality inequality{std::vector<Weight>(original_->count()), 1};
  clique.each([&](int vertex) { inequality.coefficients[vertex] = 1; });
  factors_.resize(step);
  while (step-- > 0) {
    const Weight factor = (factors_[step] = find_factor(step, inequality, strengthened, allowance)).value;
    bool fits = std::abs(inequality.rhs += factor) <= largest;
    cliques_[step].each(
        [&](int vertex) { fits &= std::abs(inequality.coefficients[vertex] += factor) <= largest; });
    if (!fits) return std::nullopt;
  }
  // Subsets of stable sets are stable, so a negative coefficient can be raised to zero.
  for (Weight& coefficient : inequality.coefficients) coefficient = std::max<Weight>(coefficient, 0);
  return inequality;
}

Factor Sequence::find_factor(int step, const Inequality& inequality, bool strengthened, Work allowance) {
  const Budget::Allowance scope(budget_, allowance);
  weights_ = inequality.coefficients.data();
  positive_ = original_->none();
  for (int vertex = 0; vertex < original_->count(); ++vertex)
    if (weights_[vertex] > 0) positive_.add(vertex);
  if (std::ssize(candidates_) <= step + 1) candidates_.resize(step + 2);
  candidates_[0] = active_;
  candidates_[0].drop_all(cliques_[step]);
  is_met_.assign(step, !strengthened);
  best_ = kNoSet;
  witness_.reset();
  meet_cliques(step, 0, 0);
  budget_.spend(100 + original_->count());
  if (budget_.exhausted()) {
    positive_.keep(candidates_[0]);
    return {cover_bound(graph(step), weights_, positive_, budget_) - inequality.rhs, false, std::nullopt};
  }
  return {witness_ ? best_ - inequality.rhs : 0, true, witness_};
}

// Branches on the unmet clique with the fewest candidates; once all are met, the rest is a plain search.
void Sequence::meet_cliques(int step, std::size_t level, Weight weight) {
  const BitGraph& current = graph(step);
  const Bits& candidates = candidates_[level];
  int next = -1, fewest = current.count() + 1;
  for (int index = 0; index < step && fewest > 0; ++index) {
    const int count = is_met_[index] ? fewest : candidates.count_in(cliques_[index]);
    if (count < fewest) fewest = count, next = index;
  }
  budget_.spend(40 + step * (4 + current.words()));
  if (fewest == 0 || budget_.exhausted()) return;
  gainful_ = candidates;
  gainful_.keep(positive_);
  if (witness_ && weight + cover_bound(current, weights_, gainful_, budget_) <= best_) return;
  if (next < 0) {
    const Weight cutoff = std::max<Weight>(best_ - weight, -1);
    const Weight found = search_.run(current, weights_, gainful_, cutoff, kNoCeiling, rest_);
    if (found > cutoff) {
      best_ = weight + found;
      witness_ = path_;
      witness_->insert(witness_->end(), rest_.begin(), rest_.end());
    }
    return;
  }
  Vertices choices;
  candidates.each_in(cliques_[next], [&](int vertex) { choices.push_back(vertex); });
  std::sort(choices.begin(), choices.end(),
            [&](int u, int v) { return std::pair(-weights_[u], u) < std::pair(-weights_[v], v); });
  for (int vertex : choices) {
    Bits& rest = candidates_[level + 1] = candidates;
    rest.drop_all(current[vertex]);
    rest.drop(vertex);
    auto count_meetings = [&](int change) {
      for (int index = 0; index < step; ++index) is_met_[index] += has(cliques_[index], vertex) ? change : 0;
    };
    count_meetings(1);
    path_.push_back(vertex);
    meet_cliques(step, level + 1, weight + weights_[vertex]);
    path_.pop_back();
    count_meetings(-1);
  }
}

}  // namespace stabcut
