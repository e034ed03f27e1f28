#include "tfun/invert.h"

#include <fmt/core.h>

#include "code_output.h"

namespace tfun::cli {
namespace {

std::vector<Option> invert_options() {
  return {
      function_argument,
      {"Y", "", "Outputs; for a function of several words, one number a word", Option::Times::any},
      {"--limit", "N", "The most preimages of each output; 16 by default"},
      {"--emit", "", "Write the inverse as code"},
      target_option,
      name_option};
}

int emit_inverse(const Call& call) {
  EmitOptions options = emit_options_of(call);
  // `--emit rust` leaves the language where an output would stand.
  const std::vector<std::string> rest = call.texts("Y");
  if (!rest.empty()) {
    if (rest.size() > 1 || call.has("--to") || rest.front().find_first_of("0123456789") == 0) {
      throw InputError("--emit writes the whole inverse, and takes no outputs to invert");
    }
    options.to = parse_target(rest.front());
  }
  const Function f = call.function().at_finite();
  print_code(call, f, options.to, Inverse(f, {.limits = call.limits()}).emit(options));
  return status::answered;
}

std::string output_text(std::span<const Integer> words) {
  std::string text;
  for (const Integer& word : words) text += (text.empty() ? "" : " ") + to_hex(word);
  return text;
}

int run_invert(const Call& call) {
  if (call.has("--emit") || call.has("--to") || call.has("--name")) return emit_inverse(call);
  if (!call.has("Y"))
    throw InputError("give the outputs to invert, or --emit for the inverse as code");
  const Function f = call.function().at_finite();
  const std::vector<Integer> outputs = call.words("Y", f);
  const std::vector<Preimages> answers = invert_each(
      f, outputs, {.limit = call.count("--limit", InvertOptions().limit), .limits = call.limits()});

  std::vector<Integer> values;
  Json groups = Json::array();
  std::vector<std::string> remarks;
  bool any_missing = false;
  for (std::size_t i = 0; i < answers.size(); ++i) {
    const Preimages& answer = answers[i];
    const auto y = std::span(outputs).subspan(i * f.output_count(), f.output_count());
    values.insert(values.end(), answer.values.begin(), answer.values.end());
    groups.push_back(
        {{"of", to_json(y)}, {"values", to_json(answer.values)}, {"complete", answer.complete}});
    const std::size_t count = answer.values.size() / f.inputs().size();
    any_missing = any_missing || count == 0;
    if (count == 1 && answer.complete) continue;
    remarks.push_back(
        count == 0 ? fmt::format("{} has no preimage", output_text(y))
        : answer.complete
            ? fmt::format("{} has {} preimages", output_text(y), count)
            : fmt::format("{} may have more preimages than the {} shown (see --limit)",
                          output_text(y), count));
  }
  if (call.json()) {
    Json answer = json_header(f);
    answer["values"] = to_json(values);
    answer["preimages"] = groups;
    print_json(answer);
  } else {
    print_values(call, f, values);
    static_cast<void>(std::fflush(stdout));
    for (const std::string& remark : remarks) fmt::print(stderr, "{}\n", remark);
  }
  return any_missing ? status::no : status::answered;
}

const Command invert_command({"invert", 30, "Preimages, or the inverse as code",
                              "tfun invert 'x ^= x >> 16; x *= 0x7feb352d' -w 32 0xdeadbeef",
                              invert_options, run_invert});

}  // namespace
}  // namespace tfun::cli
