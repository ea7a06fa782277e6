// The point to separate, and windows: bitset copies of the parts of the graph where cuts are sought.
// A cut of an induced subgraph is a cut of the graph, so work in a window needs nothing outside it.
#pragma once

#include "core/budget.hpp"
#include "core/random.hpp"
#include "core/sparse.hpp"

namespace stabcut {

// LP values closer than this to 0 or 1 are the solver's noise, not fractions.
constexpr double kFractional = 1e-6;
// Graphs up to this size get one bitset copy a round. So do dense ones, whose windows would cost more.
constexpr int kWholeWindow = 512;

// Its vertices are numbered by falling `x`, so the first member of a set is the greedy choice.
struct Window {
  BitGraph graph;
  Vertices vertices;
  std::vector<double> x;
  Bits fractional;

  double weight_of(const Bits& set) const {
    double total = 0;
    set.each([&](int vertex) { total += x[vertex]; });
    return total;
  }
};

// Cuts must be violated by `x`. `tight` are earlier cuts, as starts for new ones.
struct Point {
  Point(const SparseGraph& graph, std::vector<double> x, Rows tight, bool for_paper, std::uint64_t seed);

  // Copies the subgraph on `vertices`. `position`, -1 elsewhere, gets their numbers in the window.
  void copy(Vertices vertices, Window& window, Vertices& position) const;

  const SparseGraph& graph;
  std::vector<double> x;
  Rows tight;
  // The vertices that can make a cut violated: above zero, with a neighbour above zero.
  Vertices fractional;
  std::vector<char> is_fractional;
  bool has_whole;
  Window whole;
  Vertices whole_position;
};

// One thread's window on a point.
class Viewer {
 public:
  Viewer(const Point& point, Budget& budget);

  // Up to `size` fractional vertices nearest to `start`.
  Vertices ball(int start, int size);
  // Moves the window to `core` and the neighbours that are most tied to it, `size` vertices in all.
  const Window& look_at(const Vertices& core, int size);
  const Window& window() const { return point_.has_whole ? point_.whole : window_; }
  int local(int vertex) const { return (point_.has_whole ? point_.whole_position : position_)[vertex]; }

 private:
  const Point& point_;
  Budget& budget_;
  Window window_;
  Vertices position_;
  std::vector<float> ties_;
};

}  // namespace stabcut
