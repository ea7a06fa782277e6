// Projection and strengthened lifting among the fractional vertices, as a start for the local search.
#include "separation/cliques.hpp"
#include "separation/families.hpp"
#include "separation/walk.hpp"

namespace stabcut {

// Lifting one projection widens a cut by about this many cliques, which sets the depth for a given support.
constexpr double kCliquesPerProjection = 2.5;

void separate_by_projection(Job& job) {
  Sequence sequence(job.search, job.budget);
  const int size = job.settings.max_support;
  while (!job.budget.exhausted()) {
    const int start = job.random_start();
    const Window& window = job.viewer.look_at(
        job.point.has_whole ? Vertices{} : job.viewer.ball(start, size + 16), 2 * size + 32);
    Bits clique = window.graph.set_of({job.viewer.local(start)});
    extend_clique(window.graph, window.fractional, clique);
    sequence.restart(window.graph, window.fractional);
    // The depth that fills the support follows from the size of the cliques.
    const int depth =
        std::clamp<int>(job.random.uniform(0.2, 1) * size / (kCliquesPerProjection * clique.count() + 1), 1,
                        job.settings.max_depth);
    const auto visits = walk(job, sequence, clique, depth, depth + 2, Choice::kHeaviest);
    job.budget.spend(500);
    const Visit* best = nullptr;
    for (const Visit& visit : visits)
      if (visit.step > 0 && (!best || visit.weight >= best->weight)) best = &visit;
    if (!best || best->weight < kPromisingWeight) continue;
    if (auto cut = sequence.lift(best->clique, best->step, true, kWorkPerFactor, kMaxRhs))
      job.polish(std::move(cut->coefficients));
  }
}

const Family kProjectionFamily("projection", separate_by_projection);

}  // namespace stabcut
