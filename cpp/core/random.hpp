// SplitMix64. The standard library's distributions differ between compilers, and a seed must not.
#pragma once

#include <cstdint>
#include <utility>
#include <vector>

namespace stabcut {

class Random {
 public:
  explicit Random(std::uint64_t seed) : state_(seed) { state_ = next(); }

  std::uint64_t next() {
    std::uint64_t mixed = state_ += 0x9e3779b97f4a7c15;
    mixed = (mixed ^ (mixed >> 30)) * 0xbf58476d1ce4e5b9;
    mixed = (mixed ^ (mixed >> 27)) * 0x94d049bb133111eb;
    return mixed ^ (mixed >> 31);
  }
  int below(std::size_t end) { return static_cast<int>((next() >> 32) * end >> 32); }
  double uniform(double low = 0, double high = 1) { return low + (high - low) * (next() >> 11) * 0x1p-53; }

  template <class Item>
  void shuffle(std::vector<Item>& items) {
    for (std::size_t end = items.size(); end > 1; --end) std::swap(items[end - 1], items[below(end)]);
  }

 private:
  std::uint64_t state_;
};

}  // namespace stabcut
