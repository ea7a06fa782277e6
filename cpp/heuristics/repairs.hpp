// Exact search of large neighbourhoods. The set is freed in one region and held fixed elsewhere, and the
// region is reduced and solved.
//
// With an LP point, regions begin where the point and the set disagree, and leave out the vertices that the
// point has little use for. That makes them so sparse that they can hold a hundred of the set's vertices.
#pragma once

#include <array>

#include "core/budget.hpp"
#include "core/random.hpp"
#include "core/sparse.hpp"

namespace stabcut {

class Repairs {
 public:
  Repairs(const SparseGraph& graph, std::vector<Weight> weights, std::uint64_t seed);
  // Improves the stable set for about this work, and returns the work. `point` may be empty.
  Work improve(Vertices& set, const std::vector<double>& point, Work work, const Stop& stop);

 private:
  // The least LP value of a region's vertices, and the size at which such regions are still solved.
  struct Kind {
    double least_value;
    double size = 40;
    double work = 0, successes = 0;  // Both fade.
  };
  Vertices grow(int start, const Kind& kind, const std::vector<double>& point, Budget& budget);
  Kind& next_kind(bool has_point);
  bool solve(const Vertices& region, Work work, const Stop& stop, Budget& budget);

  const SparseGraph& graph_;
  std::vector<Weight> weights_;
  std::vector<char> is_in_;
  Vertices position_;
  std::array<Kind, 4> kinds_{{{0}, {0.02}, {0.1}, {0.25}}};  // The first needs no point.
  Weight gained_ = 0;
  Work idle_ = 0;  // The work since the last success.
  Random random_;
};

}  // namespace stabcut
