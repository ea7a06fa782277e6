// The whole graph, as sorted adjacency lists, and inequalities over its vertices.
#pragma once

#include <algorithm>
#include <array>
#include <span>
#include <stdexcept>
#include <vector>

#include "core/bits.hpp"
#include "core/random.hpp"

namespace stabcut {

inline void require(bool condition, const char* message) {
  if (!condition) throw std::invalid_argument(message);
}

// Checks that `starts` cuts `length` entries into rows.
inline void require_ragged(std::span<const std::int64_t> starts, std::size_t length) {
  require(!starts.empty() && starts.front() == 0 && starts.back() == static_cast<std::int64_t>(length) &&
              std::is_sorted(starts.begin(), starts.end()),
          "the starts of the rows do not fit their entries");
}

struct SparseGraph {
  std::vector<std::int64_t> starts{0};
  Vertices heads;

  int count() const { return static_cast<int>(starts.size()) - 1; }
  int degree(int vertex) const { return static_cast<int>(starts[vertex + 1] - starts[vertex]); }
  std::span<const int> operator[](int vertex) const {
    return {heads.data() + starts[vertex], heads.data() + starts[vertex + 1]};
  }

  void require_vertices(std::span<const int> vertices) const {
    unsigned largest = 0;
    for (int vertex : vertices) largest = std::max<unsigned>(largest, vertex);
    require(vertices.empty() || largest < static_cast<unsigned>(count()), "a vertex is out of range");
  }
  void require_simple() const {
    require_ragged(starts, heads.size());
    require_vertices(heads);
    // To look each arc up in its head's list would miss the cache each time. So the matrix less its transpose
    // is multiplied by two random vectors. Lists that are not symmetric pass with a chance below 2^-58.
    Random random(0);
    std::vector<std::array<std::uint64_t, 2>> keys(count());
    for (auto& key : keys) key = {random.next(), random.next()};
    std::uint64_t balance = 0;
    for (int tail = 0; tail < count(); ++tail) {
      std::uint64_t first = 0, second = 0;
      int previous = -1;
      bool is_sound = true;
      for (int head : (*this)[tail]) {
        is_sound &= (head > previous) & (head != tail);
        first += keys[head][0], second += keys[head][1], previous = head;
      }
      require(is_sound, "adjacency lists must be sorted and free of loops");
      balance += keys[tail][0] * second - keys[tail][1] * first;
    }
    require(balance == 0, "adjacency lists must be symmetric");
  }
  // One weight a vertex, none negative, with a sum that cannot overflow.
  void require_weights(std::span<const Weight> weights) const {
    require(weights.size() + 1 == starts.size(), "there must be one weight for each vertex");
    Weight room = Weight{1} << 62;
    for (Weight weight : weights) require(weight >= 0 && (room -= weight) >= 0, "a weight is out of range");
  }

  // With so many times as many neighbours as there are vertices to look for, a vertex looks each one up.
  static constexpr int kHubRatio = 16;
  // Calls visit(i, arc) for each sorted `vertices[i]` that `tail` has an arc to.
  template <class Visit>
  void each_neighbour_among(int tail, const Vertices& vertices, Visit visit) const {
    const int *arc = heads.data() + starts[tail], *end = heads.data() + starts[tail + 1];
    const bool is_hub = end - arc > kHubRatio * std::ssize(vertices);
    for (std::size_t i = 0; i < vertices.size(); ++i) {
      if (is_hub) arc = std::lower_bound(arc, end, vertices[i]);
      while (arc != end && *arc < vertices[i]) ++arc;
      if (arc != end && *arc == vertices[i]) visit(i, arc - heads.data());
    }
  }
  void keep_neighbours(int tail, Vertices& vertices) const {
    std::size_t kept = 0;
    each_neighbour_among(tail, vertices,
                         [&](std::size_t i, std::int64_t) { vertices[kept++] = vertices[i]; });
    vertices.resize(kept);
  }
};

// Inequalities laid end to end: row i has the entries from starts[i] to starts[i + 1].
struct Rows {
  std::vector<std::int64_t> starts{0};
  Vertices vertices;
  std::vector<Weight> coefficients, rhs;

  int count() const { return static_cast<int>(rhs.size()); }
  void add_term(int vertex, Weight coefficient) {
    vertices.push_back(vertex);
    coefficients.push_back(coefficient);
  }
  void end_row(Weight right) {
    starts.push_back(static_cast<std::int64_t>(vertices.size()));
    rhs.push_back(right);
  }
  void add_clique(Vertices clique) {
    std::sort(clique.begin(), clique.end());
    for (int vertex : clique) add_term(vertex, 1);
    end_row(1);
  }
  template <class Visit>
  void each_term(int row, Visit visit) const {
    for (auto entry = starts[row]; entry < starts[row + 1]; ++entry)
      visit(vertices[entry], coefficients[entry]);
  }
};

}  // namespace stabcut
