#include <fmt/core.h>

#include <algorithm>

#include "table_output.h"

namespace tfun::cli {
namespace {

std::vector<Option> table_options() {
  return {
      {"FUNCTION", "", "Code, a list or a table; a file's path; or - for standard input",
       Option::Times::required},
      {"-o,--output", "FILE", "Save the table in this file"},
      {"--list", "", "Print the values, or a sparse table's terms, in place of the verdicts"},
      {"--values", "", "FUNCTION is the list f(0), f(1), ...: an array, CSV or plain text"},
      {"--coefficients", "", "FUNCTION is a list of the first coefficients; the rest are 0"},
      {"--sparse", "", "FUNCTION is pairs of an index and a coefficient; the rest are those of x"},
      {"--basis", "NAME", "Of the coefficients: vdp (the default), mahler or anf"},
      {"--radix", "N", "Of a list's numbers that have no prefix: 2, 8, 10 or 16"},
      {"--column", "N", "The column that holds the list, counted from 1"},
  };
}

/// The JSON of `tfun series` says its own basis and width.
TableOptions series_options_in(const std::string& text) {
  TableOptions options;
  if (text.find("\"basis\"") == std::string::npos) return options;
  // Below the top level nothing is kept, so the list is not held twice.
  const auto is_shallow = [](int depth, Json::parse_event_t /*event*/, Json& /*value*/) {
    return depth <= 1;
  };
  Json json = Json::parse(text, is_shallow, false);
  if (!json.is_object()) return options;
  if (json.contains("prime") || json.contains("index")) {
    throw InputError(
        "this JSON does not hold the first coefficients of a function on binary words");
  }
  if (json["basis"].is_string()) options.basis = parse_basis(json["basis"].get<std::string>());
  const Json& width = json[json.contains("g_width") ? "g_width" : "width"];
  if (width.is_number_unsigned() && width <= max_width) options.width = width.get<Width>();
  return options;
}

void tabulate_list(const Call& call) {
  const std::string& text = text_being_read() = call.source("FUNCTION");
  const bool is_series = call.has("--coefficients") || call.has("--sparse");
  TableOptions options = is_series ? series_options_in(text) : TableOptions();
  if (call.has("--basis")) options.basis = parse_basis(call.text("--basis"));
  if (call.has("--width")) options.width = call.width();
  options.limits = call.limits();
  if (call.count("--column", 1) == 0) throw InputError("--column counts from 1");
  const ListOptions list_options{
      options.width, static_cast<unsigned>(std::min<std::uint64_t>(call.count("--radix"), 17)),
      call.count("--column"), options.limits};

  const auto deliver = [&](const Table& table, const std::string& read_as) {
    const std::string what = is_series ? fmt::format("{} series", name(options.basis)) : "list";
    deliver_table(call, table, fmt::format("the {} of {}", what, read_as), call.has("--list"));
  };
  if (call.has("--sparse")) {
    const auto list = read_terms(text, list_options);
    deliver(Table::from_terms(list.numbers, options), list.read_as);
  } else if (is_series) {
    const auto list = read_coefficients(text, list_options);
    deliver(Table::from_coefficients(list.numbers, options), list.read_as);
  } else {
    const auto list = read_values(text, list_options);
    deliver(Table::from_values(list.numbers, options), list.read_as);
  }
}

int run_table(const Call& call) {
  const bool is_series = call.has("--coefficients") || call.has("--sparse");
  if (is_series && call.has("--values")) throw InputError("give values or coefficients, not both");
  if (!is_series && call.has("--basis")) {
    throw InputError("--basis goes with --coefficients or --sparse");
  }
  if (is_series || call.has("--values") || call.has("--radix") || call.has("--column")) {
    if (call.has("--prime") || call.has("--modulus")) {
      throw InputError("a table holds a function on binary words only");
    }
    tabulate_list(call);
  } else {
    const Function f = call.function();
    deliver_table(call, Table::from_function(f, {.limits = call.limits()}), f.read_as(),
                  call.has("--list"));
  }
  return status::answered;
}

const Command table_command({"table", 90, "A function as data: from a formula, values or a series",
                             "tfun table 'x + (x*x | 5)' -w 16 -o klimov.tft", table_options,
                             run_table});

}  // namespace
}  // namespace tfun::cli
