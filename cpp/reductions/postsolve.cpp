#include "reductions/postsolve.hpp"

#include <limits>

namespace stabcut {

void Postsolve::add(bool is_with, std::span<const int> triggers, std::span<const int> members) {
  const std::size_t first = vertices_.size();
  vertices_.insert(vertices_.end(), triggers.begin(), triggers.end());
  vertices_.insert(vertices_.end(), members.begin(), members.end());
  steps_.push_back({is_with, first, first + triggers.size(), vertices_.size()});
}

void Postsolve::truncate(std::size_t size) {
  steps_.resize(size);
  vertices_.resize(size ? steps_.back().end : 0);
}

void Postsolve::finish(int graph_count, int count, Vertices kept) {
  graph_count_ = graph_count;
  count_ = count;
  kept_ = std::move(kept);
}

Vertices Postsolve::originals() const {
  Vertices originals = kept_;
  std::ranges::replace_if(originals, [&](int vertex) { return vertex >= graph_count_; }, -1);
  return originals;
}

Vertices Postsolve::pack() const {
  Vertices packed{graph_count_, count_, static_cast<int>(kept_.size())};
  packed.insert(packed.end(), kept_.begin(), kept_.end());
  for (const Step& step : steps_) {
    packed.insert(packed.end(), {step.is_with, static_cast<int>(step.middle - step.first),
                                 static_cast<int>(step.end - step.middle)});
    packed.insert(packed.end(), vertices_.begin() + step.first, vertices_.begin() + step.end);
  }
  return packed;
}

Postsolve Postsolve::unpack(std::span<const int> packed) {
  auto take = [&](int size, int limit) {
    require(size >= 0 && size <= std::ssize(packed), "the postsolve is cut off");
    const auto taken = packed.first(size);
    for (int value : taken) require(value >= 0 && value < limit, "a vertex is out of range");
    packed = packed.subspan(size);
    return taken;
  };
  constexpr int kAny = std::numeric_limits<int>::max();
  const auto counts = take(3, kAny), kept = take(counts[2], counts[1]);
  require(counts[0] <= counts[1], "a vertex is out of range");
  Postsolve way;
  way.finish(counts[0], counts[1], {kept.begin(), kept.end()});
  while (!packed.empty()) {
    const auto step = take(3, kAny), triggers = take(step[1], counts[1]);
    require(!step[0] || step[1] == 1, "a step needs one trigger");
    way.add(step[0], triggers, take(step[2], counts[1]));
  }
  return way;
}

Vertices Postsolve::restore(std::span<const int> chosen) const {
  std::vector<char> is_in(count_);
  for (int vertex : chosen) {
    require(vertex >= 0 && vertex < std::ssize(kept_), "a vertex is out of range");
    is_in[kept_[vertex]] = true;
  }
  for (auto step = steps_.rbegin(); step != steps_.rend(); ++step)
    if (std::ranges::any_of(triggers(*step), [&](int vertex) { return is_in[vertex]; }) == step->is_with)
      for (int vertex : members(*step)) is_in[vertex] = true;
  Vertices vertices;
  for (int vertex = 0; vertex < graph_count_; ++vertex)
    if (is_in[vertex]) vertices.push_back(vertex);
  return vertices;
}

std::vector<double> Postsolve::carry_point(std::vector<double> x) const {
  require(std::ssize(x) == graph_count_, "a point must have one value for each vertex");
  x.resize(count_, -1);
  for (const Step& step : steps_) {
    if (!step.is_with || x[vertices_[step.first]] >= 0) continue;
    double least = 1;
    for (int vertex : members(step)) least = std::min(least, x[vertex]);
    x[vertices_[step.first]] = least;
  }
  std::vector<double> carried;
  for (int vertex : kept_) carried.push_back(x[vertex]);
  return carried;
}

Rows Postsolve::carry_rows(const Rows& rows) const {
  using Column = std::vector<std::pair<int, Weight>>;
  std::vector<Column> columns(count_);
  std::vector<Weight> rhs = rows.rhs;
  for (int row = 0; row < rows.count(); ++row)
    rows.each_term(row, [&](int vertex, Weight a) { columns[vertex].emplace_back(row, a); });
  // Adds up the terms of each row. One below zero may be raised to zero, since every subset of a stable set
  // is one.
  auto merge = [](Column& column) {
    std::sort(column.begin(), column.end());
    std::size_t kept = 0;
    for (auto [row, a] : column) {
      if (kept && column[kept - 1].first == row)
        column[kept - 1].second += a;
      else
        column[kept++] = {row, a};
    }
    column.resize(kept);
    std::erase_if(column, [](auto term) { return term.second <= 0; });
  };
  for (const Step& step : steps_) {
    for (int vertex : members(step)) {
      merge(columns[vertex]);
      for (auto [row, a] : columns[vertex]) {
        if (!step.is_with) rhs[row] -= a;
        for (int trigger : triggers(step)) columns[trigger].emplace_back(row, step.is_with ? a : -a);
      }
    }
  }
  std::vector<Column> terms(rows.count());
  for (int vertex = 0; vertex < std::ssize(kept_); ++vertex) {
    merge(columns[kept_[vertex]]);
    for (auto [row, a] : columns[kept_[vertex]]) terms[row].emplace_back(vertex, a);
  }
  Rows carried;
  for (int row = 0; row < rows.count(); ++row) {
    for (auto [vertex, a] : terms[row]) carried.add_term(vertex, a);
    carried.end_row(rhs[row]);
  }
  return carried;
}

}  // namespace stabcut
