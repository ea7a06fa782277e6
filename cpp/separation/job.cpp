#include "separation/job.hpp"

#include <numeric>

#include "separation/polish.hpp"

namespace stabcut {

void Job::trim(std::vector<Weight>& coefficients, int size) const {
  for (Weight& coefficient : coefficients)
    if (coefficient > 0 && size-- <= 0) coefficient = 0;
}

bool Job::offer(Inequality inequality, bool must_be_violated) {
  const Window& window = viewer.window();
  trim(inequality.coefficients, settings.max_support);
  std::vector<std::pair<int, Weight>> terms;
  Weight divisor = 0;
  double activity = 0;
  for (int vertex = 0; vertex < window.graph.count(); ++vertex) {
    const Weight coefficient = inequality.coefficients[vertex];
    if (coefficient == 0) continue;
    terms.emplace_back(window.vertices[vertex], coefficient);
    divisor = std::gcd(divisor, coefficient);
    activity += coefficient * window.x[vertex];
  }
  budget.spend(100 + window.graph.count() + 20 * terms.size());
  if (divisor == 0) return false;
  if (must_be_violated && activity / divisor <= inequality.rhs / divisor + settings.min_violation)
    return false;
  std::sort(terms.begin(), terms.end());
  for (auto [vertex, coefficient] : terms) cuts.add_term(vertex, coefficient / divisor);
  cuts.end_row(inequality.rhs / divisor);
  return true;
}

bool Job::offer_clique(const Bits& clique) {
  Inequality inequality{std::vector<Weight>(viewer.window().graph.count()), 1};
  clique.each([&](int vertex) { inequality.coefficients[vertex] = 1; });
  return offer(std::move(inequality));
}

void Job::polish(std::vector<Weight> coefficients, Start start) {
  trim(coefficients, settings.max_support);
  const Attempt attempt(*this);
  if (auto inequality = Polisher(*this, std::move(coefficients)).run(start)) offer(std::move(*inequality));
}

}  // namespace stabcut
