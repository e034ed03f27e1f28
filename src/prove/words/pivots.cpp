#include "prove/words/pivots.h"

#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <random>

#include "core/evaluator.h"
#include "prove/sat/miter.h"

namespace tfun::prove::words {
namespace {

/// Enough for a shift count of any machine word.
constexpr Width most_fixed_bits = 7;
/// No one miter may use up more of the time that is left.
constexpr double share_of_a_miter = 0.25;

/// The inputs are numbered as one word, the first input lowest. A case fixes its top bits.
class PivotSearch {
 public:
  PivotSearch(const Program& program, Width bits, const Budget& budget)
      : program_(program),
        bits_(bits),
        input_bits_(program.inputs.size() * program.width),
        budget_(budget),
        f_(program, odd_parameters(program)) {}

  /// Recurses at most most_fixed_bits deep.
  bool proves(Width fixed, std::uint64_t top) {
    if (fixed + program_.outputs.size() * bits_ > input_bits_) return false;
    const std::vector<Integer> columns = jacobian(fixed, top);
    const std::vector<std::size_t> lowest = pivots(columns, false);
    const std::vector<std::size_t> highest = pivots(columns, true);
    if (is_bijective_in(lowest, fixed, top) ||
        (highest != lowest && is_bijective_in(highest, fixed, top))) {
      ++cases_;
      return true;
    }
    return fixed < most_fixed_bits && proves(fixed + 1, 2 * top) && proves(fixed + 1, 2 * top + 1);
  }

  [[nodiscard]] std::size_t cases() const { return cases_; }

 private:
  static Assignment odd_parameters(const Program& program) {
    Assignment values;
    for (const Parameter& parameter : program.parameters) values[parameter.name] = 1;
    return values;
  }

  Integer output_at(const std::vector<Integer>& point) {
    budget_.enforce("the search for pivots");
    Integer all;
    for (const Integer& word : f_.words(point)) all = all << bits_ | low_bits(word, bits_);
    return all;
  }

  /// For each free input bit, the output bits that flip with it at a random point.
  std::vector<Integer> jacobian(Width fixed, std::uint64_t top) {
    const std::size_t free = input_bits_ - fixed;
    std::vector<Integer> point(program_.inputs.size());
    const auto flip = [&](std::size_t i) {
      mpz_combit(point[i / program_.width].get_mpz_t(), i % program_.width);
    };
    for (std::size_t i = 0; i < input_bits_; ++i) {
      if (((i < free ? random_() : top >> (i - free)) & 1) != 0) flip(i);
    }
    const Integer base = output_at(point);
    std::vector<Integer> columns;
    for (std::size_t i = 0; i < free; ++i) {
      flip(i);
      columns.emplace_back(output_at(point) ^ base);
      flip(i);
    }
    return columns;
  }

  /// The first columns, from one end, that are independent of those before them.
  [[nodiscard]] std::vector<std::size_t> pivots(const std::vector<Integer>& columns,
                                                bool from_top) const {
    std::map<Width, Integer> basis;
    std::vector<std::size_t> chosen;
    for (std::size_t k = 0; k < columns.size(); ++k) {
      budget_.enforce("the search for pivots");
      const std::size_t i = from_top ? columns.size() - 1 - k : k;
      Integer rest = columns[i];
      while (rest != 0 && basis.contains(bit_length(rest))) rest ^= basis[bit_length(rest)];
      if (rest == 0) continue;
      basis[bit_length(rest)] = rest;
      chosen.push_back(i);
    }
    std::sort(chosen.begin(), chosen.end());
    return chosen;
  }

  bool is_bijective_in(const std::vector<std::size_t>& chosen, Width fixed, std::uint64_t top) try {
    if (chosen.size() != program_.outputs.size() * bits_) return false;
    sat::Circuit circuit(budget_.slice(budget_.seconds_left() * share_of_a_miter));
    sat::Blasted words = sat::blast(circuit, program_);
    for (sat::Wires& output : words.outputs) output.resize(bits_);
    const sat::Wires inputs = sat::joined(words.inputs);
    const auto in_this_case = [&](sat::Wire variable) {
      const auto k = std::find(inputs.end() - fixed, inputs.end(), variable) - inputs.end() + fixed;
      return sat::Change{k == fixed ? variable : sat::Circuit::constant((top >> k & 1) != 0)};
    };
    sat::Wires outputs;
    for (const sat::Change& change : circuit.vary(sat::joined(words.outputs), 1, in_this_case)) {
      outputs.push_back(change.base);
    }
    sat::Wires moving;
    for (const std::size_t i : chosen) moving.push_back(inputs[i]);
    return !sat::find_collision(circuit, moving, outputs);
  } catch (const OutOfBudget&) {
    return false;
  }

  const Program& program_;
  Width bits_;
  std::size_t input_bits_;
  const Budget& budget_;
  Evaluator f_;
  std::mt19937_64 random_;
  std::size_t cases_ = 0;
};

}  // namespace

Finding balanced_by_pivots(const Program& program, Width bits, const Budget& budget) try {
  const double input_bits = static_cast<double>(program.inputs.size()) * program.width;
  if (input_bits * static_cast<double>(program.outputs.size()) * bits / 8 >
      static_cast<double>(budget.memory()) / 2) {
    return {.reason = "the Jacobian is too large for --memory"};
  }
  PivotSearch search(program, bits, budget);
  if (!search.proves(0, 0))
    return {.reason = "no set of input bits was found to decide the output"};
  const std::string cases =
      search.cases() == 1 ? ""
                          : fmt::format("in each of {} cases of the top bits, ", search.cases());
  return {.verdict = Verdict::yes,
          .method = "sat",
          .explanation = {fmt::format("{}it is a bijection of {} input bits, whatever the rest are",
                                      cases, program.outputs.size() * bits)}};
} catch (const OutOfBudget& error) {
  return {.reason = error.what()};
}

}  // namespace tfun::prove::words
