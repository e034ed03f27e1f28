#include <fmt/core.h>

#include "harness.h"
#include "support/corpus.h"
#include "support/process.h"

namespace tfun::bench {
namespace {

void compare_corpus_processes() {
  double worst = 0;
  double total = 0;
  int count = 0;
  std::string slowest;
  for (const nlohmann::json& entry : test::corpus_entries()) {
    const std::vector<std::string> arguments = test::corpus_arguments("check", entry);
    const std::string answer = test::run_tfun(arguments).out;
    if (answer.find("\"sweep\"") != std::string::npos ||
        answer.find("\"sat\"") != std::string::npos)
      continue;
    const double time = command_seconds(arguments);
    if (time > worst) slowest = entry["name"];
    worst = std::max(worst, time);
    total += time;
    ++count;
  }
  const double empty = empty_program_seconds();
  report(fmt::format("`check`, whole process, {} corpus entries", count),
         fmt::format("mean {}, worst {} ({}); an empty C++ program {}", show_seconds(total / count),
                     show_seconds(worst), slowest, show_seconds(empty)),
         "at most 5 ms more", worst - empty <= 5e-3);
}

void compare_solve_processes() {
  double worst = 0;
  for (const char* family : {"a*x + c", "x + (x*x | C)", "a*x*x + b*x + c", "a*x + b*x*x + c*x*x*x",
                             "x ^ (x*k)", "x ^ k"}) {
    for (const char* property : {"permutation", "single-cycle"}) {
      worst = std::max(worst, command_seconds({"solve", family, "--for", property, "-w", "64"}));
    }
  }
  report("`solve`, whole process, six published families at 64 bits",
         "worst " + show_seconds(worst), "under 1 s", worst < 1);
}

const Comparison corpus_processes("check-process", compare_corpus_processes);
const Comparison solve_processes("solve", compare_solve_processes);

}  // namespace
}  // namespace tfun::bench
