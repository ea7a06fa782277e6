// A part of a graph, ordered for branching and packed into as few words as it fits.
#pragma once

#include <stdexcept>

#include "core/bits.hpp"
#include "core/budget.hpp"

namespace stabcut {

// The bitsets of so many vertices take 2 MB, and a search holds such sets at each level.
constexpr int kMaxSearchVertices = 4096;
// A subtree is packed afresh if its predecessor took this many times the cost of packing. A new order alone
// repays that only slowly.
constexpr std::int64_t kPackRatio = 8;

inline bool repays_packing(Work last_work, Work count, std::int64_t ratio = kPackRatio) {
  return last_work > ratio * count * (count + 64) && count > 16;
}

// Calls visit with the narrowest compiled width that holds `count` vertices.
template <int Words = 1, class Visit>
auto with_width(int count, Visit visit) {
  if constexpr (Words * 64 < kMaxSearchVertices) {
    constexpr int kNext = Words < 4     ? Words + 1
                          : Words == 8  ? 12
                          : Words == 12 ? 20
                          : Words == 20 ? 32
                                        : 2 * Words;
    if (count > Words * 64) return with_width<kNext>(count, visit);
  }
  if (count > Words * 64) throw std::invalid_argument("too many vertices for the exact search");
  return visit(std::integral_constant<int, Words>{});
}

template <class Item>
void grow(std::vector<Item>& items, std::size_t size) {
  if (items.size() < size) items.resize(size);
}

// Vertex i of `packed` is the vertex `order[i]` of the graph that was packed.
struct Packing {
  BitGraph packed;
  std::vector<Weight> packed_weights;
  Vertices order;

  void pack(const BitGraph& graph, const Weight* weights, const Bits& vertices, Budget& budget);

 private:
  std::vector<double> worth_, keys_;
  Vertices position_;
  Bits unplaced_;
};

}  // namespace stabcut
