// The module stabcut._native.scan.
#include <nanobind/nanobind.h>
#include <nanobind/ndarray.h>
#include <nanobind/stl/string_view.h>
#include <nanobind/stl/vector.h>

#include "splitter.hpp"

namespace nb = nanobind;

namespace {

using Integers = nb::ndarray<int64_t, nb::ndim<1>, nb::c_contig, nb::device::cpu>;
using Floats = nb::ndarray<double, nb::ndim<1>, nb::c_contig, nb::device::cpu>;

constexpr size_t kMaxBytes = UINT32_MAX - 16;  // Words counts letters in 32 bits.

// NumPy asks for large pages, which halves the time to fill a large array.
struct Output {
  explicit Output(size_t size) : array(nb::module_::import_("numpy").attr("empty")(size, "int64")) {}
  int64_t* data() const { return nb::cast<Integers>(array, false).data(); }
  nb::object first(size_t count) const { return array[nb::slice(count)]; }
  nb::object array;
};

nb::tuple split(const nb::bytes& bytes, char separator, std::string_view comments, bool quotes,
                bool blank_rows, size_t max_columns, size_t max_rows, std::vector<size_t> decimal_columns) {
  if (bytes.size() > kMaxBytes) throw nb::value_error("the text is too long");
  const std::string_view text(bytes.c_str(), bytes.size());
  const stabcut::Syntax syntax{separator,   comments, quotes,         blank_rows,
                               max_columns, max_rows, decimal_columns};
  const auto [row_bound, cell_bound] = stabcut::count_bounds(text, separator);
  const Output codes(cell_bound), starts(row_bound + 1), lines(row_bound);
  const nb::object decimals =
      nb::module_::import_("numpy").attr("full")(row_bound * decimal_columns.size(), double{NAN});
  stabcut::Rows rows{codes.data(), starts.data(), lines.data(), nb::cast<Floats>(decimals, false).data()};
  {
    nb::gil_scoped_release released;
    stabcut::Splitter(text, syntax, rows).split();
  }
  nb::list words;
  for (size_t number = 0; number < rows.words.size(); ++number) {
    const std::string_view word = rows.words[number];
    PyObject* decoded = PyUnicode_DecodeUTF8(word.data(), static_cast<Py_ssize_t>(word.size()), "replace");
    if (!decoded) throw nb::python_error();
    words.append(nb::steal(decoded));
  }
  return nb::make_tuple(codes.first(rows.cell_count), starts.first(rows.count + 1), lines.first(rows.count),
                        words, rows.open_quote_line,
                        decimals[nb::slice(rows.count * decimal_columns.size())]);
}

nb::object encode(const Integers& values) {
  if (values.size() > kMaxBytes / sizeof(int64_t)) throw nb::value_error("too many values");
  const Output output(values.size());
  int64_t* codes = output.data();
  {
    nb::gil_scoped_release released;
    stabcut::Words words;
    for (size_t at = 0; at < values.size(); ++at) {
      words.encode({reinterpret_cast<const char*>(values.data() + at), sizeof(int64_t)}, codes + at);
    }
    words.flush();
  }
  return output.array;
}

}  // namespace

NB_MODULE(scan, module) {
  module.def("split", &split);
  module.def("encode", &encode);
}
