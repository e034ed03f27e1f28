#include "output.h"

#include <fmt/core.h>

#include "terminal.h"

namespace tfun::cli {
namespace {

/// A longer reading is cut short on the screen. JSON has it whole.
constexpr std::size_t longest_shown_reading = 2000;

Json tuple_json(const std::vector<Integer>& words) {
  return words.size() == 1 ? Json(to_hex(words[0])) : to_json(words);
}

std::string tuple_text(const std::vector<Integer>& words) {
  std::string text;
  for (const Integer& word : words) text += (text.empty() ? "" : ", ") + to_hex(word);
  return words.size() == 1 ? text : "(" + text + ")";
}

Json witness_json(const Witness& witness) {
  using Kind = Witness::Kind;
  Json json{{"kind", name(witness.kind)}, {"width", witness.width}};
  if (!witness.x.empty()) json["x"] = tuple_json(witness.x);
  if (!witness.y.empty()) json["y"] = tuple_json(witness.y);
  if (witness.kind == Kind::dependence || witness.kind == Kind::parity) json["bits"] = witness.bits;
  if (witness.kind == Kind::cycle) json["period"] = to_hex(witness.period);
  if (witness.kind == Kind::count) json["preimages"] = to_hex(witness.period);
  if (witness.modulus != 0) json["modulus"] = to_hex(witness.modulus);
  if (!witness.parameters.empty()) json["parameters"] = to_json(witness.parameters);
  return json;
}

std::string counted(const Integer& count, std::string_view noun) {
  return fmt::format("{} {}{}", count.get_str(), noun, count == 1 ? "" : "s");
}

std::string witness_text(const Witness& witness) {
  const std::string x = tuple_text(witness.x);
  const std::string y = tuple_text(witness.y);
  switch (witness.kind) {
    case Witness::Kind::collision: return fmt::format("{} and {} have the same output", x, y);
    case Witness::Kind::dependence:
      if (witness.modulus != 0)
        return fmt::format("{} and {} agree, and their outputs do not", x, y);
      return fmt::format("{} and {} agree in their low {}, and their outputs do not", x, y,
                         counted(witness.bits, "bit"));
    case Witness::Kind::cycle:
      if (witness.period == 1) return fmt::format("{} is a fixed point", x);
      return fmt::format("{} comes back after {}", x, counted(witness.period, "step"));
    case Witness::Kind::parity:
      return fmt::format("bit {0} of the output is set at an even number of the inputs below 2^{0}",
                         witness.bits);
    case Witness::Kind::sign: return "it is an even permutation, and a single cycle is odd";
    case Witness::Kind::count:
      return fmt::format("{} has {}", y, counted(witness.period, "preimage"));
  }
  return {};
}

}  // namespace

void print_json(const Json& answer) {
  clear_progress();
  fmt::print("{}\n", answer.dump(2, ' ', false, Json::error_handler_t::replace));
}

Json to_json(std::span<const Integer> words) {
  Json array = Json::array();
  for (const Integer& word : words) array.push_back(to_hex(word));
  return array;
}

Json to_json(const Assignment& values) {
  Json object = Json::object();
  for (const auto& [parameter, value] : values) object[parameter] = to_hex(value);
  return object;
}

Json to_json(const Finding& finding) {
  Json json{{"verdict", name(finding.verdict)},
            {"method", finding.method.empty() ? "none" : finding.method}};
  if (finding.verdict == Verdict::unknown) json["reason"] = finding.reason;
  if (finding.holds_up_to) json["holds_up_to"] = *finding.holds_up_to;
  if (finding.longest_cycle) json["longest_cycle"] = to_hex(*finding.longest_cycle);
  if (finding.witness) json["witness"] = witness_json(*finding.witness);
  if (!finding.suggestion.empty()) json["suggestion"] = finding.suggestion;
  if (!finding.explanation.empty()) json["explanation"] = finding.explanation;
  return json;
}

Json json_header(const Function& function) {
  Json json{{"read_as", function.read_as()}};
  json["width"] = function.width() == all_widths ? Json("all") : Json(function.width());
  if (function.prime() != 0) json["prime"] = to_hex(function.prime());
  if (function.modulus() != 0) json["modulus"] = to_hex(function.modulus());
  if (!function.hints().empty()) json["hints"] = function.hints();
  return json;
}

std::string describe_width(const Function& function) {
  const Width width = function.width();
  if (function.modulus() != 0) return fmt::format("modulo {}", function.modulus().get_str());
  if (function.prime() != 0) {
    const std::string p = function.prime().get_str();
    return width == all_widths ? fmt::format("modulo every power of {}", p)
                               : fmt::format("modulo {}^{}", p, width);
  }
  return width == all_widths ? "all widths" : counted(width, "bit");
}

void print_reading(const Function& function, std::FILE* to) {
  print_reading(function.read_as(), describe_width(function), to);
}

void print_reading(std::string_view text, std::string_view width, std::FILE* to) {
  clear_progress();
  fmt::print(to, "{:<14}{:.{}}{}  [{}]\n", "read as", text, longest_shown_reading,
             text.size() > longest_shown_reading ? " …" : "", width);
}

void print_finding(std::string_view label, const Finding& finding, bool explain, bool on_z_p) {
  clear_progress();
  const Colour colour = finding.proved()    ? Colour::green
                        : finding.refuted() ? Colour::red
                                            : Colour::yellow;
  std::string line = coloured(name(finding.verdict), colour);
  if (finding.verdict != Verdict::unknown) line += fmt::format(" ({})", finding.method);
  if (finding.holds_up_to.value_or(0) > 0) {
    line +=
        fmt::format("; it holds up to {}", counted(*finding.holds_up_to, on_z_p ? "digit" : "bit"));
  }
  fmt::print("{:<13} {}\n", label, line);
  const auto detail = [](std::string_view text) { fmt::print("{:<14}{}\n", "", text); };
  if (finding.verdict == Verdict::unknown) detail(finding.reason);
  if (const auto& witness = finding.witness) {
    std::string where =
        witness->width == 0 ? "" : fmt::format("at {}, ", counted(witness->width, "bit"));
    if (witness->modulus != 0) where = fmt::format("modulo {}, ", witness->modulus.get_str());
    for (const auto& [parameter, value] : witness->parameters) {
      where += fmt::format("with {} = {}, ", parameter, to_hex(value));
    }
    detail(where + witness_text(*witness));
  }
  if (finding.longest_cycle)
    detail("the longest cycle has " + counted(*finding.longest_cycle, "value"));
  if (!finding.suggestion.empty()) detail("nearest that works: " + finding.suggestion);
  if (explain) {
    for (const std::string& step : finding.explanation) detail("- " + step);
  }
  static_cast<void>(std::fflush(stdout));
}

void print_values(const Call& call, const Function& function, std::span<const Integer> values) {
  if (call.json()) {
    Json answer = json_header(function);
    answer["values"] = to_json(values);
    return print_json(answer);
  }
  print_reading(function, stderr);
  for (const Integer& value : values) fmt::print("{}\n", to_hex(value));
}

}  // namespace tfun::cli
