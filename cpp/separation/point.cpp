#include "separation/point.hpp"

#include <numeric>

#include "search/search.hpp"

namespace stabcut {

// The paper projects the whole graph, which has about 1,000 vertices at most.
constexpr int kWholeWindowOfPaper = 2048;

Point::Point(const SparseGraph& graph, std::vector<double> x, Rows tight, bool for_paper, std::uint64_t seed)
    : graph(graph), x(std::move(x)), tight(std::move(tight)) {
  const std::size_t count = graph.count();
  require(this->x.size() == count, "a point must have one value for each vertex");
  for (double value : this->x) require(value >= 0 && value <= 1, "a point's values must lie from 0 to 1");
  Vertices all(count);
  std::iota(all.begin(), all.end(), 0);
  Random(seed).shuffle(all);
  is_fractional.resize(count);
  auto is_positive = [&](int vertex) { return this->x[vertex] > kFractional; };
  for (int vertex : all) {
    if (!is_positive(vertex) || std::ranges::none_of(graph[vertex], is_positive)) continue;
    is_fractional[vertex] = true;
    fractional.push_back(vertex);
  }
  const bool is_dense = count <= kMaxSearchVertices && graph.heads.size() * 16 >= count * count;
  has_whole = is_dense || graph.count() <= (for_paper ? kWholeWindowOfPaper : kWholeWindow);
  if (has_whole) {
    whole_position.assign(count, -1);
    copy(std::move(all), whole, whole_position);
  }
}

void Point::copy(Vertices vertices, Window& window, Vertices& position) const {
  for (int vertex : window.vertices) position[vertex] = -1;
  std::stable_sort(vertices.begin(), vertices.end(), [&](int u, int v) { return x[u] > x[v]; });
  const int count = static_cast<int>(vertices.size());
  for (int i = 0; i < count; ++i) position[vertices[i]] = i;
  window.graph.reset(count, words_for(count));
  window.fractional = window.graph.none();
  window.x.resize(count);
  for (int i = 0; i < count; ++i) {
    const int vertex = vertices[i];
    window.x[i] = x[vertex];
    if (is_fractional[vertex]) window.fractional.add(i);
    for (int head : graph[vertex])
      if (position[head] >= 0) window.graph.add_arc(i, position[head]);
  }
  window.vertices = std::move(vertices);
}

Viewer::Viewer(const Point& point, Budget& budget)
    : point_(point), budget_(budget), position_(point.graph.count(), -1), ties_(point.graph.count()) {}

Vertices Viewer::ball(int start, int size) {
  Vertices ball{start};
  ties_[start] = 1;
  for (std::size_t next = 0; next < ball.size() && std::ssize(ball) < size; ++next) {
    budget_.spend(3 * point_.graph.degree(ball[next]));
    for (int head : point_.graph[ball[next]]) {
      if (ties_[head] > 0 || !point_.is_fractional[head] || std::ssize(ball) >= size) continue;
      ties_[head] = 1;
      ball.push_back(head);
    }
  }
  for (int vertex : ball) ties_[vertex] = 0;
  return ball;
}

const Window& Viewer::look_at(const Vertices& core, int size) {
  if (point_.has_whole) return point_.whole;
  constexpr float kInCore = 1e9;
  Vertices vertices;
  for (int vertex : core) {
    if (ties_[vertex] == 0) vertices.push_back(vertex);
    ties_[vertex] = kInCore;
  }
  for (int vertex : core) {
    for (int head : point_.graph[vertex]) {
      if (ties_[head] == 0) vertices.push_back(head);
      ties_[head] += 0.1f + static_cast<float>(point_.x[vertex] + point_.x[head]);
    }
  }
  std::stable_sort(vertices.begin(), vertices.end(), [&](int u, int v) { return ties_[u] > ties_[v]; });
  for (int vertex : vertices) ties_[vertex] = 0;
  budget_.spend(60 * vertices.size());
  vertices.resize(std::min(vertices.size(), std::max<std::size_t>(size, core.size())));
  for (int vertex : vertices) budget_.spend(60 + 5 * point_.graph.degree(vertex));
  point_.copy(std::move(vertices), window_, position_);
  return window_;
}

}  // namespace stabcut
