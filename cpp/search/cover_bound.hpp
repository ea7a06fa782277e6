// The bound of the bit-parallel searches with weights, which also tells them where to branch.
//
// At a node, `gap` is the weight that the candidates must exceed to improve on the best set. Cliques whose
// weights sum to at most `gap` cover the weight of most candidates, and a stable set meets each clique at
// most once, so an improving set needs one of the vertices left over. A left-over vertex v is excused too if
// unit propagation shows that no stable set with v meets all of some cliques: then v or one of them is
// missed, and the smallest of their weights comes off each of them and off v. Only the rest is branched on.
#pragma once

#include <array>

#include "core/budget.hpp"
#include "search/greedy_clique.hpp"
#include "search/packing.hpp"

namespace stabcut {

// The buffers of the bound at one node.
struct CoverBuffers {
  std::vector<Word> cliques, excluded;
  std::vector<Weight> weights, residuals;
  Vertices members, open, reasons;
  std::vector<std::pair<int, Weight>> charges;

  void make_room(const BitGraph& graph) {
    for (auto* sets : {&cliques, &excluded}) grow(*sets, (graph.count() + 1) * graph.words());
    for (auto* values : {&weights, &residuals}) grow(*values, graph.count() + 1);
    for (auto* indices : {&members, &open, &reasons}) grow(*indices, graph.count() + 2);
  }
};

template <int Words>
class CoverBound {
 public:
  using Set = BitSet<std::array<Word, Words>>;

  CoverBound(const BitGraph& packed, CoverBuffers& buffers, Budget& budget)
      : cover_(buffers), budget_(budget), rows_(packed[0]) {}

  const Word* row(int vertex) const { return rows_ + vertex * Words; }

  // Every stable set among `candidates` that weighs more than `gap` has one of these. The weights of the
  // candidates are positive.
  Set branching_set(Set candidates, const Weight* weights, Weight gap) {
    Set left = candidates;
    const int count = cover(left, weights, gap);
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

 private:
  Word* clique(int index) { return cover_.cliques.data() + index * Words; }
  static void store(const Set& set, Word* place) { std::copy(set.words.begin(), set.words.end(), place); }

  // Covers weight by greedy cliques, leaves the vertices with weight to spare, and counts the cliques.
  int cover(Set& left, const Weight* weights, Weight gap) {
    Weight* residuals = cover_.residuals.data();
    left.each([&](int vertex) { residuals[vertex] = weights[vertex]; });
    int count = 0, steps = 0;
    for (; gap > 0 && left.any(); ++count) {
      Weight share = gap;
      const Set members = greedy_clique<Words>(
          rows_, left, [&](int vertex) { share = std::min(share, residuals[vertex]), ++steps; });
      members.each([&](int vertex) {
        if ((residuals[vertex] -= share) == 0) left.drop(vertex);
      });
      store(members, clique(count));
      cover_.weights[count] = share;
      gap -= share;
    }
    budget_.spend(30 + (steps + 2 * count) * (Words + 10) / 2);
    return count;
  }

  bool is_excused(int vertex, Set candidates, int count) {
    candidates.drop_all(row(vertex));
    cover_.charges.clear();
    for (Weight residual = cover_.residuals[vertex]; residual > 0;) {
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

  CoverBuffers& cover_;
  Budget& budget_;
  const Word* rows_;
};

}  // namespace stabcut
