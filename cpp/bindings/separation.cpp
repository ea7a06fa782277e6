// Bindings of the kernels that find and choose cuts.
#include <nanobind/stl/optional.h>
#include <nanobind/stl/pair.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/vector.h>

#include "bindings/arrays.hpp"
#include "search/covers.hpp"
#include "separation/centre.hpp"
#include "separation/families.hpp"
#include "separation/selection.hpp"
#include "separation/trace.hpp"

namespace stabcut {

void bind_separation(nb::module_& module) {
  nb::class_<Settings>(module, "Settings")
      .def(nb::init<>())
      .def_rw("min_violation", &Settings::min_violation)
      .def_rw("min_depth", &Settings::min_depth)
      .def_rw("max_depth", &Settings::max_depth)
      .def_rw("enumerate_every", &Settings::enumerate_every)
      .def_rw("enumeration_cap", &Settings::enumeration_cap)
      .def_rw("max_iterations", &Settings::max_iterations)
      .def_rw("max_cuts", &Settings::max_cuts)
      .def_rw("max_support", &Settings::max_support)
      .def_rw("part", &Settings::part)
      .def_rw("parts", &Settings::parts)
      .def_rw("variant", &Settings::variant)
      .def_rw("work", &Settings::work)
      .def_rw("attempt_work", &Settings::attempt_work);

  nb::class_<Point>(module, "Point")
      .def(
          "__init__",
          [](Point* self, const SparseGraph& graph, Array<double> x, nb::handle tight, bool for_paper,
             std::uint64_t seed) {
            Rows rows = to_rows(tight, graph.count());
            without_gil([&] { new (self) Point(graph, to_vector(x), std::move(rows), for_paper, seed); });
          },
          nb::keep_alive<1, 2>())
      .def_prop_ro("fractional_count", [](const Point& point) { return point.fractional.size(); })
      .def("separate",
           [](const Point& point, const std::string& family, Settings settings, std::uint64_t seed,
              const Stop& stop) {
             require(families.contains(family), "no such family of cuts");
             Job job(point, settings, seed, stop);
             if (!point.fractional.empty()) without_gil([&] { families.at(family)(job); });
             return nb::make_tuple(to_numpy(job.cuts), job.budget.spent(), job.starved > 0);
           })
      .def("find_sequence", [](const Point& point, bool strengthened, Settings settings, std::uint64_t seed,
                               const Stop& stop) {
        Job job(point, settings, seed, stop);
        return without_gil([&] { return find_paper_sequence(job, strengthened); });
      });

  nb::class_<Factor>(module, "Factor")
      .def_ro("value", &Factor::value)
      .def_ro("is_exact", &Factor::is_exact)
      .def_ro("witness", &Factor::witness);
  nb::class_<Inequality>(module, "Inequality")
      .def_ro("coefficients", &Inequality::coefficients)
      .def_ro("rhs", &Inequality::rhs);
  nb::class_<Trace>(module, "Trace")
      .def(nb::init<const SparseGraph&, const Stop&>(), nb::keep_alive<1, 2>(), nb::keep_alive<1, 3>())
      .def("missing_edge", &Trace::missing_edge)
      .def("project", &Trace::project)
      .def("lift", &Trace::lift, nb::call_guard<nb::gil_scoped_release>())
      .def("factors", &Trace::factors, nb::rv_policy::copy);

  module.def("select_rows", [](nb::handle arrays, Array<double> point, int limit, double max_cosine) {
    const Rows rows = to_rows(arrays, static_cast<int>(point.size()));
    return to_numpy(without_gil([&] { return select_rows(rows, to_vector(point), limit, max_cosine); }));
  });
  module.def("move_centre", [](nb::handle arrays, Array<double> point, Array<double> pull,
                               Array<double> multipliers, int steps, int sweeps, const Stop& stop) {
    const Rows rows = to_signed_rows(arrays, static_cast<int>(point.size()));
    Centre centre{to_vector(point), to_vector(pull), to_vector(multipliers)};
    const Work work = without_gil([&] { return move_centre(rows, centre, steps, sweeps, stop); });
    return nb::make_tuple(to_numpy(centre.point), to_numpy(centre.multipliers), work);
  });
  module.def("graph_of_cliques", [](nb::handle arrays, int count, std::int64_t most_edges) -> nb::object {
    require(count >= 0, "the number of vertices is negative");
    const Rows cliques = to_rows(arrays, count);
    const auto graph = without_gil([&] { return graph_of_cliques(cliques, count, most_edges); });
    if (!graph) return nb::none();
    return nb::make_tuple(to_numpy(graph->starts), to_numpy(graph->heads));
  });
  module.def("cover_edges", [](const SparseGraph& graph, int max_size, const Stop& stop) {
    return to_numpy(without_gil([&] { return cover_edges(graph, max_size, stop); }));
  });
  module.def("cover_weights", [](const SparseGraph& graph, Array<Weight> weights, int max_size,
                                 const Stop& stop) {
    const auto cover = without_gil([&] { return cover_weights(graph, to_vector(weights), max_size, stop); });
    return nb::make_tuple(to_numpy(cover.cliques), to_numpy(cover.multipliers), cover.bound);
  });
}

}  // namespace stabcut
