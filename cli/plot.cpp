#include "tfun/plot.h"

#include "output.h"

namespace tfun::cli {
namespace {

std::vector<Option> plot_options() {
  return {function_argument,
          {"-o,--out", "FILE", "The picture's file: FILE.png or FILE.svg", Option::Times::required},
          {"--kind", "KIND", "graph (the default), reversed, orbit, avalanche or latin"},
          {"--seed", "X", "The orbit's first state; 1 by default"},
          {"--count", "N", "Points of a graph, steps of an orbit, or inputs of an avalanche"},
          {"--exact", "", "Count the avalanche over every input"},
          {"--title", "TEXT", "In place of the picture's own title"}};
}

int run_plot(const Call& call) {
  const Function f = call.function();
  PlotOptions options{.kind = parse_plot_kind(call.text("--kind", "graph")),
                      .count = call.count("--count"),
                      .exact = call.has("--exact"),
                      .title = call.text("--title"),
                      .limits = call.limits()};
  const Function drawn = plotted_function(f, options);
  if (call.has("--seed")) options.seed = call.words("--seed", drawn).back();
  plot(drawn, call.text("--out"), options);
  if (call.json()) {
    Json answer = json_header(drawn);
    answer["kind"] = name(options.kind);
    answer["file"] = call.text("--out");
    print_json(answer);
  } else {
    print_reading(drawn, stdout);
  }
  return status::answered;
}

const Command plot_command({"plot", 130,
                            "A picture of the graph, an orbit, the avalanche or a square",
                            "tfun plot 'x + (x*x | 5)' -w 32 --kind orbit -o orbit.png",
                            plot_options, run_plot});

}  // namespace
}  // namespace tfun::cli
