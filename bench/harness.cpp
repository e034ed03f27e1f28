#include "harness.h"

#include <benchmark/benchmark.h>
#include <fmt/core.h>

#include <algorithm>
#include <cstdio>
#include <exception>
#include <limits>
#include <map>
#include <stdexcept>

#include "support/paths.h"
#include "support/process.h"

namespace tfun::bench {
namespace {

std::map<std::string_view, void (*)()>& comparisons() {
  static std::map<std::string_view, void (*)()> all;
  return all;
}

class BestTime final : public benchmark::BenchmarkReporter {
 public:
  bool ReportContext(const Context& /*context*/) override { return true; }
  void ReportRuns(const std::vector<Run>& runs) override {
    for (const Run& run : runs) {
      if (run.run_type != Run::RT_Iteration) continue;
      best = std::min(best, run.real_accumulated_time / static_cast<double>(run.iterations));
    }
  }

  double best = std::numeric_limits<double>::infinity();
};

double measure(const std::function<void()>& work, bool once) {
  // NOLINTNEXTLINE(clang-analyzer-cplusplus.NewDeleteLeaks): the library owns it.
  auto* entry = benchmark::RegisterBenchmark("work", [&](benchmark::State& state) {
    while (state.KeepRunning()) work();
  });
  entry->UseRealTime();
  once ? entry->Iterations(1) : entry->MinTime(0.1)->Repetitions(3);
  BestTime reporter;
  benchmark::RunSpecifiedBenchmarks(&reporter, ".");
  benchmark::ClearRegisteredBenchmarks();
  return reporter.best;
}

double process_seconds(const std::vector<std::string>& command) {
  return seconds([&] {
    const test::Outcome outcome = test::run(command);
    if (outcome.status != 0) throw std::runtime_error(command[0] + " failed: " + outcome.err);
  });
}

}  // namespace

Comparison::Comparison(std::string_view name, void (*run)()) noexcept { comparisons()[name] = run; }

double seconds(const std::function<void()>& work) { return measure(work, false); }
double seconds_once(const std::function<void()>& work) { return measure(work, true); }

double command_seconds(const std::vector<std::string>& arguments) {
  std::vector<std::string> command{test::tfun_command()};
  command.insert(command.end(), arguments.begin(), arguments.end());
  return process_seconds(command);
}

double empty_program_seconds() { return process_seconds({test::binary_dir() / "empty_program"}); }

std::string show_seconds(double time) {
  if (time < 1e-6) return fmt::format("{:.3g} ns", time * 1e9);
  if (time < 1e-3) return fmt::format("{:.3g} µs", time * 1e6);
  return time < 1 ? fmt::format("{:.3g} ms", time * 1e3) : fmt::format("{:.4g} s", time);
}

void report(std::string_view work, std::string_view measured, std::string_view target, bool met) {
  fmt::print("| {} | {} | {} | {} |\n", work, measured, target, met ? "met" : "MISSED");
  static_cast<void>(std::fflush(stdout));
}

void report_ratio(std::string_view work, double ours, std::string_view peer, double theirs,
                  double least_ratio) {
  const double ratio = theirs / ours;
  report(work,
         fmt::format("{}; {} {}: **{:.{}f}×**", show_seconds(ours), peer, show_seconds(theirs),
                     ratio, ratio < 100 ? 2 : 0),
         fmt::format("{:g}×", least_ratio), ratio >= least_ratio);
}

}  // namespace tfun::bench

int main(int argc, char** argv) try {
  const std::vector<std::string_view> wanted(argv + 1, argv + argc);
  fmt::print("| work | measured | target | |\n|---|---|---|---|\n");
  for (const auto& entry : tfun::bench::comparisons()) {
    const auto in_name = [&](std::string_view word) {
      return entry.first.find(word) != std::string_view::npos;
    };
    if (wanted.empty() || std::any_of(wanted.begin(), wanted.end(), in_name)) entry.second();
  }
  return 0;
} catch (const std::exception& error) {
  static_cast<void>(std::fprintf(stderr, "bench: %s\n", error.what()));
  return 1;
}
