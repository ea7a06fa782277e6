#include "limits/limited_annealing.hpp"

#include <array>
#include <cmath>

namespace stabcut {

// An excess of one typical amount raises a row's price by this many temperatures for each such amount.
constexpr double kStiffness = 1.5;
// Each sweep moves a price this share of the way to what the excess makes it.
constexpr double kPriceStep = 0.02;
// At the prices alone, a move that loses this many temperatures is not looked at.
constexpr double kHopelessLoss = 10;
// The priced weights are made afresh after so many times the work that this takes.
constexpr int kWorkPerRepricing = 20;

LimitedAnnealer::LimitedAnnealer(const SparseGraph& graph, std::vector<Weight> weights, Rows limits,
                                 std::uint64_t seed)
    : graph_(graph),
      weights_(std::move(weights)),
      limits_(std::move(limits)),
      columns_(limits_, graph.count()),
      random_(seed),
      stiffnesses_(limits_.count()),
      changes_(limits_.count()) {
  require(std::ssize(weights_) == graph.count(), "there must be one weight for each vertex");
  require_small_sum(weights_);
  for (int row = 0; row < limits_.count(); ++row) {
    double sum = 0;
    limits_.each_term(row, [&](int, Weight amount) { sum += std::abs(static_cast<double>(amount)); });
    spans_.push_back(std::max(1.0, sum / std::max<double>(limits_.starts[row + 1] - limits_.starts[row], 1)));
  }
}

void LimitedAnnealer::reset(const Vertices& start) {
  is_in_.assign(graph_.count(), 0);
  places_.assign(graph_.count(), {});
  excesses_.clear();
  for (Weight rhs : limits_.rhs) excesses_.push_back(-rhs);
  weight_ = 0;
  broken_ = static_cast<int>(std::ranges::count_if(excesses_, [](Weight excess) { return excess > 0; }));
  for (int vertex : start)
    if (!is_in_[vertex] && places_[vertex].rivals == 0) flip(vertex);
  is_best_ = is_in_;
  journal_.clear();
  best_weight_.reset();
  record();
}

void LimitedAnnealer::flip(int vertex) {
  const int sign = (is_in_[vertex] ^= 1) ? 1 : -1;
  const double priced = sign * places_[vertex].priced;
  weight_ += sign * weights_[vertex];
  for (int head : graph_[vertex]) {
    Place& other = places_[head];
    other.displaced += priced, other.rivals += sign, other.rival ^= vertex;
  }
  for (auto [row, amount] : columns_[vertex]) {
    broken_ -= excesses_[row] > 0;
    broken_ += (excesses_[row] += sign * amount) > 0;
  }
  if (std::ssize(journal_) <= graph_.count()) journal_.push_back(vertex);
  spent_ += 15 + 3 * graph_.degree(vertex) / 2 + 3 * std::ssize(columns_[vertex]);
}

void LimitedAnnealer::record() {
  if (broken_ > 0 || (best_weight_ && weight_ <= *best_weight_)) return;
  best_weight_ = weight_;
  if (std::ssize(journal_) > graph_.count())
    is_best_ = is_in_;
  else
    for (int vertex : journal_) is_best_[vertex] ^= 1;
  journal_.clear();
}

// To take the vertex in place of its neighbours, or to drop it.
void LimitedAnnealer::propose(int vertex) {
  for (int row : touched_) changes_[row] = 0;
  touched_.clear(), flips_.clear(), gain_ = 0;
  if (const Place& own = places_[vertex]; own.rivals == 1) {
    flips_.push_back(own.rival);
  } else if (own.rivals > 1) {
    for (int head : graph_[vertex])
      if (is_in_[head]) flips_.push_back(head);
    spent_ += graph_.degree(vertex);
  }
  flips_.push_back(vertex);
  for (int each : flips_) {
    const int sign = is_in_[each] ? -1 : 1;
    gain_ += sign * weights_[each];
    for (auto [row, amount] : columns_[each]) {
      if (std::ranges::find(touched_, row) == touched_.end()) touched_.push_back(row);
      changes_[row] += sign * amount;
    }
  }
  spent_ += 20 + std::ssize(touched_) * (10 + std::ssize(touched_));
}

void LimitedAnnealer::accept() {
  for (int vertex : flips_) flip(vertex);
  record();
}

void LimitedAnnealer::reprice(double temperature) {
  for (int row = 0; row < limits_.count(); ++row)
    stiffnesses_[row] = kStiffness * temperature / (spans_[row] * spans_[row]);
  for (Place& place : places_) place.displaced = 0;
  for (int vertex = 0; vertex < graph_.count(); ++vertex) {
    double& priced = places_[vertex].priced = static_cast<double>(weights_[vertex]);
    for (auto [row, amount] : columns_[vertex]) priced -= prices_[row] * static_cast<double>(amount);
    if (!is_in_[vertex]) continue;
    for (int head : graph_[vertex]) places_[head].displaced += priced;
    spent_ += graph_.degree(vertex);
  }
  spent_ += 3 * graph_.count() + 2 * std::ssize(limits_.vertices);
}

void LimitedAnnealer::sweep(double temperature) {
  // A move that loses passes if the loss is below an exponentially distributed threshold.
  static const auto kThresholds = [] {
    std::array<double, 1024> table;
    for (std::size_t i = 0; i < table.size(); ++i) table[i] = -std::log((i + 0.5) / table.size());
    return table;
  }();
  auto penalty = [&](int row, Weight excess) {
    const double price = std::max(0.0, prices_[row] + stiffnesses_[row] * static_cast<double>(excess));
    return price * price / (2 * stiffnesses_[row]);
  };
  for (int vertex = 0; vertex < graph_.count(); ++vertex) {
    const Place& own = places_[vertex];
    const double priced_gain = is_in_[vertex] ? -own.priced : own.priced - own.displaced;
    if (priced_gain < -kHopelessLoss * temperature) continue;
    const std::uint64_t draw = random_.next();
    spent_ += 8;
    // Half of all moves are skipped, or ties would make the sweeps cycle.
    if (draw >> 63) continue;
    const double threshold = temperature * kThresholds[draw % kThresholds.size()];
    if (priced_gain < -threshold - 2 * kStiffness * temperature) continue;
    propose(vertex);
    double gain = static_cast<double>(gain_);
    for (int row : touched_)
      gain -= penalty(row, excesses_[row] + changes_[row]) - penalty(row, excesses_[row]);
    if (gain > -threshold) accept();
  }
  for (int row = 0; row < limits_.count(); ++row)
    prices_[row] =
        std::max(0.0, prices_[row] + kPriceStep * stiffnesses_[row] * static_cast<double>(excesses_[row]));
  spent_ += 2 * graph_.count() + 2 * limits_.count();
}

// Makes each move that lessens the breach of the limits, or that gains weight at no more breach.
void LimitedAnnealer::descend(const Stop& stop) {
  // Breaches are floats, so a bound on the rounds keeps their rounding from making a cycle.
  for (int round = 0, moves = 1; moves > 0 && round < 100 && !stop.reached(); ++round) {
    moves = 0;
    for (int vertex = 0; vertex < graph_.count(); ++vertex) {
      if (places_[vertex].rivals > 2) continue;
      propose(vertex);
      double breach = 0;
      for (int row : touched_)
        breach += static_cast<double>(std::max<Weight>(excesses_[row] + changes_[row], 0) -
                                      std::max<Weight>(excesses_[row], 0)) /
                  spans_[row];
      if (breach < 0 || (breach == 0 && gain_ > 0)) accept(), ++moves;
    }
  }
}

LimitedAnnealer::Result LimitedAnnealer::run(const Vertices& start, std::vector<double> prices, Work work,
                                             double hot, double cold, Weight enough, const Stop& stop) {
  graph_.require_vertices(start);
  require(std::ssize(prices) == limits_.count(), "there must be one price for each limit");
  require(hot >= cold && cold > 0 && hot < 1e30, "the temperatures must fall and stay above zero");
  prices_ = std::move(prices);
  spent_ = 0;
  reset(start);
  std::vector<double> means = prices_;
  for (int epoch = 1; spent_ < work && !(best_weight_ >= enough) && !stop.reached(); ++epoch) {
    const Work before = spent_;
    const double temperature = hot * std::pow(cold / hot, static_cast<double>(spent_) / work);
    reprice(temperature);
    const Work end = spent_ + std::min(kWorkPerRepricing * (spent_ - before), work / 64);
    do sweep(temperature);
    while (spent_ < end);
    for (std::size_t row = 0; row < means.size(); ++row)
      means[row] += 2 * (prices_[row] - means[row]) / (epoch + 1);
  }
  auto best = [&] {
    Vertices vertices;
    for (int vertex = 0; vertex < graph_.count(); ++vertex)
      if (is_best_[vertex]) vertices.push_back(vertex);
    return vertices;
  };
  descend(stop);
  if (!best_weight_) return {std::nullopt, means, spent_};
  reset(best());
  descend(stop);
  return {best(), means, spent_};
}

}  // namespace stabcut
