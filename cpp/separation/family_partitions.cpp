// Partitions: the vertices are split into equal parts with as many edges inside as annealing finds, and each
// part gives its rank cut. One at a time such cuts chase the LP point from gap to gap for many rounds;
// together they leave no gap. So they are kept if their sum is violated, even if some of them are not.
#include <cmath>

#include "separation/families.hpp"

namespace stabcut {
namespace {

// A partition's first temperature, as a share of the spread of a swap's gain. Hotter only mixes.
constexpr double kPartitionHeat = 0.5;

std::vector<Bits> dense_parts(Job& job, const BitGraph& graph, int part_count) {
  const int count = graph.count();
  Vertices part(count);
  for (int vertex = 0; vertex < count; ++vertex) part[vertex] = vertex % part_count;
  job.random.shuffle(part);
  std::vector<Bits> parts(part_count, graph.none());
  for (int vertex = 0; vertex < count; ++vertex) parts[part[vertex]].add(vertex);
  // The gain of a swap spreads like the root of the degree, and so does the temperature.
  const double hot =
      kPartitionHeat * std::sqrt(static_cast<double>(job.point.graph.heads.size()) / count / part_count);
  const Work per_step = 30 + 4 * graph.words();
  const Work steps = std::clamp<Work>(job.settings.attempt_work / (4 * per_step), 20 * count, 2000 * count);
  for (Work step = 0; step < steps && !job.budget.exhausted(); ++step) {
    const int u = job.random.below(count), v = job.random.below(count);
    job.budget.spend(per_step);
    if (part[u] == part[v]) continue;
    Bits &first = parts[part[u]], &second = parts[part[v]];
    const int gain = second.count_in(graph[u]) + first.count_in(graph[v]) - first.count_in(graph[u]) -
                     second.count_in(graph[v]) - 2 * has(graph[u], v);
    if (gain < 0 && gain < hot * (steps - step) / steps * std::log(job.random.uniform(1e-9, 1))) continue;
    first.drop(u), first.add(v), second.drop(v), second.add(u);
    std::swap(part[u], part[v]);
  }
  return parts;
}

}  // namespace

void separate_partitions(Job& job) {
  if (!job.point.has_whole) return;
  const Window& window = job.point.whole;
  const int count = window.graph.count(),
            part_count = (count + job.settings.max_support - 1) / job.settings.max_support;
  const Job::Attempt attempt(job);
  const std::vector<Weight> ones(count, 1);
  std::vector<Inequality> cuts;
  Vertices best;
  double violation = 0;
  for (const Bits& part : dense_parts(job, window.graph, std::max(part_count, 2))) {
    Inequality& cut = cuts.emplace_back(Inequality{std::vector<Weight>(count), 0});
    cut.rhs = job.search.run(window.graph, ones.data(), part, 0, kNoCeiling, best);
    if (job.budget.exhausted()) return;
    part.each([&](int vertex) { cut.coefficients[vertex] = 1, violation += window.x[vertex]; });
    violation -= cut.rhs;
  }
  if (violation > job.settings.min_violation)
    for (Inequality& cut : cuts) job.offer(std::move(cut), false);
}

const Family kPartitionsFamily("partitions", separate_partitions);

}  // namespace stabcut
