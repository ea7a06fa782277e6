#include "heuristics/annealing.hpp"

#include <array>
#include <cmath>

namespace stabcut {

// Up to this size, annealing saves each record before it leaves it; beyond, that would cost more than the
// moves.
constexpr int kSmallForAnnealing = 5000;
// Annealing merges its set with the best one after about this many sweeps, so that merging costs a few
// percent.
constexpr int kSweepsPerMerge = 30;

Annealer::Annealer(const SparseGraph& graph, std::vector<Weight> weights, std::uint64_t seed)
    : graph_(graph),
      weights_(std::move(weights)),
      gains_(weights_),
      is_in_(graph.count()),
      is_best_(graph.count()),
      random_(seed) {
  graph.require_weights(weights_);
}

Vertices Annealer::best() const {
  Vertices vertices;
  for (int vertex = 0; vertex < graph_.count(); ++vertex)
    if (is_best_[vertex]) vertices.push_back(vertex);
  return vertices;
}

void Annealer::flip(int vertex) {
  const Weight change = (is_in_[vertex] ^= 1) ? weights_[vertex] : -weights_[vertex];
  weight_ += change;
  Weight* gains = gains_.data();
  for (int head : graph_[vertex]) gains[head] -= change;
  spent_ += 10 + graph_.degree(vertex);
}

void Annealer::force(int vertex) {
  for (int head : graph_[vertex]) {
    if (gains_[vertex] == weights_[vertex]) break;
    if (is_in_[head]) flip(head);
  }
  flip(vertex);
}

// No edge joins two parts of the difference of two stable sets, so each part may take either side.
void Annealer::merge() {
  std::vector<char> is_open(graph_.count());
  for (int vertex = 0; vertex < graph_.count(); ++vertex) is_open[vertex] = is_in_[vertex] ^ is_best_[vertex];
  Vertices part;
  for (int start = 0; start < graph_.count(); ++start) {
    if (!is_open[start]) continue;
    is_open[start] = false;
    part.assign({start});
    Weight gain = 0;
    for (std::size_t next = 0; next < part.size(); ++next) {
      const int vertex = part[next];
      gain += is_in_[vertex] ? weights_[vertex] : -weights_[vertex];
      spent_ += 10 + graph_.degree(vertex);
      for (int head : graph_[vertex])
        if (is_open[head]) is_open[head] = false, part.push_back(head);
    }
    if (gain < 0) continue;
    best_weight_ += gain;
    for (int vertex : part) is_best_[vertex] ^= 1;
  }
  spent_ += graph_.count();
}

void Annealer::start(std::span<const int> order, Work length, double hot, double cold) {
  graph_.require_vertices(order);
  require(hot >= cold && cold > 0 && hot < 1e9, "the temperatures must fall and stay above zero");
  std::fill(is_in_.begin(), is_in_.end(), 0);
  gains_ = weights_;
  weight_ = 0;
  int size = 0;
  for (int vertex : order)
    if (!is_in_[vertex] && weights_[vertex] > 0 && gains_[vertex] == weights_[vertex]) flip(vertex), ++size;
  merge();
  const double unit = static_cast<double>(weight_) / std::max(size, 1);
  hot_ = hot * unit, cold_ = cold * unit;
  length_ = size ? length : 0;
  spent_ = next_merge_ = 0;
}

bool Annealer::resume(Work work, Weight enough, const Stop& stop) {
  // A move that loses weight passes if the loss is below an exponentially distributed threshold.
  constexpr int kThresholds = 1024;
  static const auto kExponential = [] {
    std::array<double, kThresholds> table;
    for (int i = 0; i < kThresholds; ++i) table[i] = -std::log((i + 0.5) / kThresholds);
    return table;
  }();
  const int count = graph_.count();
  const Work between_merges = kSweepsPerMerge * (count + std::ssize(graph_.heads) / 8);
  const Work pause = spent_ + std::clamp<Work>(work, 0, kUnlimited);
  for (int vertex = next_vertex_; spent_ < length_ && best_weight_ < enough && !stop.reached();
       next_vertex_ = vertex) {
    if (spent_ >= pause) return false;
    // The set takes its shape while it is warm, and the last stretch only settles it.
    const double time = static_cast<double>(spent_) / length_;
    const double temperature = (hot_ + (cold_ - hot_) * time) * std::min(1.0, (1.02 - time) / 0.15);
    // Most vertices lose far more than any threshold, and cost just one comparison.
    const auto hopeless = static_cast<Weight>(-std::min(temperature * 14, 4e18));
    for (const Work end = spent_ + std::min(kWorkBetweenPolls, length_ / 64 + 1); spent_ < end; ++spent_) {
      if (++vertex == count) vertex = 0;
      if (gains_[vertex] < hopeless || is_in_[vertex] || weights_[vertex] == 0) continue;
      spent_ += 5;
      if (gains_[vertex] <= 0) {
        const std::uint64_t draw = random_.next();
        // The table's last step is refined by a second draw; a tie passes half the time, or sweeps would
        // cycle.
        const int index = draw % kThresholds;
        const double threshold =
            index ? kExponential[index] : kExponential[1] + kExponential[(draw >> 10) % kThresholds];
        if ((draw >> 63) || -gains_[vertex] > temperature * threshold) continue;
        if (weight_ > best_weight_ && gains_[vertex] < 0 && count <= kSmallForAnnealing) merge();
      }
      force(vertex);
    }
    if (spent_ >= next_merge_ + between_merges) merge(), next_merge_ = spent_;
  }
  for (int vertex = 0; vertex < count; ++vertex)
    if (!is_in_[vertex] && gains_[vertex] > 0) force(vertex);
  merge();
  return true;
}

}  // namespace stabcut
