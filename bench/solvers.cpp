// "Is it a permutation?" for the corpus at 32 and 64 bits, beside SMT solvers that are asked for
// two inputs with one output. tfun and z3 are timed as whole processes, Bitwuzla without the start
// of Python. A solver that gives up is charged its limit, so each total ratio is a lower bound.
#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <nlohmann/json.hpp>
#include <sstream>
#include <stdexcept>

#include "harness.h"
#include "support/paths.h"
#include "support/process.h"
#include "tfun/file.h"

namespace tfun::bench::solvers {
namespace {

constexpr int limit_seconds = 10;

struct Case {
  std::string name;
  bool is_permutation;
  std::string miter;
  double seconds;
};

struct Attempt {
  std::string answer;
  double seconds = 0;
};

Case measured_case(const nlohmann::json& entry) {
  const auto command = [&](std::vector<std::string> words) {
    for (const auto& flag : entry["flags"]) words.push_back(flag);
    words.push_back(entry["text"]);
    return words;
  };
  const test::Outcome emitted = test::run_tfun(command({"emit", "--to", "smt"}));
  if (emitted.status != 0) throw std::runtime_error("emit failed: " + emitted.err);
  const std::string miter = fmt::format(
      "(set-logic QF_BV)\n{0}\n(declare-const a (_ BitVec {1}))\n(declare-const b (_ BitVec {1}))\n"
      "(assert (distinct a b))\n(assert (= (f a) (f b)))\n",
      emitted.out, entry["width"].get<int>());
  const std::string name = entry["name"];
  const bool is_permutation = entry["permutation"] == "yes";
  const std::vector<std::string> check = command({"check", "--require", "permutation"});
  return {name, is_permutation, miter, seconds([&] {
            if (test::run_tfun(check).status != (is_permutation ? 0 : 1)) {
              throw std::runtime_error("tfun did not give the known answer for " + name);
            }
          })};
}

std::vector<Case> corpus_cases() {
  std::istringstream lines(read_file(test::source_dir() / "tests/data/functions.jsonl"));
  std::vector<Case> cases;
  for (std::string line; std::getline(lines, line);) {
    const auto entry = nlohmann::json::parse(line);
    if (entry["width"] == 32 || entry["width"] == 64) cases.push_back(measured_case(entry));
  }
  return cases;
}

std::string python() { return test::source_dir() / ".venv/bin/python"; }

Attempt by_z3(const std::string& miter) {
  Attempt attempt;
  attempt.seconds = seconds_once([&] {
    const std::string limit = fmt::format("-T:{}", limit_seconds);
    std::istringstream(test::run({"z3", "-in", limit}, miter + "(check-sat)\n").out) >>
        attempt.answer;
  });
  return attempt;
}

Attempt by_bitwuzla(const std::string& miter) {
  const std::string script = test::source_dir() / "bench/bitwuzla_solve.py";
  Attempt attempt;
  std::istringstream(test::run({python(), script, std::to_string(limit_seconds)}, miter).out) >>
      attempt.answer >> attempt.seconds;
  return attempt;
}

/// Whether the solver reached the known answer, as against giving up.
bool is_answered(const Attempt& attempt, const Case& one, std::string_view peer) {
  if (attempt.answer == "unknown" || attempt.answer == "timeout") return false;
  if (attempt.answer == (one.is_permutation ? "unsat" : "sat")) return true;
  throw std::runtime_error(fmt::format("{} says '{}' of {}", peer, attempt.answer, one.name));
}

void compare(const std::vector<Case>& cases, std::string_view peer, bool is_installed,
             Attempt (*solve)(const std::string&)) {
  const std::string work =
      fmt::format("permutation, {} corpus entries at 32 and 64 bits", cases.size());
  if (!is_installed) return report(work, fmt::format("{} is not installed", peer), "100×", false);
  const double start = empty_program_seconds();
  // Several entries are one function in different languages.
  std::map<std::string, Attempt> attempts;
  double ours = 0;
  double theirs = 0;
  int gave_up = 0;
  const Case* worst = nullptr;
  double worst_share = 0;
  for (const Case& one : cases) {
    const auto [place, is_new] = attempts.try_emplace(one.miter);
    if (is_new) place->second = solve(one.miter);
    const bool answered = is_answered(place->second, one, peer);
    if (!answered) place->second.seconds = limit_seconds;
    gave_up += answered ? 0 : 1;
    ours += one.seconds;
    theirs += place->second.seconds;
    const double share = (one.seconds - start) / place->second.seconds;
    if (worst == nullptr || share > worst_share) {
      worst = &one;
      worst_share = share;
    }
  }
  if (worst == nullptr) throw std::runtime_error("the corpus is empty");
  report_ratio(work, ours, fmt::format("{} (gave up on {})", peer, gave_up), theirs, 100);
  report(fmt::format("the worst of them against {}: {}", peer, worst->name),
         fmt::format("{} beyond an empty program; {} {}",
                     show_seconds(std::max(0.0, worst->seconds - start)), peer,
                     show_seconds(attempts[worst->miter].seconds)),
         "never slower", worst_share <= 1);
}

void against_solvers() {
  const std::vector<Case> cases = corpus_cases();
  compare(cases, "z3", test::is_installed("z3"), by_z3);
  compare(cases, "Bitwuzla", test::run({python(), "-c", "import bitwuzla"}).status == 0,
          by_bitwuzla);
}

const Comparison comparison("solvers", against_solvers);

}  // namespace
}  // namespace tfun::bench::solvers
