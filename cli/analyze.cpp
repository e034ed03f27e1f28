#include "tfun/analyze.h"

#include <fmt/core.h>

#include "avalanche_output.h"

namespace tfun::cli {
namespace {

constexpr std::size_t most_shown_lengths = 6;
constexpr std::size_t most_shown_terms = 64;

// JSON.

Json fields(const Integer& value) { return {{"value", to_hex(value)}}; }
Json fields(double value) { return {{"value", value}}; }

Json fields(const Cycles& cycles) {
  Json lengths = Json::array();
  for (const Cycles::OfLength& some : cycles.lengths) {
    lengths.push_back({{"length", to_hex(some.length)}, {"count", to_hex(some.count)}});
  }
  return {{"count", to_hex(cycles.count)},
          {"transient", to_hex(cycles.transient)},
          {"lengths", lengths}};
}

Json fields(const FixedPoints& points) {
  return {{"count", to_hex(points.count)}, {"examples", to_json(points.examples)}};
}

Json fields(const Differentiability& fact) {
  Json json{{"holds", fact.from_bit.has_value()}, {"width", fact.width}};
  if (fact.from_bit) json["from_bit"] = *fact.from_bit;
  return json;
}

Json fields(const AdjacentBitRelation& relation) {
  Json json{{"found", relation.found},
            {"first_bit", relation.first_bit},
            {"last_bit", relation.last_bit}};
  if (relation.found) json["sequence"] = relation.sequence;
  return json;
}

Json fields(const Avalanche& avalanche) {
  Json json = bias_json(avalanche);
  json["worst_input_bit"] = avalanche.worst_input_bit;
  json["worst_output_bit"] = avalanche.worst_output_bit;
  json["matrix"] = avalanche.matrix;
  return json;
}

template <class Value>
Json fact_json(const Fact<Value>& fact) {
  if (!fact.value) return {{"evidence", "unknown"}, {"reason", fact.how}};
  Json json{{"evidence", name(fact.evidence)}, {"method", fact.how}};
  json.update(fields(*fact.value));
  return json;
}

Json analysis_json(const Function& f, const Analysis& analysis) {
  Json json = json_header(f);
  json["t_function"] = to_json(analysis.report.t_function);
  json["permutation"] = to_json(analysis.report.permutation);
  json["single_cycle"] = to_json(analysis.report.single_cycle);
  json["cycles"] = fact_json(analysis.cycles);
  json["fixed_points"] = fact_json(analysis.fixed_points);
  json["seed"] = to_hex(analysis.seed);
  json["period"] = fact_json(analysis.period);
  json["sampled_states"] = analysis.sampled_states;
  for (const BitSequence& bit : analysis.bits) {
    json["bits"].push_back({{"period", fact_json(bit.period)},
                            {"linear_complexity", fact_json(bit.linear_complexity)},
                            {"two_adic_complexity", fact_json(bit.two_adic_complexity)}});
  }
  json["differentiable_mod_2"] = fact_json(analysis.differentiable_mod_2);
  json["differentiable_mod_4"] = fact_json(analysis.differentiable_mod_4);
  json["relation"] = fact_json(analysis.relation);
  json["avalanche"] = fact_json(analysis.avalanche);
  return json;
}

// Text.

/// Large numbers here are mostly at or near a power of two.
std::string size_text(const Integer& n) {
  constexpr long near = 64;
  const std::size_t bits = mpz_sizeinbase(n.get_mpz_t(), 2);
  if (bits <= 13) return n.get_str();
  for (const std::size_t exponent : {bits - 1, bits}) {
    const Integer rest = n - (Integer(1) << exponent);
    if (rest == 0) return fmt::format("2^{}", exponent);
    if (abs(rest) <= near) {
      return fmt::format("2^{} {} {}", exponent, rest < 0 ? '-' : '+', std::abs(rest.get_si()));
    }
  }
  return bits <= 128 ? n.get_str() : fmt::format("over 2^{}", bits - 1);
}

/// The answer, and then any further lines.
using TextLines = std::vector<std::string>;

TextLines lines_of(const Integer& value) { return {size_text(value)}; }

TextLines lines_of(const Cycles& cycles) {
  TextLines lines{size_text(cycles.count)};
  Integer shorter = cycles.count;
  for (std::size_t i = 0; i < std::min(cycles.lengths.size(), most_shown_lengths); ++i) {
    const Cycles::OfLength& some = cycles.lengths[i];
    lines.push_back(fmt::format("{} of length {}", size_text(some.count), size_text(some.length)));
    shorter -= some.count;
  }
  if (shorter != 0) lines.push_back(size_text(shorter) + " shorter");
  if (cycles.transient != 0) lines.push_back("words on no cycle: " + size_text(cycles.transient));
  return lines;
}

TextLines lines_of(const FixedPoints& points) {
  constexpr std::size_t line_length = 80;
  std::string examples;
  std::size_t shown = 0;
  for (const Integer& word : points.examples) {
    if (examples.size() + to_hex(word).size() > line_length) break;
    examples += (shown++ == 0 ? "" : ", ") + to_hex(word);
  }
  if (shown == 0) return {size_text(points.count)};
  return {size_text(points.count), examples + (points.count > shown ? ", …" : "")};
}

TextLines lines_of(const Differentiability& fact) {
  if (!fact.from_bit) return {fmt::format("no, at {} bits", fact.width)};
  return {fmt::format("yes, from bit {} on, at {} bits", *fact.from_bit, fact.width)};
}

TextLines lines_of(const AdjacentBitRelation& relation) {
  const std::string bits = fmt::format("bits j = {} to {}", relation.first_bit, relation.last_bit);
  if (!relation.found) return {"none for " + bits};
  return {"holds for " + bits,
          "x[i + 2^(j-1)].j XOR x[i].j XOR x[i].(j-1) is, or is the complement of,",
          fmt::format("{:.{}}{} with period {}", relation.sequence, most_shown_terms,
                      relation.sequence.size() > most_shown_terms ? "…" : "",
                      relation.sequence.size())};
}

TextLines lines_of(const Avalanche& avalanche) {
  TextLines lines{
      "bias " + bias_text(avalanche.bias),
      fmt::format("at worst, input bit {} flips output bit {} at {:.3f}% of the inputs",
                  avalanche.worst_input_bit, avalanche.worst_output_bit,
                  100 * avalanche.matrix[avalanche.worst_input_bit][avalanche.worst_output_bit])};
  if (avalanche.bias.evidence == Evidence::sampled) {
    lines.push_back(fmt::format("the noise of {} inputs, {:.2g}, is taken out of the bias",
                                size_text(avalanche.inputs), avalanche.noise_floor));
  }
  return lines;
}

template <class Value>
void print_fact(std::string_view label, const Fact<Value>& fact, std::string_view remark = {}) {
  if (!fact.value) return fmt::print("{:<13} unknown{}: {}\n", label, remark, fact.how);
  const TextLines lines = lines_of(*fact.value);
  fmt::print("{:<13} {}{} ({}: {})\n", label, lines.front(), remark, name(fact.evidence), fact.how);
  for (std::size_t i = 1; i < lines.size(); ++i) fmt::print("{:<14}{}\n", "", lines[i]);
}

std::string value_text(const Integer& value) { return size_text(value); }
std::string value_text(double value) { return fmt::format("{:.1f}", value); }

template <class Value>
std::string cell_text(const Fact<Value>& fact) {
  if (!fact.value) return "unknown";
  return fmt::format("{} ({})", value_text(*fact.value), name(fact.evidence));
}

/// The lowest bits, the top one, and those at powers of two, unless `all` are wanted.
void print_bits(const Analysis& analysis, bool all) {
  const auto print_row = [](const auto& bit, const auto& period, const auto& linear,
                            const auto& two_adic) {
    fmt::print("{:>3}  {:<22}  {:<22}  {}\n", bit, period, linear, two_adic);
  };
  fmt::print("\n");
  print_row("bit", "period", "linear complexity", "2-adic complexity");
  bool sampled = false;
  for (std::size_t j = 0; j < analysis.bits.size(); ++j) {
    if (!all && j > 3 && (j & (j - 1)) != 0 && j + 1 != analysis.bits.size()) continue;
    const BitSequence& bit = analysis.bits[j];
    print_row(j, cell_text(bit.period), cell_text(bit.linear_complexity),
              cell_text(bit.two_adic_complexity));
    sampled = sampled || bit.linear_complexity.evidence == Evidence::sampled ||
              bit.two_adic_complexity.evidence == Evidence::sampled;
  }
  if (sampled) {
    fmt::print("A sampled complexity is that of {} states; random bits would give about {}.\n",
               analysis.sampled_states, analysis.sampled_states / 2);
  }
}

void print_analysis(const Function& f, const Analysis& analysis, bool all_bits) {
  print_reading(f, stdout);
  print_finding("T-function", analysis.report.t_function, false);
  print_finding("permutation", analysis.report.permutation, false);
  print_finding("single cycle", analysis.report.single_cycle, false);
  print_fact("cycles", analysis.cycles);
  print_fact("fixed points", analysis.fixed_points);
  print_fact("period", analysis.period, " from " + to_hex(analysis.seed));
  print_fact("avalanche", analysis.avalanche);
  if (analysis.report.t_function.proved()) {
    print_fact("diff. mod 2", analysis.differentiable_mod_2);
    print_fact("diff. mod 4", analysis.differentiable_mod_4);
    if (analysis.relation.value) print_fact("bit relation", analysis.relation);
  }
  print_bits(analysis, all_bits);
}

std::vector<Option> analyze_options() {
  return {function_argument,
          {"--seed", "X", "Where the orbit starts; 1 by default"},
          {"--exact", "", "Count the avalanche over every input"},
          {"--samples", "N", "Sample the avalanche at so many inputs"},
          {"--all-bits", "", "List the sequence of every bit, not of a few"},
          {"--checkpoint", "FILE", "Record the progress of --exact here, and go on from it"}};
}

int run_analyze(const Call& call) {
  const Function f = call.function().at_finite();
  if (call.count("--samples", 1) == 0) throw InputError("--samples must be at least 1");
  AnalyzeOptions options{
      .exact = call.has("--exact"), .samples = call.count("--samples"), .limits = call.limits()};
  if (call.has("--seed")) options.seed = call.words("--seed", f).back();
  const Analysis analysis = analyze(f, options);
  call.json() ? print_json(analysis_json(f, analysis))
              : print_analysis(f, analysis, call.has("--all-bits"));
  return status::answered;
}

const Command analyze_command({"analyze", 120, "Cycles, periods, complexities and avalanche",
                               "tfun analyze '65539*x' -w 31 --seed 1", analyze_options,
                               run_analyze});

}  // namespace
}  // namespace tfun::cli
