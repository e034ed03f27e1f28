// series, table, random and latin.
#include "bind.h"
#include "tfun/latin.h"
#include "tfun/random.h"
#include "tfun/series.h"

namespace tfun::python {

template <>
nb::object to_python(const Condition& value) {
  return Record()("statement", value.statement)("verdict", value.verdict)("detail", value.detail)
      .as("Condition");
}

template <>
nb::object to_python(const Criterion& value) {
  return finding_fields(value)("conditions", value.conditions).as("Criterion");
}

namespace {

using Count = std::optional<std::uint64_t>;
using OpenWidth = std::optional<Width>;

nb::object expand(const Function& f, Text basis, Count terms, const Limits& limits) {
  const Series found = unlocked(
      [&] { return series(f, {.basis = parse_basis(basis), .terms = terms, .limits = limits}); });
  const Criteria& criteria = found.criteria;
  return Record()("basis", found.basis)("width", found.width)("coefficients", found.coefficients)(
             "t_function", criteria.t_function)("permutation", criteria.permutation)(
             "single_cycle", criteria.single_cycle)("checked_up_to", criteria.checked_up_to)
      .as("Series");
}

nb::object take_apart(const Function& f, Text form, Text basis, Count terms, bool table,
                      const Limits& limits) {
  DecomposeOptions options{
      .basis = parse_basis(basis), .terms = terms, .table = table, .limits = limits};
  if (!form.empty()) options.form = parse_property(form);
  const Decomposition found = unlocked([&] { return decompose(f, options); });
  return Record()("form", found.form)("d", found.d)("g_width", found.g_width)(
             "coefficients", found.coefficients)("g", found.g)("checked", found.checked)
      .as("decomposition");
}

void bind_series(nb::module_& module) {
  module.def("series", expand, nb::arg(), nb::arg(), nb::arg().none(), nb::arg());
  module.def("decompose", take_apart, nb::arg(), nb::arg(), nb::arg(), nb::arg().none(), nb::arg(),
             nb::arg());
  module.def(
      "coefficient",
      [](const Function& f, const Integer& m, Text basis, const Limits& limits) {
        return coefficient(f, m, {.basis = parse_basis(basis), .limits = limits});
      },
      without_gil);
}

void bind_table(nb::module_& module) {
  nb::class_<TableOptions>(module, "TableOptions")
      .def(
          "__init__",
          [](TableOptions* self, OpenWidth width, Text basis, const Limits& limits) {
            new (self) TableOptions{width, parse_basis(basis), limits};
          },
          nb::arg("width").none(), nb::arg("basis"), nb::arg("limits"));
  nb::class_<Table>(module, "Table")
      .def_static("from_function", Table::from_function, without_gil)
      .def_static("from_terms", Table::from_terms, without_gil)
      .def_static(
          "from_values",
          [](const Input& values, const TableOptions& options) {
            return Table::from_values(span_of<const std::uint32_t>(values), options);
          },
          without_gil)
      .def_static(
          "from_coefficients",
          [](const Words& first, const TableOptions& options) {
            return Table::from_coefficients(first, options);
          },
          without_gil)
      .def_static("from_bytes",
                  [](const nb::bytes& file) { return Table::from_bytes(text_of(file)); })
      .def("to_bytes", [](const Table& table) { return bytes_of(table.to_bytes()); })
      .def("kind", [](const Table& table) { return name(table.kind()); })
      .def("basis", [](const Table& table) { return name(table.basis()); })
      .def("memory", &Table::memory)
      .def("terms", &Table::terms)
      .def("function", &Table::function)
      .def("evaluate", evaluate<Table>, without_gil);
  module.def(
      "read_values",
      [](const nb::bytes& list, OpenWidth width, unsigned radix, std::size_t column) {
        return read_values(text_of(list), {width, radix, column}).numbers;
      },
      nb::arg(), nb::arg().none(), nb::arg(), nb::arg());
}

void bind_random(nb::module_& module) {
  nb::class_<RandomOptions>(module, "RandomOptions")
      .def(
          "__init__",
          [](RandomOptions* self, Text property, OpenWidth width, std::uint64_t seed,
             const Limits& limits) {
            new (self) RandomOptions{parse_property(property), width, seed, limits};
          },
          nb::arg("property"), nb::arg("width").none(), nb::arg("seed"), nb::arg("limits"));
  module.def("random_table", random_table, without_gil);
  module.def("random_sparse_table", random_sparse_table, without_gil);
  module.def("random_formula", random_formula, without_gil);
}

void bind_latin(nb::module_& module) {
  using Pair = std::pair<LatinSquare, LatinSquare>;
  nb::class_<LatinOptions>(module, "LatinOptions")
      .def(
          "__init__",
          [](LatinOptions* self, OpenWidth width, const Limits& limits) {
            new (self) LatinOptions{width, limits};
          },
          nb::arg("width").none(), nb::arg("limits"));
  nb::class_<LatinSquare>(module, "LatinSquare")
      .def_static("from_function", LatinSquare::from_function, without_gil)
      .def_static("from_functions", LatinSquare::from_functions, without_gil)
      .def_static("from_seed", LatinSquare::from_seed, without_gil)
      .def_static("pair_from_functions",
                  static_cast<Pair (*)(const Function&, const Function&, const LatinOptions&)>(
                      LatinSquare::orthogonal_pair),
                  without_gil)
      .def_static(
          "pair_from_seed",
          static_cast<Pair (*)(std::uint64_t, const LatinOptions&)>(LatinSquare::orthogonal_pair),
          without_gil)
      .def("function", &LatinSquare::function, nb::rv_policy::copy)
      .def("row", &LatinSquare::row, nb::arg(), nb::arg(), nb::arg().none(), nb::arg(), without_gil)
      .def("left_divide", &LatinSquare::left_divide, without_gil)
      .def("right_divide", &LatinSquare::right_divide, without_gil)
      .def("csv", &LatinSquare::csv, without_gil);
  module.def("check_latin", [](const Function& f, const LatinOptions& options) {
    return to_python(unlocked([&] { return check_latin(f, options); }));
  });
  module.def("check_orthogonal",
             [](const Function& f, const Function& g, const LatinOptions& options) {
               return to_python(unlocked([&] { return check_orthogonal(f, g, options); }));
             });
}

}  // namespace

void bind_tables(nb::module_& module) {
  bind_series(module);
  bind_table(module);
  bind_random(module);
  bind_latin(module);
}

}  // namespace tfun::python
