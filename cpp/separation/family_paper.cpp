// The paper's separation procedure (its Algorithm 1), and its two greedy generators of starting cliques.
#include <functional>
#include <set>

#include "separation/cliques.hpp"
#include "separation/families.hpp"
#include "separation/walk.hpp"

namespace stabcut {
namespace {

// The paper keeps starting cliques of at least this LP weight.
constexpr double kStartingCliqueWeight = 0.65;

// Each generator starts from a vertex that its earlier cliques left uncovered. The first adds neighbours by
// falling x; the second prefers the uncovered ones, so that its cliques overlap little.
std::vector<Vertices> starting_cliques(Job& job) {
  const Point& point = job.point;
  std::vector<Vertices> cliques;
  std::set<Vertices> seen;
  for (bool prefers_uncovered : {false, true}) {
    std::vector<char> is_covered(point.graph.count());
    auto priority = [&](int vertex) {
      return point.x[vertex] + 2 * (prefers_uncovered && !is_covered[vertex] && point.x[vertex] > 0);
    };
    for (int start : point.fractional) {
      if (is_covered[start] || job.budget.exhausted()) continue;
      Vertices clique{start}, candidates(point.graph[start].begin(), point.graph[start].end());
      job.random.shuffle(candidates);
      Vertices order = candidates;
      std::stable_sort(order.begin(), order.end(), [&](int u, int v) { return priority(u) > priority(v); });
      std::sort(candidates.begin(), candidates.end());
      double weight = point.x[start];
      for (int vertex : order) {
        if (!std::binary_search(candidates.begin(), candidates.end(), vertex)) continue;
        clique.push_back(vertex);
        weight += point.x[vertex];
        point.graph.keep_neighbours(vertex, candidates);
      }
      job.budget.spend(100 * (1 + order.size()));
      for (int vertex : clique) is_covered[vertex] = true;
      std::sort(clique.begin(), clique.end());
      if (weight >= kStartingCliqueWeight && seen.insert(clique).second) cliques.push_back(clique);
    }
  }
  job.random.shuffle(cliques);
  return cliques;
}

// Moves the window to a clique of the graph, and returns the clique in the window's numbers.
Bits look_at_clique(Job& job, const Vertices& clique, int size) {
  Vertices core = job.point.has_whole ? Vertices{} : job.viewer.ball(clique[0], size / 2);
  core.insert(core.end(), clique.begin(),
              clique.begin() + std::min<std::size_t>(clique.size(), kWholeWindow));
  Bits local = job.viewer.look_at(core, size).graph.none();
  for (int vertex : clique)
    if (job.viewer.local(vertex) >= 0) local.add(job.viewer.local(vertex));
  return local;
}

void offer_violated(Job& job, const std::vector<Vertices>& cliques) {
  for (const Vertices& clique : cliques) {
    double weight = 0;
    for (int vertex : clique) weight += job.point.x[vertex];
    if (weight > 1 + job.settings.min_violation) job.offer_clique(look_at_clique(job, clique, 0));
  }
}

// Calls `found` with each violated clique of a projected graph whose lifting gave a cut, until it says stop.
void run_algorithm(Job& job, const std::vector<Vertices>& starts, bool strengthened,
                   const std::function<bool(const Sequence&, const Visit&)>& found) {
  const Settings& settings = job.settings;
  Sequence sequence(job.search, job.budget);
  for (int k = 0; k < std::ssize(starts) && k < settings.max_iterations && !job.budget.exhausted(); ++k) {
    const Bits first = look_at_clique(job, starts[k], kWholeWindow / 2);
    const BitGraph& graph = job.viewer.window().graph;
    sequence.restart(graph, graph.all());
    bool goes_on = true;
    for (const Visit& visit :
         walk(job, sequence, first, settings.min_depth, settings.max_depth, Choice::kSpread)) {
      if (visit.step == 0 || visit.weight <= 1 + settings.min_violation || job.budget.exhausted()) continue;
      auto cut = sequence.lift(visit.clique, visit.step, strengthened, kWorkPerFactor, kMaxRhs);
      if (cut && job.offer(std::move(*cut))) goes_on &= found(sequence, visit);
    }
    if (!goes_on) return;
  }
}

void separate_lifted(Job& job, bool strengthened) {
  const auto starts = starting_cliques(job);
  offer_violated(job, starts);
  int count = 0;
  run_algorithm(job, starts, strengthened, [&](auto&, auto&) { return ++count < job.settings.max_cuts; });
}

}  // namespace

void separate_paper_cliques(Job& job) { offer_violated(job, starting_cliques(job)); }
void separate_paper_basic(Job& job) { separate_lifted(job, false); }
void separate_paper_strengthened(Job& job) { separate_lifted(job, true); }

std::vector<Vertices> find_paper_sequence(Job& job, bool strengthened) {
  std::vector<Vertices> cliques;
  run_algorithm(job, starting_cliques(job), strengthened, [&](const Sequence& sequence, const Visit& visit) {
    if (!cliques.empty()) return false;
    for (int step = 0; step <= visit.step; ++step) {
      cliques.push_back((step < visit.step ? sequence.clique(step) : visit.clique).members());
      for (int& vertex : cliques.back()) vertex = job.viewer.window().vertices[vertex];
    }
    return false;
  });
  return cliques;
}

const Family kPaperCliqueFamily("paper_clique", separate_paper_cliques);
const Family kPaperBasicFamily("paper_basic", separate_paper_basic);
const Family kPaperStrengthenedFamily("paper_strengthened", separate_paper_strengthened);

}  // namespace stabcut
