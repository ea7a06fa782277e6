// The bound of the bit-parallel search where all weights are 1, which also tells it where to branch.
//
// At a node, `gap` is the size that the candidates must exceed. So many greedy cliques hold most candidates,
// and a stable set meets each once at most, so a larger set needs one of the vertices left over. Such a
// vertex v is excused if, as a clique of its own, it leaves the bound as it is. Only the rest is branched on.
//
// The cliques are grouped in cores. A core's `misses` is a number of its cliques that every stable set must
// miss, and the bound is the number of cliques less all misses. At first each clique is a core with no miss.
// Suppose that a set has v, and misses no more of each core than it must. Once so many of a core's cliques
// have no member left, the set meets all its others, and unit propagation can use them. If that empties one
// clique too many, then v and the cores that took part are one core, with one miss more than they had. MaxSAT
// solvers call this the unlocking of cores.
#pragma once

#include <array>
#include <utility>

#include "search/greedy_clique.hpp"
#include "search/packing.hpp"

namespace stabcut {

// The buffers of the bound at one node.
struct PartitionBuffers {
  // A clique's tally is the sum of `mark(vertex)` over the members that are left, and may wrap around. Its
  // low bits tell how many they are, and if there is one, the others tell which.
  using Tally = std::uint32_t;
  static constexpr int kSizeBits = 14;
  static Tally mark(int vertex) { return Tally(vertex) << kSizeBits | 1; }
  static int size_in(Tally tally) { return tally & ((1 << kSizeBits) - 1); }

  // A core has the number of one of its cliques, and `next` leads round all of them.
  Vertices clique_of, core_of, next, misses;
  std::vector<Word> cliques, excluded;
  std::vector<Tally> tallies, live_tallies;
  Vertices singles, live_misses, units, emptied, reasons, involved;

  void make_room(const BitGraph& graph) {
    const int count = graph.count() + 2;
    for (auto* sets : {&cliques, &excluded}) grow(*sets, count * graph.words());
    for (auto* sums : {&tallies, &live_tallies}) grow(*sums, count);
    for (auto* indices :
         {&clique_of, &core_of, &next, &misses, &singles, &live_misses, &emptied, &reasons, &involved})
      grow(*indices, count);
    grow(units, 2 * count);
  }
};

template <int Words>
class PartitionBound {
 public:
  using Set = BitSet<std::array<Word, Words>>;

  PartitionBound(const BitGraph& packed, PartitionBuffers& buffers, Budget& budget)
      : node_(buffers), budget_(budget), rows_(packed[0]) {}

  // Every stable set among `candidates` that is larger than `gap` has one of these.
  Set branching_set(Set covered, Weight gap) {
    Set left = covered, branches{};
    partition(left, gap);
    if (count_ < 2) return left;
    covered.drop_all(left);
    left.each([&](int vertex) {
      // On a wide graph one node can outlast the whole budget.
      const bool is_excused = (Words <= 4 || !budget_.exhausted()) && excuse(vertex, covered);
      (is_excused ? covered : branches).add(vertex);
    });
    return branches;
  }

 private:
  using Buffers = PartitionBuffers;
  using Tally = Buffers::Tally;

  const Word* row(int vertex) const { return rows_ + vertex * Words; }
  Word* clique(int index) { return node_.cliques.data() + index * Words; }
  Word* excluded_by(int unit) { return node_.excluded.data() + unit * Words; }
  static void store(const Set& set, Word* place) { std::copy(set.words.begin(), set.words.end(), place); }

  void add_clique(const Set& members, Tally tally, int misses) {
    const int index = count_++;
    store(members, clique(index));
    node_.tallies[index] = tally, node_.misses[index] = misses;
    node_.core_of[index] = node_.next[index] = index;
  }

  // Takes up to `gap` greedy cliques out of `left`.
  void partition(Set& left, Weight gap) {
    int *clique_of = node_.clique_of.data(), singles = 0, steps = 0;
    for (count_ = 0; count_ < gap && left.any();) {
      Tally tally = 0;
      const int index = count_;
      const Set members = greedy_clique<Words>(
          rows_, left, [&](int vertex) { tally += Buffers::mark(vertex), clique_of[vertex] = index; });
      left.drop_all(members);
      node_.singles[singles] = index, singles += Buffers::size_in(tally) == 1;
      steps += Buffers::size_in(tally);
      add_clique(members, tally, 0);
    }
    singles_ = singles;
    budget_.spend(30 + (steps + 2 * count_) * (Words + 4) / 2);
  }

  // Unit propagation from the vertex. At a conflict it joins the cores that took part.
  bool excuse(int vertex, Set alive) {
    Tally* tallies = node_.live_tallies.data();
    int *misses = node_.live_misses.data(), *units = node_.units.data(), *emptied = node_.emptied.data();
    const int *clique_of = node_.clique_of.data(), *core_of = node_.core_of.data(), *next = node_.next.data();
    std::copy_n(node_.tallies.begin(), count_, tallies);
    std::copy_n(node_.misses.begin(), count_, misses);
    int unit_count = 0, units_seen = 0, singles_seen = 0, emptied_count = 0, emptied_seen = 0;
    // Lists are written without a branch: the entry counts only if the condition holds.
    auto note_if_unit = [&](int index, Tally tally) {
      units[unit_count] = index, unit_count += Buffers::size_in(tally) == 1;
    };
    // Cliques that had one member from the start come last, which keeps the conflict near the vertex.
    auto next_unit = [&] {
      while (units_seen < unit_count || singles_seen < singles_) {
        const int index = units_seen < unit_count ? units[units_seen++] : node_.singles[singles_seen++];
        if (misses[core_of[index]] == 0 && Buffers::size_in(tallies[index]) == 1) return index;
      }
      return -1;
    };
    budget_.spend(30 + count_ / 2);
    for (int depth = 0, taken = vertex; true;) {
      Set excluded = alive;
      excluded.keep(row(taken));
      alive.drop_all(excluded);
      store(excluded, excluded_by(depth));
      budget_.spend(20 + 4 * Words + 3 * excluded.count());
      excluded.each([&](int other) {
        const int index = clique_of[other];
        const Tally tally = tallies[index] -= Buffers::mark(other);
        note_if_unit(index, tally);
        emptied[emptied_count] = index, emptied_count += tally == 0;
      });
      for (; emptied_seen < emptied_count; ++emptied_seen) {
        const int index = emptied[emptied_seen], still = --misses[core_of[index]];
        if (still < 0) return join_cores(vertex, emptied_seen, depth), true;
        if (still > 0) continue;
        for (int other = next[index]; other != index; other = next[other])
          note_if_unit(other, tallies[other]);
      }
      const int unit = next_unit();
      if (unit < 0) return false;
      taken = static_cast<int>(tallies[unit]++ >> Buffers::kSizeBits);  // It is no unit a second time.
      node_.reasons[++depth] = unit;
    }
  }

  // Walks back from the emptied clique of this number to the units that emptied it. A clique of a core with
  // misses brings in the emptied ones that unlocked it.
  void join_cores(int vertex, int conflict, int depth) {
    int *core_of = node_.core_of.data(), *next = node_.next.data(), involved = 0;
    Set needed{};
    auto include = [&](int index) {
      needed.add_all(clique(index));
      const int core = core_of[index];
      if (std::exchange(node_.live_misses[core], kInvolved) == kInvolved) return;
      node_.involved[involved++] = core;
      if (node_.misses[core] == 0) return;
      for (int i = 0; i < conflict; ++i)
        if (core_of[node_.emptied[i]] == core) needed.add_all(clique(node_.emptied[i]));
    };
    include(node_.emptied[conflict]);
    for (; depth > 0; --depth)
      if (needed.meets(excluded_by(depth))) include(node_.reasons[depth]);

    const int joined = node_.clique_of[vertex] = count_;
    Set alone{};
    alone.add(vertex);
    add_clique(alone, Buffers::mark(vertex), 1);
    for (int i = 0; i < involved; ++i) {
      const int core = node_.involved[i];
      node_.misses[joined] += node_.misses[core];
      for (int index = core; core_of[index] != joined; index = next[index]) core_of[index] = joined;
      std::swap(next[joined], next[core]);
    }
  }

  static constexpr int kInvolved = -2;

  Buffers& node_;
  Budget& budget_;
  const Word* rows_;
  int count_ = 0, singles_ = 0;  // Of the cliques, and of those with one member.
};

}  // namespace stabcut
