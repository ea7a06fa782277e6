#include "separation/walk.hpp"

#include "separation/cliques.hpp"

namespace stabcut {
namespace {

// The next clique is the best of this many greedy ones, each around one new false edge. With only a few
// tries, dense graphs stall well above the paper's bounds.
constexpr int kNextCliqueTries = 64;

// Projects the clique, less its lightest vertices if that is what it takes to add an edge.
bool project_or_shrink(Sequence& sequence, Bits clique) {
  while (!sequence.project(clique)) {
    sequence.undo();
    if (clique.count() <= 2) return false;
    clique.drop(clique.last());
  }
  return true;
}

// Greedy cliques with a vertex that is not yet `used` and a false edge of the last projection, best first.
std::vector<Visit> next_cliques(Job& job, const Sequence& sequence, const Bits& used, Choice choice) {
  const Window& window = job.viewer.window();
  const BitGraph &graph = sequence.graph(), &before = sequence.graph(sequence.depth() - 1);
  struct Edge {
    double weight;
    int tail, head;
  };
  std::vector<Edge> edges;
  Bits heads = sequence.active(), tails = sequence.active();
  tails.drop_all(used);
  tails.each([&](int tail) {
    heads.words.assign(graph[tail], graph[tail] + graph.words());
    heads.drop_all(before[tail]);
    if (const int head = heads.first(); head >= 0)
      edges.push_back({(window.x[tail] + window.x[head]) * job.random.uniform(0.5, 1), tail, head});
    job.budget.spend(10 + 2 * graph.words());
  });
  const auto end = edges.begin() + std::min<std::size_t>(edges.size(), kNextCliqueTries);
  std::partial_sort(edges.begin(), end, edges.end(), [](auto& a, auto& b) { return a.weight > b.weight; });
  Bits preferred = sequence.active();
  if (choice == Choice::kSpread) preferred.drop_all(used), preferred.keep(window.fractional);
  std::vector<std::pair<double, Bits>> scored;
  for (auto edge = edges.begin(); edge != end; ++edge) {
    Bits clique = graph.set_of({edge->tail, edge->head});
    extend_clique(graph, preferred, clique);
    if (choice == Choice::kSpread) extend_clique(graph, sequence.active(), clique);
    Bits counted = clique;
    counted.keep(preferred);
    scored.emplace_back(window.weight_of(counted), std::move(clique));
    job.budget.spend(300);
  }
  std::stable_sort(scored.begin(), scored.end(), [](auto& a, auto& b) { return a.first > b.first; });
  std::vector<Visit> visits;
  for (const auto& [score, clique] : scored)
    visits.push_back({clique, sequence.depth(), window.weight_of(clique)});
  return visits;
}

// Tomita's enumeration, around one vertex of the greedy clique, may find a heavier one.
void enumerate(Job& job, const Sequence& sequence, Visit& visit) {
  const Window& window = job.viewer.window();
  Bits clique = sequence.graph().set_of({visit.clique.first()}), allowed = sequence.active();
  allowed.keep(window.fractional);
  CliqueEnumeration enumeration(sequence.graph(), window, job.budget);
  if (!enumeration.improve(clique, allowed, visit.weight + 1e-9, job.settings.enumeration_cap)) return;
  extend_clique(sequence.graph(), sequence.active(), clique);
  visit = {clique, visit.step, window.weight_of(clique)};
}

}  // namespace

std::vector<Visit> walk(Job& job, Sequence& sequence, Bits clique, int min_depth, int max_depth,
                        Choice choice) {
  const Settings& settings = job.settings;
  Bits used = clique;
  std::vector<Visit> visits, choices{{clique, 0, job.viewer.window().weight_of(clique)}};
  // A clique that adds no edge gives way to the next choice, so the walk always advances or ends.
  for (std::size_t next = 0; next < choices.size() && !job.budget.exhausted();) {
    const Visit visit = visits.emplace_back(choices[next++]);
    if (visit.step >= max_depth || (visit.step >= min_depth && visit.weight > 1 + settings.min_violation))
      break;
    if (!project_or_shrink(sequence, visit.clique)) continue;
    used.add_all(visit.clique);
    choices = next_cliques(job, sequence, used, choice);
    next = 0;
    if (!choices.empty() && sequence.depth() % settings.enumerate_every == 0)
      enumerate(job, sequence, choices[0]);
  }
  return visits;
}

}  // namespace stabcut
