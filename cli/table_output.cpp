#include "table_output.h"

#include <fmt/core.h>

#include <algorithm>
#include <numeric>

#include "terminal.h"

namespace tfun::cli {
namespace {

/// JSON is built whole before it is printed.
constexpr Width widest_table_in_json = 22;

template <class Take>
void for_each_table_value(const Table& table, const Take& take) {
  const std::uint64_t size = std::uint64_t{1} << table.width();
  std::vector<std::uint32_t> block(std::min<std::uint64_t>(size, 4096));
  for (std::uint64_t first = 0; first < size; first += block.size()) {
    if (interrupt_requested()) throw Interrupted();
    std::iota(block.begin(), block.end(), first);
    table.evaluate(block, block);
    for (const std::uint32_t value : block) take(value);
  }
}

void print_table_list(const Table& table) {
  if (table.kind() != Table::Kind::sparse) {
    return for_each_table_value(table, [](std::uint32_t value) { fmt::print("{:#x}\n", value); });
  }
  for (const auto& [m, value] : table.terms()) fmt::print("{} {}\n", to_hex(m), to_hex(value));
}

void add_table_list(const Table& table, Json& answer) {
  Json list = Json::array();
  if (table.kind() == Table::Kind::sparse) {
    for (const auto& [m, value] : table.terms()) list.push_back({to_hex(m), to_hex(value)});
    answer["terms"] = std::move(list);
    return;
  }
  for_each_table_value(table, [&](std::uint32_t value) { list.push_back(to_hex(value)); });
  answer["values"] = std::move(list);
}

}  // namespace

void deliver_table(const Call& call, const Table& table, const std::string& origin, bool as_list) {
  const bool is_sparse = table.kind() == Table::Kind::sparse;
  if (as_list && call.json() && !is_sparse && table.width() > widest_table_in_json) {
    throw InputError(fmt::format("JSON lists a table of at most {} bits: drop --json, or give -o",
                                 widest_table_in_json));
  }
  const bool saves = call.has("--output");
  if (saves) table.save(call.text("--output"));
  const Function f = table.function();
  if (call.json()) {
    Json answer{{"read_as", origin}, {"width", table.width()}, {"kind", name(table.kind())}};
    if (is_sparse) answer["basis"] = name(table.basis());
    answer["bytes"] = table.memory();
    if (saves) answer["file"] = call.text("--output");
    const Report report = check(f, {.limits = call.limits()});
    answer["t_function"] = to_json(report.t_function);
    answer["permutation"] = to_json(report.permutation);
    answer["single_cycle"] = to_json(report.single_cycle);
    if (as_list) add_table_list(table, answer);
    return print_json(answer);
  }

  print_reading(origin, describe_width(f), as_list ? stderr : stdout);
  if (as_list) return print_table_list(table);
  const Report report = check(f, {.limits = call.limits()});
  print_finding("T-function", report.t_function, false);
  print_finding("permutation", report.permutation, false);
  print_finding("single cycle", report.single_cycle, false);
  fmt::print("{:<14}{}, {} bytes in memory{}\n", "table", name(table.kind()), table.memory(),
             saves ? "; saved in " + call.text("--output") : "");
}

}  // namespace tfun::cli
