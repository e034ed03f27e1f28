// Reading, check, solve, invert and emit.
#include "bind.h"
#include "tfun/file.h"
#include "tfun/invert.h"
#include "tfun/solve.h"

namespace tfun::python {

template <>
nb::object to_python(const Verdict& value) {
  return Record()("value", name(value)).as("Verdict");
}

template <>
nb::object to_python(const Property& value) {
  if (value == Property::t_function) return nb::str("t_function");
  return nb::str(value == Property::permutation ? "permutation" : "single_cycle");
}

template <>
nb::object to_python(const Witness& value) {
  return Record()("kind", value.kind)("width", value.width)("x", value.x)("y", value.y)(
             "bits", value.bits)("period", value.period)("parameters", value.parameters)(
             "modulus", value.modulus)
      .as("witness");
}

Record finding_fields(const Finding& finding) {
  return Record()("verdict", finding.verdict)("method", finding.method)("reason", finding.reason)(
      "holds_up_to", finding.holds_up_to)("witness", finding.witness)(
      "longest_cycle", finding.longest_cycle)("explanation", finding.explanation)(
      "suggestion", finding.suggestion);
}

template <>
nb::object to_python(const Finding& value) {
  return finding_fields(value).as("Finding");
}

nb::object report_of(const Function& function, const Report& report) {
  return Record()("read_as", report.read_as)(
             "width", report.width == all_widths ? nb::cast("all") : nb::cast(report.width))(
             "prime", function.prime())("modulus", function.modulus())(
             "t_function", report.t_function)("permutation", report.permutation)(
             "single_cycle", report.single_cycle)
      .as("Report");
}

namespace {

using Bindings = std::vector<std::pair<std::string, std::string>>;

Function parse_bytes(const nb::bytes& source, Text notation, Text language,
                     std::optional<Width> width, const std::string& variable, const Bindings& let,
                     const Integer& prime, const Integer& modulus) {
  const ReadOptions options{notation == "math"      ? Notation::math
                            : notation == "pattern" ? Notation::pattern
                                                    : Notation::code,
                            language.empty() ? Language::detect : parse_language(language),
                            width,
                            variable,
                            let,
                            prime,
                            modulus};
  const Text text = text_of(source);
  // The reader polls nothing, so Ctrl-C is left to Python.
  const nb::gil_scoped_release released;
  return Function::parse(text, options);
}

void bind_function(nb::module_& module) {
  nb::class_<Function>(module, "Function")
      .def("width", &Function::width)
      .def("read_as", &Function::read_as)
      .def("hints", &Function::hints)
      .def("inputs", &Function::inputs)
      .def("output_count", &Function::output_count)
      .def("parameters", &Function::parameters)
      .def("prime", &Function::prime)
      .def("modulus", &Function::modulus)
      .def("at", [](const Function& f, Width width) { return f.at(width); })
      .def("at_finite", [](const Function& f) { return f.at_finite(); })
      .def("let", &Function::with)
      .def("call", [](const Function& f, const Words& x) { return f(x); })
      .def("evaluate", evaluate<Function, Limits>, without_gil)
      .def("emit", [](const Function& f, Text to, const std::string& called) {
        return emit(f, {parse_target(to), called});
      });
  module.def("parse", parse_bytes, nb::arg(), nb::arg(), nb::arg(), nb::arg().none(), nb::arg(),
             nb::arg(), nb::arg(), nb::arg());
  module.def("parse_number", parse_number);
  module.def("write_file", [](const nb::bytes& file, const nb::bytes& content) {
    write_file(text_of(file), text_of(content));
  });
}

void bind_proofs(nb::module_& module) {
  module.def("check", [](const Function& f, Text method, Text only, const Limits& limits) {
    CheckOptions options{.method = parse_method(method), .limits = limits};
    if (!only.empty()) options.only = parse_property(only);
    return report_of(f, unlocked([&] { return check(f, options); }));
  });
  nb::class_<Solution>(module, "Solution")
      .def("contains", &Solution::contains)
      .def("sample", &Solution::sample)
      .def("examples", &Solution::examples)
      .def("predicate",
           [](const Solution& set, Text to) { return set.predicate(parse_language(to)); });
  module.def("solve", [](const Function& f, Text property, const Limits& limits) {
    const Solution set = unlocked(
        [&] { return solve(f, {.property = parse_property(property), .limits = limits}); });
    return Record()("read_as", set.read_as)("property", set.property)(
               "width", set.width == all_widths ? nb::cast("all") : nb::cast(set.width))(
               "parameters", set.parameters)("condition", set.condition)("exact", set.exact)(
               "exact_up_to", set.exact_up_to)("sufficient", set.sufficient)("reason", set.reason)(
               "count", set.count)("count_width", set.count_width)("_set", set)
        .as("Solution");
  });
}

void bind_inverses(nb::module_& module) {
  module.def(
      "invert",
      [](const Function& f, const Words& y, std::uint64_t limit, const Limits& limits) {
        const Preimages found = invert_each(f, y, {.limit = limit, .limits = limits}).at(0);
        return std::pair(found.values, found.complete);
      },
      without_gil);
  module.def(
      "inverse",
      [](const Function& f, const Limits& limits) { return Inverse(f, {.limits = limits}); },
      without_gil);
  nb::class_<Inverse>(module, "Inverse")
      .def(
          "call",
          [](const Inverse& g, const Words& y, const Limits& limits) { return g(y, limits); },
          without_gil)
      .def("evaluate", evaluate<Inverse, Limits>, without_gil)
      .def("function", &Inverse::function, without_gil)
      .def("emit", [](const Inverse& g, Text to, const std::string& called) {
        return g.emit({parse_target(to), called});
      });
}

}  // namespace

void bind_functions(nb::module_& module) {
  bind_function(module);
  bind_proofs(module);
  bind_inverses(module);
}

}  // namespace tfun::python
