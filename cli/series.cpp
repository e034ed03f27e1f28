#include "tfun/series.h"

#include <fmt/core.h>

#include "output.h"

namespace tfun::cli {
namespace {

std::vector<Option> series_options() {
  return {
      function_argument,
      {"--basis", "NAME", "vdp (van der Put, the default), mahler or anf"},
      {"--terms", "N", "The first N coefficients; by default all up to 8 bits, and 16 beyond"},
      {"--index", "M", "Coefficient M alone"},
      {"--decompose", "", "The series of the g in f = d + x + 2g, or in f = 1 + x + 2Δg"},
      {"--for", "PROPERTY", "With --decompose: permutation or single-cycle, for the one form"},
      {"-o,--output", "FILE", "With --decompose: save g as a table"},
  };
}

std::string coefficient_label(Basis basis, const Integer& m) {
  const char letter = basis == Basis::vdp ? 'B' : basis == Basis::mahler ? 'a' : 'A';
  return fmt::format("{}_{}", letter, m.fits_uint_p() ? m.get_str() : to_hex(m));
}

void print_coefficients(Basis basis, const std::vector<Integer>& coefficients) {
  for (std::size_t m = 0; m < coefficients.size(); ++m) {
    fmt::print("{:<13} {}\n", coefficient_label(basis, m), to_hex(coefficients[m]));
  }
}

Json series_json(const Function& f, Basis basis, std::span<const Integer> coefficients) {
  Json answer = json_header(f);
  answer["basis"] = name(basis);
  answer["coefficients"] = to_json(coefficients);
  return answer;
}

Json criterion_json(const Criterion& criterion) {
  Json json = to_json(criterion);
  json["conditions"] = Json::array();
  for (const Condition& condition : criterion.conditions) {
    Json line{{"statement", condition.statement}, {"verdict", name(condition.verdict)}};
    if (!condition.detail.empty()) line["detail"] = condition.detail;
    json["conditions"].push_back(std::move(line));
  }
  return json;
}

void print_criterion(std::string_view label, const Criterion& criterion, const Function& f) {
  print_finding(label, criterion, false, f.prime() != 0);
  for (const Condition& condition : criterion.conditions) {
    const std::string_view mark = condition.verdict == Verdict::yes  ? "holds"
                                  : condition.verdict == Verdict::no ? "FAILS"
                                                                     : "open";
    fmt::print("{:<14}{:<7}{}{}{}\n", "", mark, condition.statement,
               condition.detail.empty() ? "" : ": ", condition.detail);
  }
}

void show_series(const Call& call, const Function& f, const SeriesOptions& options) {
  const Series result = series(f, options);
  const Criteria& criteria = result.criteria;
  if (call.json()) {
    Json answer = series_json(f, result.basis, result.coefficients);
    answer["checked_up_to"] = criteria.checked_up_to;
    answer["t_function"] = criterion_json(criteria.t_function);
    answer["permutation"] = criterion_json(criteria.permutation);
    answer["single_cycle"] = criterion_json(criteria.single_cycle);
    return print_json(answer);
  }
  print_reading(f, stdout);
  print_criterion("T-function", criteria.t_function, f);
  print_criterion("permutation", criteria.permutation, f);
  print_criterion("single cycle", criteria.single_cycle, f);
  print_coefficients(result.basis, result.coefficients);
}

void show_coefficient(const Call& call, const Function& f, const SeriesOptions& options) {
  const Integer m = call.number("--index");
  const Integer value = coefficient(f, m, options);
  if (call.json()) {
    Json answer = series_json(f, options.basis, {&value, 1});
    answer["index"] = to_hex(m);
    return print_json(answer);
  }
  print_reading(f, stdout);
  fmt::print("{:<13} {}\n", coefficient_label(options.basis, m), to_hex(value));
}

void show_decomposition(const Call& call, const Function& f, const SeriesOptions& shown) {
  DecomposeOptions options{.basis = shown.basis,
                           .terms = shown.terms,
                           .table = call.has("--output"),
                           .limits = shown.limits};
  if (call.has("--for")) options.form = parse_property(call.text("--for"));
  const Decomposition result = decompose(f, options);
  if (options.table) result.g->save(call.text("--output"));
  const bool is_cycle = result.form == Property::single_cycle;
  if (call.json()) {
    Json answer = series_json(f, options.basis, result.coefficients);
    answer["form"] = is_cycle ? "single_cycle" : "permutation";
    answer["d"] = to_hex(result.d);
    answer["g_width"] = result.g_width;
    answer["checked"] = result.checked;
    return print_json(answer);
  }
  print_reading(f, stdout);
  fmt::print("{:<14}f(x) = {}\n", is_cycle ? "single cycle" : "permutation",
             is_cycle ? "1 + x + 2*(g(x + 1) - g(x))" : to_hex(result.d) + " + x + 2*g(x)");
  fmt::print("{:<14}checked at {} {} inputs; g mod 2^{} has these coefficients\n", "",
             result.g ? "all" : "the first", result.checked, result.g_width);
  print_coefficients(options.basis, result.coefficients);
}

int run_series(const Call& call) {
  if (call.has("--index") && (call.has("--terms") || call.has("--decompose"))) {
    throw InputError("--index goes with neither --terms nor --decompose");
  }
  if (!call.has("--decompose") && (call.has("--for") || call.has("--output"))) {
    throw InputError("--for and -o go with --decompose");
  }
  SeriesOptions options{.basis = parse_basis(call.text("--basis", "vdp")), .limits = call.limits()};
  if (call.has("--terms")) options.terms = call.count("--terms");
  const Function f = call.function().at_finite();
  if (call.has("--decompose")) {
    show_decomposition(call, f, options);
  } else if (call.has("--index")) {
    show_coefficient(call, f, options);
  } else {
    show_series(call, f, options);
  }
  return status::answered;
}

const Command series_command({"series", 80, "Van der Put, Mahler or ANF coefficients and criteria",
                              "tfun series 'x + (x*x | 5)' -w 4 --basis vdp", series_options,
                              run_series});

}  // namespace
}  // namespace tfun::cli
