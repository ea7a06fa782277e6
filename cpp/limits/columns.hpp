// Limits are rows `a x <= b` whose amounts have any sign. The searches need them vertex by vertex.
#pragma once

#include <cstdlib>

#include "core/sparse.hpp"

namespace stabcut {

// Checks that no sum of some of these values and `constant` can overflow, nor the difference of two sums.
inline void require_small_sum(std::span<const Weight> values, Weight constant = 0) {
  Weight room = (Weight{1} << 62) - 1;
  auto take = [&](Weight value) {
    require(value >= -room && value <= room, "a weight or an amount is out of range");
    room -= std::abs(value);
  };
  take(constant);
  for (Weight value : values) take(value);
}

class Columns {
 public:
  struct Entry {
    int row;
    Weight amount;
  };

  Columns(const Rows& limits, int vertex_count)
      : starts_(vertex_count + 2), entries_(limits.vertices.size()) {
    for (int vertex : limits.vertices) ++starts_[vertex + 2];
    for (int vertex = 0; vertex < vertex_count; ++vertex) starts_[vertex + 2] += starts_[vertex + 1];
    for (int row = 0; row < limits.count(); ++row) {
      const Weight* amounts = limits.coefficients.data();
      require_small_sum({amounts + limits.starts[row], amounts + limits.starts[row + 1]}, limits.rhs[row]);
      limits.each_term(row,
                       [&](int vertex, Weight amount) { entries_[starts_[vertex + 1]++] = {row, amount}; });
    }
  }
  std::span<const Entry> operator[](int vertex) const {
    return {entries_.data() + starts_[vertex], entries_.data() + starts_[vertex + 1]};
  }

 private:
  std::vector<std::int64_t> starts_;
  std::vector<Entry> entries_;
};

}  // namespace stabcut
