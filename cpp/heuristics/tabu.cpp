#include "heuristics/tabu.hpp"

#include <set>

namespace stabcut {
namespace {

constexpr std::int64_t kMember = kUnlimited;
// A run makes so many moves, and a dropped vertex stays out for one to two times `kTenure` of them.
constexpr int kMovesPerRun = 40, kTenure = 4;
// Once there is a set to return, so many runs in a row may fail.
constexpr int kPatience = 5;
constexpr std::size_t kRecentSets = 64;

}  // namespace

TabuSearch::TabuSearch(SparseGraph graph, bool is_clique, std::uint64_t seed)
    : graph_(std::move(graph)),
      is_clique_(is_clique),
      random_(seed),
      adjacent_(graph_.count()),
      free_at_(graph_.count()) {}

// A positive weight puts the vertex in, and a negative one takes it out. `members_` is the caller's to keep.
void TabuSearch::flip(int vertex, Weight weight, Budget& budget) {
  for (int head : graph_[vertex]) adjacent_[head] += weight;
  total_ += weight;
  free_at_[vertex] = weight > 0 ? kMember : moves_ + kTenure + random_.below(kTenure + 1);
  budget.spend(10 + graph_.degree(vertex));
}

void TabuSearch::enter(int vertex, const std::vector<Weight>& weights, Budget& budget) {
  if (loss(vertex) > 0) {
    budget.spend(10 * std::ssize(members_));
    std::erase_if(members_, [&](int member) {
      if (std::ranges::binary_search(graph_[vertex], member) == is_clique_) return false;
      flip(member, -weights[member], budget);
      return true;
    });
  }
  members_.push_back(vertex);
  flip(vertex, weights[vertex], budget);
}

int TabuSearch::best_move(const Vertices& useful, const std::vector<Weight>& weights, Budget& budget) const {
  int best = -1;
  Weight most = -kMember * 2 - 1;
  const Weight* adjacent = adjacent_.data();
  // The total is the same for all, so it is left out of the loss.
  const Weight sign = is_clique_ ? 1 : -1;
  for (int vertex : useful)
    if (const Weight gain = weights[vertex] + sign * adjacent[vertex]; gain > most) [[unlikely]]
      if (free_at_[vertex] <= moves_) best = vertex, most = gain;
  budget.spend(10 + std::ssize(useful));
  return best;
}

std::vector<Vertices> TabuSearch::sets_above(const std::vector<Weight>& weights, Weight cutoff, int count,
                                             Budget& budget) {
  Vertices useful;
  for (int vertex = 0; vertex < graph_.count(); ++vertex)
    if (weights[vertex] > 0) useful.push_back(vertex);
  if (useful.empty()) return cutoff < 0 ? std::vector(1, complete(weights, {})) : std::vector<Vertices>{};
  std::ranges::stable_sort(useful, std::greater(), [&](int vertex) { return weights[vertex]; });

  std::vector<Vertices> found;
  std::set<Vertices> seen;
  for (int run = 0, end_of_runs = -1; run != end_of_runs && std::ssize(found) < count && !budget.exhausted();
       ++run) {
    std::ranges::fill(adjacent_, 0), std::ranges::fill(free_at_, 0);
    members_.clear(), total_ = 0;
    budget.spend(100 + graph_.count() + std::ssize(useful));
    if (run % 2 == 0 && !recent_.empty())
      for (int vertex : recent_[random_.below(recent_.size())])
        if (weights[vertex] > 0) enter(vertex, weights, budget);
    if (const int vertex = useful[random_.below(useful.size())]; free_at_[vertex] != kMember)
      enter(vertex, weights, budget);
    for (int vertex : useful)
      if (free_at_[vertex] != kMember && loss(vertex) == 0) enter(vertex, weights, budget);

    for (const auto end = moves_ + kMovesPerRun; moves_ < end; ++moves_) {
      const int vertex = best_move(useful, weights, budget);
      const bool is_last = vertex < 0 || budget.exhausted() || moves_ + 1 == end;
      if (total_ > cutoff && (is_last || weights[vertex] <= loss(vertex))) {
        std::ranges::sort(members_);
        if (seen.insert(members_).second) {
          Vertices set = complete(weights, members_);
          if (std::ranges::find(found, set) == found.end())
            found.push_back(std::move(set)), end_of_runs = run + 1 + kPatience;
          break;
        }
      }
      if (is_last) break;
      enter(vertex, weights, budget);
    }
  }
  return found;
}

Vertices TabuSearch::complete(const std::vector<Weight>& weights, Vertices set) {
  Vertices adjacent(graph_.count());  // How many members each vertex is adjacent to. Members count below 0.
  auto note = [&](int vertex) {
    adjacent[vertex] = -graph_.count() - 1;
    for (int head : graph_[vertex]) ++adjacent[head];
  };
  std::ranges::for_each(set, note);
  for (const Weight least : {1, 0})
    for (int vertex = 0; vertex < graph_.count(); ++vertex)
      if (adjacent[vertex] == (is_clique_ ? std::ssize(set) : 0) && weights[vertex] >= least)
        set.push_back(vertex), note(vertex);
  std::ranges::sort(set);
  if (recent_.size() == kRecentSets) recent_.pop_front();
  recent_.push_back(set);
  return set;
}

}  // namespace stabcut
