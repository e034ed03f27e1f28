// analyze, search and plot.
#include "bind.h"
#include "tfun/analyze.h"
#include "tfun/plot.h"
#include "tfun/search.h"

namespace tfun::python {
namespace {

template <class Value>
nb::object fact(const Fact<Value>& known) {
  return Record()("value", known.value)("evidence", known.evidence)("how", known.how).as("Fact");
}

}  // namespace

template <>
nb::object to_python(const Avalanche& value) {
  const Bias& bias = value.bias;
  return Record()("bias", bias.value)("evidence", bias.evidence)("low", bias.low)(
             "high", bias.high)("scale", value.scale)("noise_floor", value.noise_floor)(
             "inputs", value.inputs)("matrix", value.matrix)(
             "worst_input_bit", value.worst_input_bit)("worst_output_bit", value.worst_output_bit)
      .as("Avalanche");
}

template <>
nb::object to_python(const Cycles& value) {
  nb::dict lengths;
  for (const Cycles::OfLength& of : value.lengths) lengths[nb::cast(of.length)] = of.count;
  return Record()("lengths", lengths)("count", value.count)("transient", value.transient)
      .as("Cycles");
}

template <>
nb::object to_python(const FixedPoints& value) {
  return Record()("count", value.count)("examples", value.examples).as("FixedPoints");
}

template <>
nb::object to_python(const BitSequence& value) {
  return Record()("period", fact(value.period))("linear_complexity", fact(value.linear_complexity))(
             "two_adic_complexity", fact(value.two_adic_complexity))
      .as("BitSequence");
}

template <>
nb::object to_python(const Differentiability& value) {
  return Record()("from_bit", value.from_bit)("width", value.width).as("Differentiability");
}

template <>
nb::object to_python(const AdjacentBitRelation& value) {
  return Record()("found", value.found)("first_bit", value.first_bit)("last_bit", value.last_bit)(
             "sequence", value.sequence)
      .as("AdjacentBitRelation");
}

template <>
nb::object to_python(const Candidate& value) {
  return Record()("parameters", value.parameters)("function", value.function)(
             "pattern", value.pattern)("score", value.score)("avalanche", value.avalanche)
      .as("candidate");
}

namespace {

nb::object examine(const Function& f, const Integer& seed, bool exact, std::uint64_t samples,
                   const Limits& limits) {
  const Analysis found = unlocked([&] { return analyze(f, {{}, seed, exact, samples, limits}); });
  return Record()("report", report_of(f, found.report))("cycles", fact(found.cycles))(
             "fixed_points", fact(found.fixed_points))("seed", found.seed)(
             "period", fact(found.period))("bits", found.bits)(
             "sampled_states", found.sampled_states)("differentiable_mod_2",
                                                     fact(found.differentiable_mod_2))(
             "differentiable_mod_4", fact(found.differentiable_mod_4))(
             "relation", fact(found.relation))("avalanche", fact(found.avalanche))
      .as("Analysis");
}

nb::object rank(const Function& f, Text property, Text score, std::uint64_t seed,
                std::optional<std::uint64_t> count, std::optional<double> target, std::uint64_t top,
                bool exact, const Limits& limits) {
  const SearchOptions options{
      parse_property(property), parse_score(score), {}, seed, count, target, top, exact, limits};
  const Ranking found = unlocked([&] { return search(f, options); });
  return Record()("candidates", found.candidates)("count", found.count).as("Ranking");
}

nb::bytes draw(const Function& f, Text kind, bool svg, const Integer& seed, std::uint64_t count,
               bool exact, const std::string& title, const Limits& limits) {
  const PlotOptions options{parse_plot_kind(kind), {}, seed, count, exact, title, limits};
  return bytes_of(
      unlocked([&] { return plot(f, svg ? ImageFormat::svg : ImageFormat::png, options); }));
}

}  // namespace

void bind_analysis(nb::module_& module) {
  module.def(
      "avalanche", [](const Function& f, bool exact, std::uint64_t samples, const Limits& limits) {
        return to_python(unlocked([&] { return avalanche(f, {{}, exact, samples, limits}); }));
      });
  module.def("analyze", examine);
  module.def("search", rank, nb::arg(), nb::arg(), nb::arg(), nb::arg(), nb::arg().none(),
             nb::arg().none(), nb::arg(), nb::arg(), nb::arg());
  module.def("plot", draw);
}

}  // namespace tfun::python
