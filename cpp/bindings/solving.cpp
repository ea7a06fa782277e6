// Bindings of the kernels that find stable sets and prove them best.
#include "bindings/arrays.hpp"
#include "heuristics/annealing.hpp"
#include "reductions/reduction.hpp"
#include "search/neighbourhoods.hpp"
#include "search/subproblems.hpp"

namespace stabcut {

void bind_solving(nb::module_& module) {
  nb::class_<Annealer>(module, "Annealer")
      .def(
          "__init__",
          [](Annealer* self, const SparseGraph& graph, Array<Weight> weights, std::uint64_t seed) {
            new (self) Annealer(graph, to_vector(weights), seed);
          },
          nb::keep_alive<1, 2>())
      .def("run",
           [](Annealer& self, Array<int> order, Work work, double hot, double cold, Weight enough,
              const Stop& stop) {
             without_gil([&] { self.run(to_vector(order), work, hot, cold, enough, stop); });
           })
      .def_prop_ro("best_weight", &Annealer::best_weight)
      .def("best", [](const Annealer& self) { return to_numpy(self.best()); });

  nb::class_<Reduction>(module, "Reduction")
      .def("__init__",
           [](Reduction* self, const SparseGraph& graph, Array<Weight> weights, int rules, const Stop& stop) {
             without_gil([&] { new (self) Reduction(graph, to_vector(weights), rules, stop); });
           })
      .def_ro("offset", &Reduction::offset)
      .def("kernel",
           [](const Reduction& self) {
             return nb::make_tuple(to_numpy(self.kernel.starts), to_numpy(self.kernel.heads),
                                   to_numpy(self.kernel_weights));
           })
      .def("restore", [](const Reduction& self, Array<int> chosen) {
        return to_numpy(self.restore(to_vector(chosen)));
      });

  nb::class_<Subproblems>(module, "Subproblems")
      .def(
          "__init__",
          [](Subproblems* self, const SparseGraph& graph, Array<Weight> weights) {
            new (self) Subproblems(graph, to_vector(weights));
          },
          nb::keep_alive<1, 2>())
      .def("search",
           [](const Subproblems& self, Array<int> candidates, Weight floor, Work work, const Stop& stop) {
             const auto [best, is_complete, spent] =
                 without_gil([&] { return self.search(to_vector(candidates), floor, work, stop); });
             return nb::make_tuple(to_numpy(best), is_complete, spent);
           })
      .def("split",
           [](const Subproblems& self, Array<int> candidates, Weight floor, const Stop& stop) {
             return to_numpy(without_gil([&] { return self.split(to_vector(candidates), floor, stop); }));
           })
      .def("bound", [](const Subproblems& self, Array<int> candidates, const Stop& stop) {
        return without_gil([&] { return self.bound(to_vector(candidates), stop); });
      });

  nb::class_<Neighbourhoods>(module, "Neighbourhoods")
      .def("__init__",
           [](Neighbourhoods* self, const SparseGraph& graph, Array<Weight> weights) {
             without_gil([&] { new (self) Neighbourhoods(graph, to_vector(weights)); });
           })
      .def("search", [](const Neighbourhoods& self, int part, int parts, Weight floor, const Stop& stop) {
        const Outcome outcome = without_gil([&] { return self.search(part, parts, floor, stop); });
        return nb::make_tuple(to_numpy(outcome.vertices), outcome.bound);
      });

  module.def("label_components", [](const SparseGraph& graph) {
    return to_numpy(without_gil([&] { return label_components(graph); }));
  });
}

}  // namespace stabcut
