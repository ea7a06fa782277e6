// Bit-parallel branch and bound on one packed subproblem.
//
// At a node, `gap` is the weight that the candidates must exceed to improve on the best set. Cliques whose
// weights sum to at most `gap` cover the weight of most candidates, and a stable set meets each clique at
// most once, so an improving set needs one of the vertices left over. A left-over vertex v is excused too if
// unit propagation shows that no stable set with v meets all of some cliques: then v or one of them is
// missed, and the smallest of their weights comes off each of them and off v. Only the rest is branched on.
#pragma once

#include <array>

#include "search/search.hpp"

namespace stabcut {

// A subtree is prepared afresh if its predecessor took this many times the cost of preparing. A new order
// alone repays that only slowly; where reductions bite (they leave under this share), it repays at once.
constexpr std::int64_t kPrepareDense = 8, kPrepareReducible = 2;
constexpr double kReducibleShare = 0.95;

template <int Words>
class Branching {
 public:
  using Set = BitSet<std::array<Word, Words>>;

  Branching(Search& search, Search::Level& level)
      : search_(search),
        level_(level),
        cover_(search.cover_),
        budget_(search.budget_),
        rows_(level.packed[0]),
        weights_(level.packed_weights.data()) {
    const auto& weights = level.packed_weights;
    is_unweighted_ = std::all_of(weights.begin(), weights.end(), [](Weight weight) { return weight == 1; });
    for (int vertex = 0; vertex < level.packed.count(); ++vertex) all_.add(vertex);
  }

  Weight run(Weight cutoff, Weight enough) {
    best_ = cutoff;
    enough_ = enough;
    level_.subtree_work.assign(level_.packed.count() + 1, 0);
    level_.path.clear();
    level_.refuted.clear();
    Weight greedy = 0;
    Set free = all_;
    for (int vertex; (vertex = free.first()) >= 0; free.drop(vertex)) {
      level_.path.push_back(vertex);
      greedy += weights_[vertex];
      free.drop_all(row(vertex));
    }
    record(greedy);
    level_.path.clear();
    if (best_ < enough_) expand(all_, 0);
    return best_;
  }

  Set branching_set(Weight gap) { return branching_set(all_, gap); }

 private:
  const Word* row(int vertex) const { return rows_ + vertex * Words; }
  Word* clique(int index) { return cover_.cliques.data() + index * Words; }
  static void store(const Set& set, Word* place) { std::copy(set.words.begin(), set.words.end(), place); }

  void record(Weight weight) {
    if (weight <= best_) return;
    best_ = weight;
    level_.packed_best = level_.path;
  }

  void expand(Set candidates, Weight weight) {
    record(weight);
    if (best_ >= enough_ || budget_.exhausted()) return;
    Set branches = branching_set(candidates, best_ - weight);
    for (int vertex; (vertex = branches.last()) >= 0;) {
      branches.drop(vertex);
      candidates.drop(vertex);
      Set child = candidates;
      child.drop_all(row(vertex));
      const Weight before = best_;
      level_.path.push_back(vertex);
      descend(child, weight + weights_[vertex]);
      level_.path.pop_back();
      if (best_ >= enough_ || budget_.exhausted()) return;
      if (best_ > before) branches = branching_set(candidates, best_ - weight);
      if (level_.path.empty()) level_.refuted.push_back(vertex), level_.branches_left = branches.count();
    }
  }

  // The last subtree at this depth tells whether this one will repay being prepared afresh.
  void descend(const Set& candidates, Weight weight) {
    Work& last_work = level_.subtree_work[level_.path.size()];
    const Work start = budget_.spent(), count = candidates.count();
    const Work ratio = level_.is_reducible ? kPrepareReducible : kPrepareDense;
    if (last_work > ratio * count * (count + 64) && count > 16) {
      const Weight cutoff = best_ - weight;
      const Weight found =
          search_.run(level_.packed, weights_, candidates, cutoff, enough_ - weight, level_.nested_best);
      if (found > cutoff) {
        record(weight + found);
        level_.packed_best.insert(level_.packed_best.end(), level_.nested_best.begin(),
                                  level_.nested_best.end());
      }
    } else {
      expand(candidates, weight);
    }
    last_work = budget_.spent() - start;
  }

  Set branching_set(Set candidates, Weight gap) {
    Set left = candidates;
    const int count = is_unweighted_ ? cover<true>(left, gap) : cover<false>(left, gap);
    if (count < 2) return left;
    Set branches{};
    left.each([&](int vertex) {
      // On a wide graph one node can outlast the whole budget.
      if ((Words <= 4 || !budget_.exhausted()) && is_excused(vertex, candidates, count)) return;
      branches.add(vertex);
      candidates.drop(vertex);
    });
    return branches;
  }

  // Covers weight by greedy cliques, leaves the vertices with weight to spare, and counts the cliques.
  template <bool Unweighted>
  int cover(Set& left, Weight gap) {
    Weight* residuals = cover_.residuals.data();
    if (!Unweighted) left.each([&](int vertex) { residuals[vertex] = weights_[vertex]; });
    int count = 0, steps = 0;
    for (; gap > 0 && left.any(); ++count) {
      Set members{}, joinable = left;
      Weight share = Unweighted ? 1 : gap;
      for (int i = 0; i < Words; ++i) {
        while (joinable.words[i]) {
          const int vertex = i * 64 + std::countr_zero(joinable.words[i]);
          members.words[i] |= bit(vertex);
          joinable.keep(row(vertex));
          if (!Unweighted) share = std::min(share, residuals[vertex]);
          ++steps;
        }
      }
      if (Unweighted) {
        left.drop_all(members);
      } else {
        members.each([&](int vertex) {
          left.words[vertex >> 6] &= ~(Word{(residuals[vertex] -= share) == 0} << (vertex & 63));
        });
      }
      store(members, clique(count));
      cover_.weights[count] = share;
      gap -= share;
    }
    budget_.spend(30 + (steps + 2 * count) * (Words + (Unweighted ? 4 : 10)) / 2);
    return count;
  }

  bool is_excused(int vertex, Set candidates, int count) {
    candidates.drop_all(row(vertex));
    cover_.charges.clear();
    for (Weight residual = is_unweighted_ ? 1 : cover_.residuals[vertex]; residual > 0;) {
      const int size = find_conflict(vertex, candidates, count);
      if (size == 0) {
        for (auto [index, charge] : cover_.charges) cover_.weights[index] += charge;
        return false;
      }
      Weight charge = residual;
      for (int i = 0; i < size; ++i) charge = std::min(charge, cover_.weights[cover_.members[i]]);
      residual -= charge;
      for (int i = 0; i < size; ++i) {
        cover_.weights[cover_.members[i]] -= charge;
        if (residual > 0) cover_.charges.emplace_back(cover_.members[i], charge);
      }
    }
    return true;
  }

  // Lists in `members` cliques that no stable set among `possible` meets all of, and returns how many.
  int find_conflict(int vertex, const Set& possible, int count) {
    int *open = cover_.open.data(), open_count = 0, units = 0;
    for (int index = 0; index < count; ++index) {
      open[open_count] = index;
      open_count += cover_.weights[index] > 0 && !has(clique(index), vertex);
    }
    Set alive = possible;
    for (int before = -1; units > before;) {
      before = units;
      budget_.spend(10 + open_count * (Words + 3));
      int kept = 0;
      for (int i = 0; i < open_count; ++i) {
        const int index = open[i], size = alive.count_in(clique(index));
        if (size > 1) {
          open[kept++] = index;
          continue;
        }
        if (size == 0) return trace(index, possible, units);
        Set excluded = alive;
        excluded.keep(row(alive.first_in(clique(index))));
        alive.drop_all(excluded);
        store(excluded, cover_.excluded.data() + units * Words);
        cover_.reasons[units++] = index;
      }
      open_count = kept;
    }
    return 0;
  }

  // Walks back from the emptied clique to the unit cliques that emptied it.
  int trace(int emptied, const Set& possible, int units) {
    int size = 0;
    Set needed{};
    auto include = [&](int index) {
      cover_.members[size++] = index;
      needed.add_all(clique(index));
      needed.keep(possible);
    };
    include(emptied);
    while (units-- > 0)
      if (needed.meets(cover_.excluded.data() + units * Words)) include(cover_.reasons[units]);
    return size;
  }

  Search& search_;
  Search::Level& level_;
  Search::Cover& cover_;
  Budget& budget_;
  const Word* rows_;
  const Weight* weights_;
  Set all_{};
  bool is_unweighted_;
  Weight best_ = 0, enough_ = 0;
};

}  // namespace stabcut
