#include "tfun/search.h"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>

#include "avalanche_output.h"
#include "code_output.h"

namespace tfun::cli {
namespace {

std::vector<Option> search_options() {
  return {function_argument,
          {"--for", "PROPERTY", "permutation (the default) or single-cycle"},
          {"--score", "NAME", "bias (the default), or worst: the matrix's worst entry"},
          {"--seed", "N", "Of the random choices; 0 by default"},
          {"--count", "N", "Candidates to try; without it, until --timeout or --target"},
          {"--target", "SCORE", "Stop once a score is this low"},
          {"--top", "N", "How many to list; 5 by default"},
          {"--exact", "", "Measure those listed over every input"},
          target_option,
          name_option,
          {"--checkpoint", "FILE", "Record the progress here, and go on from it"}};
}

double target_score(const std::string& text) {
  double value = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
  if (error != std::errc() || end != text.data() + text.size()) {
    throw InputError(fmt::format("--target: '{}' is not a number", text));
  }
  return value;
}

Json ranking_json(const Function& f, const SearchOptions& options, const Ranking& ranking,
                  const EmitOptions& code_options) {
  Json json = json_header(f);
  json["score"] = name(options.score);
  json["seed"] = to_hex(options.seed);
  json["count"] = ranking.count;
  for (const Candidate& candidate : ranking.candidates) {
    Json entry{{"parameters", to_json(candidate.parameters)}, {"score", candidate.score}};
    if (!candidate.pattern.empty()) entry["pattern"] = candidate.pattern;
    entry["avalanche"] = bias_json(candidate.avalanche);
    entry["code"] = emit(candidate.function, code_options);
    json["candidates"].push_back(entry);
  }
  return json;
}

std::string score_text(const Candidate& candidate, Score score) {
  const Bias& bias = candidate.avalanche.bias;
  if (bias.evidence != Evidence::sampled) return fmt::format("{:.6g}", candidate.score);
  return score == Score::bias ? bias_text(bias) : fmt::format("about {:.3g}", candidate.score);
}

/// A parameter that is small in every candidate, as a shift's count is, is in decimal.
std::string values_text(const Function& f, const Ranking& ranking, const Assignment& values) {
  std::string text;
  for (const std::string& parameter : f.parameters()) {
    const Integer& value = values.at(parameter);
    const bool small =
        std::all_of(ranking.candidates.begin(), ranking.candidates.end(),
                    [&](const Candidate& any) { return any.parameters.at(parameter) < 64; });
    text += fmt::format("{}{} = {}", text.empty() ? "" : ", ", parameter,
                        small ? value.get_str() : to_hex(value));
  }
  return text;
}

void print_ranking(const Call& call, const Function& f, const SearchOptions& options,
                   const Ranking& ranking, const EmitOptions& code_options) {
  const std::string code = emit(ranking.candidates.front().function, code_options);
  print_reading(f, stdout);
  fmt::print("{:<14}--seed {} --count {}\n\n", "tried", options.seed, ranking.count);
  const Evidence evidence = ranking.candidates.front().avalanche.bias.evidence;
  fmt::print("{:<18}  {}\n", fmt::format("{} ({})", name(options.score), name(evidence)), "values");
  for (const Candidate& candidate : ranking.candidates) {
    const bool as_pattern = call.has("--pattern") && !candidate.pattern.empty();
    fmt::print("{:<18}  {}\n", score_text(candidate, options.score),
               as_pattern ? candidate.pattern : values_text(f, ranking, candidate.parameters));
  }
  fmt::print("\n{}", code);
}

int run_search(const Call& call) {
  const Function f = call.function().at_finite();
  const EmitOptions code_options = emit_options_of(call);
  // A name that cannot be used is refused before the search, not after it.
  emit(Function::parse("x"), code_options);
  SearchOptions options{.property = parse_property(call.text("--for", "permutation")),
                        .score = parse_score(call.text("--score", "bias")),
                        .seed = call.count("--seed"),
                        .top = call.count("--top", SearchOptions().top),
                        .exact = call.has("--exact"),
                        .limits = call.limits()};
  if (call.has("--count")) options.count = call.count("--count");
  if (call.has("--target")) options.target = target_score(call.text("--target"));
  const Ranking ranking = search(f, options);
  call.json() ? print_json(ranking_json(f, options, ranking, code_options))
              : print_ranking(call, f, options, ranking, code_options);
  return status::answered;
}

const Command search_command({"search", 71, "The values of the parameters that mix best",
                              "tfun search --pattern xorr,mul,xorr,mul,xorr -w 16", search_options,
                              run_search});

}  // namespace
}  // namespace tfun::cli
