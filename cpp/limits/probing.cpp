#include "limits/probing.hpp"

#include <cmath>
#include <functional>

namespace stabcut {
namespace {

// The losses are added in floats, whose errors stay far below this share.
constexpr double kLossError = 1e-9;

class Prober {
 public:
  enum State : char { kDropped, kTaken, kFree };

  Prober(const SparseGraph& graph, const Rows& rows, const std::vector<double>& multipliers,
         const std::vector<double>& values, double room, Budget& budget)
      : graph_(graph),
        rows_(rows),
        columns_(rows, graph.count()),
        values_(values),
        budget_(budget),
        room_(room * (1 + kLossError)),
        states_(graph.count(), kFree) {
    for (int row = 0; row < rows.count(); ++row) {
      Span span{rows.rhs[row], rows.rhs[row], 0, multipliers[row]};
      rows.each_term(row, [&](int, Weight amount) {
        (amount < 0 ? span.most_slack : span.least_slack) -= amount;
        span.largest = std::max(span.largest, std::abs(amount));
      });
      spans_.push_back(span);
    }
    budget.spend(10 * std::ssize(rows.vertices));
  }

  // Tells whether any set is left.
  bool begin(const Decided& given) {
    for (int vertex : given.taken) set(vertex, kTaken);
    for (int vertex : given.dropped)
      if (states_[vertex] == kFree) set(vertex, kDropped);
    loss_ = 0;
    for (const Span& span : spans_) loss_ += span.loss(0);
    for (int row = 0; row < rows_.count(); ++row)
      if (!force(row)) return false;
    for (int vertex = 0; vertex < graph_.count(); ++vertex)
      if (states_[vertex] == kFree && std::abs(values_[vertex]) > room_)
        set(vertex, values_[vertex] > 0 ? kTaken : kDropped);
    return propagate(0);
  }

  bool probe_all() {
    for (int vertex = 0, idle = 0; idle < graph_.count() && !budget_.exhausted(); ++idle) {
      for (State state : {kTaken, kDropped}) {
        if (states_[vertex] != kFree || survives(vertex, state)) continue;
        const std::size_t first = trail_.size();
        set(vertex, state == kTaken ? kDropped : kTaken);
        if (!propagate(first)) return false;
        idle = 0;
      }
      vertex = (vertex + 1) % graph_.count();
    }
    return true;
  }

  Decided decided() const {
    Decided all;
    for (int vertex : trail_) (states_[vertex] == kTaken ? all.taken : all.dropped).push_back(vertex);
    return all;
  }

 private:
  // The slack that a row can still have.
  struct Span {
    Weight least_slack, most_slack, largest;
    double multiplier;
    double loss(Weight more) const {
      return multiplier * static_cast<double>(std::max<Weight>(least_slack + more, 0));
    }
  };

  void set(int vertex, State state) {
    states_[vertex] = state;
    trail_.push_back(vertex);
    loss_ += std::max(0.0, state == kTaken ? -values_[vertex] : values_[vertex]);
    for (auto [row, amount] : columns_[vertex]) {
      Span& span = spans_[row];
      if ((amount > 0) == (state == kTaken)) {
        span.most_slack -= std::abs(amount);
      } else {
        const Weight before = std::max<Weight>(span.least_slack, 0);
        span.least_slack += std::abs(amount);
        loss_ += span.multiplier * static_cast<double>(std::max<Weight>(span.least_slack, 0) - before);
      }
    }
    budget_.spend(10 + 6 * std::ssize(columns_[vertex]));
  }

  bool survives(int vertex, State state) {
    const std::size_t first = trail_.size();
    const double loss = loss_;
    set(vertex, state);
    const bool is_possible = propagate(first);
    for (; trail_.size() > first; trail_.pop_back()) {
      const int last = trail_.back();
      for (auto [row, amount] : columns_[last])
        if ((amount > 0) == (states_[last] == kTaken))
          spans_[row].most_slack += std::abs(amount);
        else
          spans_[row].least_slack -= std::abs(amount);
      states_[last] = kFree;
    }
    loss_ = loss;
    return is_possible;
  }

  // Draws the consequences of the trail from this place on.
  bool propagate(std::size_t next) {
    for (; next < trail_.size() && loss_ <= room_; ++next) {
      const int vertex = trail_[next];
      if (states_[vertex] == kTaken) {
        budget_.spend(graph_.degree(vertex));
        for (int head : graph_[vertex]) {
          if (states_[head] == kTaken) return false;
          if (states_[head] == kFree) set(head, kDropped);
        }
      }
      for (auto [row, amount] : columns_[vertex])
        if (!force(row)) return false;
    }
    return loss_ <= room_;
  }

  // Decides the vertices that would break the row, or leave more slack in it than the room can pay for.
  bool force(int row) {
    const Span& span = spans_[row];
    auto is_needed = [&](Weight size) {
      return loss_ +
                 span.multiplier * static_cast<double>(std::clamp<Weight>(span.least_slack + size, 0, size)) >
             room_;
    };
    if (span.most_slack < 0) return false;
    if (span.most_slack == span.least_slack || (span.largest <= span.most_slack && !is_needed(span.largest)))
      return true;
    budget_.spend(2 * (rows_.starts[row + 1] - rows_.starts[row]));
    rows_.each_term(row, [&](int vertex, Weight amount) {
      if (states_[vertex] != kFree) return;
      if (std::abs(amount) > span.most_slack)
        set(vertex, amount > 0 ? kDropped : kTaken);
      else if (is_needed(std::abs(amount)))
        set(vertex, amount > 0 ? kTaken : kDropped);
    });
    return true;
  }

  const SparseGraph& graph_;
  const Rows& rows_;
  Columns columns_;
  const std::vector<double>& values_;
  Budget& budget_;
  double room_, loss_ = 0;
  std::vector<State> states_;
  std::vector<Span> spans_;
  Vertices trail_;
};

}  // namespace

std::optional<Decided> decide_by_probing(const SparseGraph& graph, const Rows& rows,
                                         const std::vector<double>& multipliers,
                                         const std::vector<double>& values, const Decided& given, double room,
                                         Budget& budget) {
  require(std::ssize(values) == graph.count() && std::ssize(multipliers) == rows.count(),
          "the values or the multipliers do not fit");
  require(std::ranges::all_of(multipliers, [](double y) { return y >= 0; }), "a multiplier is negative");
  graph.require_vertices(given.taken);
  graph.require_vertices(given.dropped);
  require(std::ranges::adjacent_find(given.taken, std::greater_equal()) == given.taken.end(),
          "the taken vertices must be sorted");
  Prober prober(graph, rows, multipliers, values, room, budget);
  if (!prober.begin(given) || !prober.probe_all()) return std::nullopt;
  return prober.decided();
}

}  // namespace stabcut
