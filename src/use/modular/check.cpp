// By the Chinese remainder theorem, a compatible function mod M is one function for each prime
// power of M, acting side by side. It is a permutation iff each is. Their sizes have no common
// factor, so it is a single cycle iff each is, too. For a x + c the conditions are Hull and
// Dobell's, which need no factoring. A function that is not compatible does not split, and is
// enumerated.
#include "use/modular/check.h"

#include <fmt/core.h>

#include <algorithm>
#include <deque>

#include "core/factor.h"
#include "use/jump/affine.h"
#include "use/modular/prime_power.h"

namespace tfun {
namespace modular {
namespace {

/// Factoring gets so long before the verdicts that do without it are given.
constexpr double seconds_to_factor = 2;

class Checker {
 public:
  Checker(const Program& program, const CheckOptions& options, const Budget& budget)
      : program_(program),
        options_(options),
        budget_(budget),
        modulus_(program.prime != 0 && program.width == all_widths ? 0 : modulus_of(program)) {}

  Report run() {
    if (!program_.parameters.empty()) {
      leave_unknown(fmt::format("modulo a number, parameters need values: give --let {}=VALUE",
                                program_.parameters[0].name));
    } else if (program_.inputs.size() != 1 || program_.outputs.size() != 1) {
      several_words();
    } else if (const auto map = program_.modulus != 0 ? affine() : std::nullopt) {
      hull_dobell(*map);
    } else {
      by_prime_powers();
    }
    add_longest_cycle();
    return report_;
  }

 private:
  [[nodiscard]] bool wants(Property property) const {
    return options_.only.value_or(property) >= property;
  }
  [[nodiscard]] std::optional<seek::AffineMap> affine() const {
    return modulus_ == 0 ? std::nullopt : seek::modular_affine_map(program_, modulus_);
  }
  [[nodiscard]] Witness collision(std::vector<Integer> x, std::vector<Integer> y) const {
    return {.width = program_.width, .x = std::move(x), .y = std::move(y), .modulus = modulus_};
  }
  [[nodiscard]] Witness cycle(std::vector<Integer> x, const Integer& period) const {
    return {.kind = Witness::Kind::cycle,
            .width = program_.width,
            .x = std::move(x),
            .period = period,
            .modulus = modulus_};
  }

  void leave_unknown(const std::string& reason) {
    for (Finding* finding : {&report_.t_function, &report_.permutation, &report_.single_cycle}) {
      if (finding->verdict == Verdict::unknown && finding->reason.empty()) finding->reason = reason;
    }
  }

  void note_integer_polynomial() {
    const Integer& base = program_.prime != 0 ? program_.prime : modulus_;
    if (degree_bound(program_) && !Evaluator(program_, base).has_fractions()) {
      report_.t_function = {.verdict = Verdict::yes, .method = "syntax"};
    }
  }

  void several_words() {
    note_integer_polynomial();
    if (program_.inputs.size() == program_.outputs.size()) enumerate();
    leave_unknown("modulo a number, this is decided for fewer kinds of function of several words");
  }

  void hull_dobell(const seek::AffineMap& map) {
    const Integer& a = map.multiplier();
    report_.t_function = {.verdict = Verdict::yes, .method = "syntax"};
    report_.permutation = {.verdict = Verdict::yes, .method = "gcd"};
    if (!map.is_permutation()) {
      report_.permutation.verdict = Verdict::no;
      report_.permutation.witness =
          collision({0}, {a == 0 ? Integer(1) : modulus_ / gcd(a, modulus_)});
      report_.single_cycle = no_cycle_without(report_.permutation);
      return;
    }
    Finding& finding = report_.single_cycle = {.verdict = Verdict::yes, .method = "Hull-Dobell"};
    const auto require = [&](bool holds, std::string_view condition) {
      finding.explanation.push_back(fmt::format("{}: {}", condition, holds ? "yes" : "no"));
      if (!holds) finding.verdict = Verdict::no;
    };
    require(gcd(map.increment(), modulus_) == 1, "the increment is prime to the modulus");
    require(shares_every_prime(a - 1, modulus_), "the multiplier is 1 modulo each of its primes");
    if (modulus_ % 4 == 0) require(a % 4 == 1, "the multiplier is 1 modulo 4");
    if (finding.refuted() && map.increment() == 0) finding.witness = cycle({0}, 1);
  }

  /// Mod a prime power the periods of a x + c divide one another, and 0 or 1 has the longest.
  void add_longest_cycle() {
    Finding& finding = report_.single_cycle;
    const std::optional<seek::AffineMap> map = finding.refuted() ? affine() : std::nullopt;
    if (!map || !map->is_permutation()) return;
    try {
      const Budget budget = budget_.slice(seconds_to_factor);
      seek::AffineMethod method(*map);
      const Integer period = method.period({0}, budget);
      if (!finding.witness) finding.witness = cycle({0}, period);
      finding.longest_cycle = lcm(period, method.period({1}, budget));
    } catch (const OutOfBudget& error) {
      finding.explanation.push_back(fmt::format("for the longest cycle, {}", error.what()));
    }
  }

  void by_prime_powers() {
    Factors factors{{program_.prime, program_.width}};
    try {
      if (program_.prime == 0) factors = factor(modulus_, budget_.slice(seconds_to_factor));
    } catch (const OutOfBudget& error) {
      note_integer_polynomial();
      try_small_inputs();
      return leave_unknown(error.what());
    }
    std::deque<PrimePower> parts;
    for (const auto& [prime, digits] : factors)
      parts.emplace_back(program_, prime, digits, budget_);

    report_.t_function =
        of_all(parts.size(), [&](std::size_t i) { return parts[i].compatible(modulus_); });
    if (!report_.t_function.proved()) return enumerate();
    if (!wants(Property::permutation)) return;
    std::vector<Finding> bijective;
    report_.permutation = of_all(
        parts.size(), [&](std::size_t i) { return bijective.emplace_back(parts[i].bijective()); });
    if (program_.prime == 0 && report_.permutation.refuted()) {
      widen_collision();
      report_.single_cycle = no_cycle_without(report_.permutation);
    } else if (wants(Property::single_cycle)) {
      report_.single_cycle =
          of_all(parts.size(), [&](std::size_t i) { return parts[i].transitive(bijective[i]); });
    }
  }

  /// The first part's `no`, else an `unknown`, else `yes`, with the reasoning of all that were
  /// asked.
  Finding of_all(std::size_t parts, const std::function<Finding(std::size_t)>& ask) const {
    Finding result = ask(0);
    for (std::size_t i = 1; i < parts && !result.refuted(); ++i) {
      Finding next = ask(i);
      std::vector<std::string> steps = result.explanation;
      steps.insert(steps.end(), next.explanation.begin(), next.explanation.end());
      if (!next.proved() || (result.proved() && result.method == "syntax"))
        result = std::move(next);
      result.explanation = std::move(steps);
    }
    if (program_.prime == 0) {
      result.holds_up_to.reset();
      if (result.witness) result.witness->width = 0;
    }
    return result;
  }

  /// Both inputs become 0 mod the other prime powers.
  void widen_collision() {
    Witness& witness = report_.permutation.witness.value();
    const Integer others = modulus_ / witness.modulus;
    if (gcd(others, witness.modulus) != 1) return;
    const Integer one = others * inverse(others, witness.modulus);
    witness = collision({witness.x[0] * one % modulus_}, {witness.y[0] * one % modulus_});
  }

  /// Squares and products with x are refuted so, whatever the modulus.
  void try_small_inputs() {
    Evaluator f(program_, modulus_);
    std::map<Integer, Integer> input_of;
    for (const int small : {0, 1, -1, 2, -2}) {
      const Integer x = reduced(small, modulus_);
      const auto [entry, is_new] = input_of.try_emplace(f(x), x);
      if (!is_new) {
        report_.permutation = {.verdict = Verdict::no,
                               .method = "residues",
                               .witness = collision({entry->second}, {x})};
        report_.single_cycle = no_cycle_without(report_.permutation);
        return;
      }
      if (entry->first == x) {
        report_.single_cycle = {
            .verdict = Verdict::no, .method = "residues", .witness = cycle({x}, 1)};
      }
    }
  }

  /// The words of a state are the digits of its number.
  [[nodiscard]] std::vector<Integer> state_numbered(Integer number) const {
    std::vector<Integer> words;
    for (; words.size() < program_.inputs.size(); number /= modulus_) {
      words.emplace_back(number % modulus_);
    }
    return words;
  }

  void enumerate() try {
    if (modulus_ == 0) {
      return leave_unknown("for this function each width is a question of its own: give -w");
    }
    if (!wants(Property::permutation)) return;
    Evaluator evaluator(program_, modulus_);
    const Map f = [&](const Integer& x) {
      const std::vector<Integer> words = evaluator.words(state_numbered(x));
      Integer number;
      for (auto word = words.rbegin(); word != words.rend(); ++word)
        number = number * modulus_ + *word;
      return number;
    };
    const Integer size = power(modulus_, static_cast<Width>(program_.inputs.size()));
    Finding found{.verdict = Verdict::yes, .method = "enumeration"};
    if (const std::optional<Collision> pair = find_collision(f, size, budget_)) {
      found.verdict = Verdict::no;
      found.witness = collision(state_numbered(pair->x), state_numbered(pair->y));
      report_.permutation = found;
      report_.single_cycle = no_cycle_without(report_.permutation);
      return;
    }
    report_.permutation = found;
    if (!wants(Property::single_cycle)) return;
    const Integer period = return_time(f, 0, size, budget_).value();
    if (period != size) {
      found.verdict = Verdict::no;
      found.witness = cycle(state_numbered(0), period);
    }
    report_.single_cycle = found;
  } catch (const OutOfBudget& error) {
    leave_unknown(error.what());
  }

  const Program& program_;
  const CheckOptions& options_;
  const Budget& budget_;
  /// 0 for every power of the prime.
  Integer modulus_;
  Report report_;
};

bool holds(const Program& program, const Witness& witness) {
  Evaluator f(program, witness.modulus);
  if (witness.kind == Witness::Kind::collision) {
    return witness.x != witness.y && f.words(witness.x) == f.words(witness.y);
  }
  if (witness.kind == Witness::Kind::dependence) {
    return (witness.x[0] - witness.y[0]) % witness.modulus == 0 &&
           f(witness.x[0]) != f(witness.y[0]);
  }
  // A long cycle was found by walking or jumping round it.
  constexpr unsigned long longest_walked_again = 1 << 16;
  if (witness.period > longest_walked_again) return true;
  std::vector<Integer> state = witness.x;
  for (unsigned long i = 0; i < witness.period; ++i) state = f.words(state);
  return state == witness.x;
}

}  // namespace
}  // namespace modular

Report check_modular(const Function& function, const CheckOptions& options, const Budget& budget) {
  if (options.method != Method::automatic) {
    throw InputError("--method chooses among the methods for binary words; leave it out here");
  }
  Report report = modular::Checker(function.written(), options, budget).run();
  for (const Property property :
       {Property::t_function, Property::permutation, Property::single_cycle}) {
    Finding& finding = report[property];
    if (finding.verdict == Verdict::unknown && finding.reason.empty())
      finding.reason = "it was not asked for";
    if (finding.witness && !modular::holds(function.written(), *finding.witness)) {
      throw std::logic_error("a witness modulo a number does not hold");
    }
    if (options.on_finding) options.on_finding(property, finding);
  }
  return report;
}

}  // namespace tfun
