// Clique cuts: for each fractional vertex, the heaviest clique around it that a capped enumeration finds.
#include "separation/cliques.hpp"
#include "separation/families.hpp"

namespace stabcut {

// Around one vertex, the first cliques of the enumeration are nearly always the heaviest.
constexpr int kCliquesPerVertex = 50;

void separate_cliques(Job& job) {
  const Point& point = job.point;
  std::vector<char> is_covered(point.graph.count());
  for (std::size_t next = job.settings.part; next < point.fractional.size(); next += job.settings.parts) {
    const int start = point.fractional[next];
    if (job.budget.exhausted()) return;
    double reachable = point.x[start];
    for (int head : point.graph[start]) reachable += point.x[head];
    job.budget.spend(10 + point.graph.degree(start));
    if (is_covered[start] || reachable <= 1 + job.settings.min_violation) continue;
    const Window& window = job.viewer.look_at({start}, kWholeWindow);
    Bits clique = window.graph.set_of({job.viewer.local(start)});
    CliqueEnumeration enumeration(window.graph, window, job.budget);
    if (!enumeration.improve(clique, window.fractional, kPromisingWeight, kCliquesPerVertex)) continue;
    extend_clique(window.graph, window.graph.all(), clique);
    if (job.offer_clique(clique))
      clique.each([&](int vertex) { is_covered[window.vertices[vertex]] = true; });
  }
}

const Family kCliquesFamily("cliques", separate_cliques);

}  // namespace stabcut
