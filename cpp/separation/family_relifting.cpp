// Re-lifting: a cut that the LP holds tight is disturbed, and the local search makes a new cut of it. The
// search finds the right-hand side again, so any change of the coefficients is safe.
#include "separation/families.hpp"

namespace stabcut {
namespace {

// Re-lifting drops up to this share of a cut; with more, too little of a good cut is left.
constexpr double kThinning = 0.2;

using Coefficients = std::vector<Weight>;

// Lowers some coefficients by one, mostly where the point is low.
void thin_out(Job& job, Coefficients& coefficients, double share) {
  const Window& window = job.viewer.window();
  double total = 0, count = 0;
  for (int vertex = 0; vertex < window.graph.count(); ++vertex)
    if (coefficients[vertex] > 0) total += window.x[vertex], ++count;
  for (int vertex = 0; vertex < window.graph.count(); ++vertex) {
    if (coefficients[vertex] == 0) continue;
    if (!has(window.fractional, vertex))
      coefficients[vertex] = 0;
    else if (job.random.uniform() * (window.x[vertex] * count + total) < 2 * share * total)
      --coefficients[vertex];
  }
}

// Raises the coefficients of a few vertices that are high and have many neighbours in the support.
void widen(Job& job, Coefficients& coefficients, int count) {
  const Window& window = job.viewer.window();
  Bits support = window.graph.none();
  for (int vertex = 0; vertex < window.graph.count(); ++vertex)
    if (coefficients[vertex] > 0) support.add(vertex);
  while (count-- > 0) {
    int chosen = -1;
    double top = 0;
    window.fractional.each([&](int vertex) {
      const double score = window.x[vertex] * support.count_in(window.graph[vertex]) * job.random.uniform() /
                           (1 + coefficients[vertex]);
      if (score > top) top = score, chosen = vertex;
    });
    job.budget.spend(10 * window.graph.count());
    if (chosen >= 0) ++coefficients[chosen], support.add(chosen);
  }
}

}  // namespace

void separate_by_relifting(Job& job) {
  const Rows& seeds = job.point.tight;
  Vertices usable;
  for (int row = 0; row < seeds.count(); ++row) {
    const auto size = seeds.starts[row + 1] - seeds.starts[row];
    if (size <= job.settings.max_support && size * 3 >= job.settings.max_support) usable.push_back(row);
  }
  while (!usable.empty() && !job.budget.exhausted()) {
    const int row = usable[job.random.below(usable.size())];
    Vertices core;
    seeds.each_term(row, [&](int vertex, Weight) { core.push_back(vertex); });
    const Window& window = job.viewer.look_at(core, 2 * core.size() + 32);
    Coefficients coefficients(window.graph.count());
    seeds.each_term(row, [&](int vertex, Weight a) { coefficients[job.viewer.local(vertex)] = a; });
    job.budget.spend(200 + 5 * window.graph.count());
    Start start = Start::kAsTheyAre;
    switch (job.settings.variant) {
      case 0:
        thin_out(job, coefficients, job.random.uniform(0, kThinning));
        break;
      case 1:
        for (Weight& a : coefficients) a = (a + 1) / 2;
        thin_out(job, coefficients, 0);
        break;
      case 2:
        thin_out(job, coefficients, 0);
        widen(job, coefficients, 1 + job.random.below(1 + core.size() / 8));
        break;
      case 3:
        thin_out(job, coefficients, 0);
        start = Start::kLowerRhs;
        break;
      case 4:
        for (Weight& a : coefficients) a *= 2;
        thin_out(job, coefficients, 0);
        start = Start::kLowerRhs;
        break;
      case 5:
        thin_out(job, coefficients, 0);
        widen(job, coefficients, 1 + job.random.below(1 + core.size() / 4));
        start = Start::kLowerRhs;
    }
    job.polish(std::move(coefficients), start);
  }
}

const Family kReliftingFamily("relifting", separate_by_relifting);

}  // namespace stabcut
