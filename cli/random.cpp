#include "tfun/random.h"

#include <fmt/core.h>

#include "table_output.h"
#include "tfun/file.h"

namespace tfun::cli {
namespace {

/// Unless a form is named, a function that is wider than this comes as a formula.
constexpr Width widest_printed_default = 20;
constexpr Width widest_saved_default = 32;
constexpr std::uint64_t default_operations = 12;

std::vector<Option> random_options() {
  return {
      {"--for", "PROPERTY", "permutation, or single-cycle (the default)"},
      {"--seed", "N", "From 0 (the default) to 2**64 - 1"},
      {"--dense", "", "A dense table, uniform over all such functions (the default, if narrow)"},
      {"--sparse", "N", "A sparse table of N terms, at any width"},
      {"--operations", "N", "A formula of N operations, good at every width"},
      {"-o,--output", "FILE", "Save the table or the formula in this file"},
  };
}

void deliver_formula(const Call& call, const std::string& formula) {
  if (call.has("--output")) write_file(call.text("--output"), formula + "\n");
  if (call.json()) return print_json({{"formula", formula}});
  fmt::print("{}\n", formula);
}

int run_random(const Call& call) {
  if (call.has("--dense") + call.has("--sparse") + call.has("--operations") > 1) {
    throw InputError("give one of --dense, --sparse and --operations");
  }
  if (call.has("--prime") || call.has("--modulus")) {
    throw InputError("random makes functions on binary words only");
  }
  const RandomOptions options{parse_property(call.text("--for", "single-cycle")), call.width(),
                              call.count("--seed"), call.limits()};
  const Width widest_table = call.has("--output") ? widest_saved_default : widest_printed_default;
  const bool is_wide = options.width == all_widths || options.width > widest_table;
  if (call.has("--operations") || (is_wide && !call.has("--dense") && !call.has("--sparse"))) {
    deliver_formula(call, random_formula(call.count("--operations", default_operations), options));
    return status::answered;
  }
  const Table table = call.has("--sparse") ? random_sparse_table(call.count("--sparse"), options)
                                           : random_table(options);
  const std::string origin = fmt::format(
      "a random {} from seed {}",
      options.property == Property::single_cycle ? "single cycle" : "permutation", options.seed);
  deliver_table(call, table, origin, !call.has("--output"));
  return status::answered;
}

const Command random_command({"random", 100, "A seeded random permutation or single cycle",
                              "tfun random --for single-cycle --operations 8 -w 32 --seed 1",
                              random_options, run_random});

}  // namespace
}  // namespace tfun::cli
