#include "separation/selection.hpp"

#include <cmath>
#include <numeric>

namespace stabcut {

Vertices select_rows(const Rows& rows, std::span<const double> point, int limit, double max_cosine) {
  std::vector<double> norms(rows.count()), efficacies(rows.count());
  for (int row = 0; row < rows.count(); ++row) {
    double squares = 0, activity = 0;
    rows.each_term(row, [&](int vertex, double a) { squares += a * a, activity += a * point[vertex]; });
    norms[row] = std::max(1.0, std::sqrt(squares));
    efficacies[row] = (activity - rows.rhs[row]) / norms[row];
    require(std::isfinite(efficacies[row]), "a point must be finite");
  }
  Vertices order(rows.count()), chosen, touched;
  std::iota(order.begin(), order.end(), 0);
  std::stable_sort(order.begin(), order.end(), [&](int a, int b) { return efficacies[a] > efficacies[b]; });
  // For each vertex, the chosen rows that have it, with its share of their norm.
  std::vector<std::vector<std::pair<int, double>>> columns(point.size());
  std::vector<double> cosines(rows.count());
  for (int row : order) {
    if (std::ssize(chosen) >= limit) break;
    rows.each_term(row, [&](int vertex, double a) {
      for (auto [other, share] : columns[vertex]) {
        if (cosines[other] == 0) touched.push_back(other);
        cosines[other] += share * a / norms[row];
      }
    });
    const bool is_new =
        std::all_of(touched.begin(), touched.end(), [&](int other) { return cosines[other] < max_cosine; });
    for (int other : touched) cosines[other] = 0;
    touched.clear();
    if (!is_new) continue;
    chosen.push_back(row);
    rows.each_term(row, [&](int vertex, double a) { columns[vertex].emplace_back(row, a / norms[row]); });
  }
  return chosen;
}

}  // namespace stabcut
