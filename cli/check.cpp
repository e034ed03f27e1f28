#include <fmt/core.h>

#include "output.h"
#include "terminal.h"

namespace tfun::cli {
namespace {

std::vector<Option> check_options() {
  return {
      function_argument,
      {"--require", "PROPERTY",
       "permutation or single-cycle: work on it alone; exit 1 for no, 3 for unknown"},
      {"--method", "NAME", "Force one: descent, steps, sat, sweep, vdp, mahler or anf"},
      {"--explain", "", "Show the reasoning"},
      {"--checkpoint", "FILE", "Record a sweep's progress, and go on from it"},
  };
}

std::string_view property_label(const Function& f, Property property) {
  if (property == Property::t_function) return "T-function";
  if (property == Property::single_cycle) return "single cycle";
  return f.output_count() < f.inputs().size() ? "balanced" : "permutation";
}

Json report_json(const Function& f, const Report& report, bool explain) {
  Json json = json_header(f);
  json["t_function"] = to_json(report.t_function);
  json["permutation"] = to_json(report.permutation);
  json["single_cycle"] = to_json(report.single_cycle);
  for (Json& field : json) {
    if (field.is_object() && !explain) field.erase("explanation");
  }
  return json;
}

/// Of several answers the worst counts, and a `no` is worse than an `unknown`.
int required_status(int so_far, const Report& report, std::optional<Property> required) {
  if (!required || report[*required].proved() || so_far == status::no) return so_far;
  return report[*required].refuted() ? status::no : status::unknown;
}

void print_width_row(const Report& report) {
  clear_progress();
  fmt::print("{:>5}  {:<12}{:<13}{}\n", report.width, name(report.t_function.verdict),
             name(report.permutation.verdict), name(report.single_cycle.verdict));
  static_cast<void>(std::fflush(stdout));
}

int check_each_width(const Call& call, const CheckOptions& options) {
  if (call.has("--checkpoint")) throw InputError("--checkpoint needs one width, not a range");
  const std::vector<Width> widths = call.width_range();
  const Function widest = call.function_at(widths.back());
  if (!call.json()) {
    print_reading(widest, stdout);
    fmt::print("width  T-function  permutation  single cycle\n");
  }
  Json answers = Json::array();
  int code = status::answered;
  for (const Width width : widths) {
    const Function f = widest.at(width);
    const Report report = check(f, options);
    code = required_status(code, report, options.only);
    call.json() ? answers.push_back(report_json(f, report, call.has("--explain")))
                : print_width_row(report);
  }
  if (call.json()) print_json(answers);
  return code;
}

int run_check(const Call& call) {
  CheckOptions options{.method = parse_method(call.text("--method", "auto")),
                       .limits = call.limits()};
  if (call.has("--require")) options.only = parse_property(call.text("--require"));
  if (!call.width_range().empty()) return check_each_width(call, options);

  const Function f = call.function();
  const bool explain = call.has("--explain");
  if (!call.json()) {
    print_reading(f, stdout);
    options.on_finding = [&](Property property, const Finding& finding) {
      if (options.only.value_or(property) != property) return;
      print_finding(property_label(f, property), finding, explain, f.prime() != 0);
    };
  }
  const Report report = check(f, options);
  if (call.json()) print_json(report_json(f, report, explain));
  return required_status(status::answered, report, options.only);
}

const Command check_command({"check", 10, "Is it a T-function, a permutation, a single cycle?",
                             "tfun check 'x + (x*x | 5)'", check_options, run_check});

}  // namespace
}  // namespace tfun::cli
