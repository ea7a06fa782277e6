#include "heuristics/min_conflicts.hpp"

namespace stabcut {

// What it takes to draw a conflict.
constexpr Work kWorkPerDraw = 5;

MinConflicts::MinConflicts(const SparseGraph& graph, const Vertices& clique_of, const Vertices& start,
                           std::uint64_t seed)
    : choices_(graph, clique_of), moved_at_(choices_.cliques()), random_(seed) {
  graph.require_vertices(start);
  auto offer = [&](int vertex) {
    const Choices::Place place = choices_.place_of(vertex);
    if (moved_at_[clique_of[vertex]] == 0)
      choose(clique_of[vertex], place, 0, choices_.counts_in(place.group).of(place.member));
  };
  for (int vertex : start) offer(vertex);
  for (int vertex = 0; vertex < graph.count(); ++vertex) offer(vertex);
}

inline void MinConflicts::choose(int clique, Choices::Place place, int before, int after) {
  holding_ += after - before;
  moved_at_[clique] = ++time_;
  choices_.choose(clique, place);
  choices_.each_conflict(place, after, [&](int other) { conflicts_.push_back({clique, other, time_}); });
}

inline MinConflicts::Move MinConflicts::best_move(int clique) {
  const Choices::Place own = choices_.choice(clique);
  Move move{clique};
  int ties = 0;
  for (int group : choices_.groups_of(clique)) {
    const Counts counts = choices_.counts_in(group);
    Word others = choices_.members_of(group);
    if (group == own.group) move.before = counts.of(own.member), others &= ~bit(own.member);
    if (others == 0) continue;
    const Word members = counts.least_among(others);
    const int after = counts.of(std::countr_zero(members)), size = std::popcount(members);
    if (after > move.after) continue;
    ties = size + (after == move.after ? ties : 0);
    if (ties == size || random_.below(ties) < size)
      move.after = after, move.group = group, move.members = members;
  }
  return move;
}

inline void MinConflicts::step() {
  const Conflict conflict = std::exchange(conflicts_[random_.below(conflicts_.size())], conflicts_.back());
  conflicts_.pop_back();
  if (!holds(conflict)) return;
  Move move = best_move(conflict.older);
  if (move.members == 0 || (move.change() > 0 && conflict.time < time_))
    if (const Move other = best_move(conflict.newer); other.members && other.change() < move.change())
      move = other;
  // Neither clique has a second member.
  if (move.members == 0) return conflicts_.push_back(conflict);
  for (int skips = random_.below(std::popcount(move.members)); skips > 0; --skips)
    move.members &= move.members - 1;
  choose(move.clique, {move.group, std::countr_zero(move.members)}, move.before, move.after);
}

Vertices MinConflicts::stable_part() const {
  Vertices set(choices_.cliques());
  for (int clique = 0; clique < choices_.cliques(); ++clique) set[clique] = choices_.chosen_vertex(clique);
  for (Conflict conflict : conflicts_)
    if (holds(conflict) && set[conflict.older] >= 0) set[conflict.newer] = -1;
  std::erase(set, -1);
  return set;
}

Vertices MinConflicts::run(Work work, int enough, const Stop& stop) {
  Budget budget(stop, work);
  Vertices best = stable_part();
  while (holding_ > 0 && std::ssize(best) < enough && !budget.exhausted()) {
    step();
    if (holding_ + std::ssize(best) < choices_.cliques()) best = stable_part(), budget.spend(2 * best.size());
    budget.spend(kWorkPerDraw + choices_.take_work());
  }
  return best;
}

}  // namespace stabcut
