// Bindings of the one-call search and of the listing of sets.
#include <nanobind/stl/optional.h>
#include <nanobind/stl/vector.h>

#include "bindings/arrays.hpp"
#include "search/direct.hpp"
#include "search/later_cliques.hpp"
#include "search/ranking.hpp"

namespace stabcut {
namespace {

// To make an array of a short list would cost more than the search.
template <class Item>
std::vector<Item> from_list_or_array(nb::handle items) {
  return nb::isinstance<nb::list>(items) ? nb::cast<std::vector<Item>>(items)
                                         : to_vector(nb::cast<Array<Item>>(items));
}

}  // namespace

void bind_questions(nb::module_& module) {
  nb::class_<DirectSearch>(module, "DirectSearch")
      .def("__init__",
           [](DirectSearch* self, nb::handle starts, nb::handle heads, nb::handle order, bool is_clique,
              std::uint64_t seed) {
             new (self)
                 DirectSearch({from_list_or_array<std::int64_t>(starts), from_list_or_array<int>(heads)},
                              from_list_or_array<int>(order), is_clique, seed);
           })
      .def("best",
           [](DirectSearch& self, nb::handle given, Weight cutoff, Weight enough, Work work,
              const Stop& stop) {
             const auto weights = from_list_or_array<Weight>(given);
             Budget budget(stop, work);
             const auto best = without_gil([&] { return self.best(weights, cutoff, enough, budget); });
             return nb::make_tuple(best, budget.spent());
           })
      .def("sets_above",
           [](DirectSearch& self, Array<Weight> weights, Weight cutoff, int count, Work work,
              const Stop& stop) {
             Budget budget(stop, work);
             return without_gil([&] { return self.sets_above(to_vector(weights), cutoff, count, budget); });
           })
      .def("complete", [](DirectSearch& self, Array<Weight> weights, const Vertices& set) {
        return self.complete(to_vector(weights), set);
      });

  nb::class_<Ranking>(module, "Ranking")
      .def(
          "__init__",
          [](Ranking* self, const SparseGraph& graph, Array<Weight> weights, Array<int> best, Weight ceiling,
             Weight cutoff, Work search_work) {
            new (self) Ranking(graph, to_vector(weights), to_vector(best), ceiling, cutoff, search_work);
          },
          nb::keep_alive<1, 2>())
      .def("advance",
           [](Ranking& self, Work work, const Stop& stop) {
             static constexpr const char* kEvents[] = {"set", "hard", "slow", "pause", "end"};
             const Ranking::Step step = without_gil([&] { return self.advance(work, stop); });
             return nb::make_tuple(kEvents[step.event], to_numpy(step.vertices), step.weight,
                                   to_numpy(step.best));
           })
      .def("settle", [](Ranking& self, Array<int> vertices) { self.settle(to_vector(vertices)); });

  module.def("bound_later_cliques",
             [](Array<std::int64_t> starts, Array<int> heads, Array<Weight> weights, const Stop& stop) {
               return to_numpy(without_gil([&] {
                 return bound_later_cliques({to_vector(starts), to_vector(heads)}, to_vector(weights), stop);
               }));
             });
}

}  // namespace stabcut
