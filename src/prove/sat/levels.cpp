// Each level is put to the generic level first, and to the exact circuit only if some value of
// the free carries spoils it. In either, the inputs that are compared share all lower bits, so the
// question that reaches the solver is far smaller than a miter, and is often a constant.
#include "prove/sat/levels.h"

#include <fmt/core.h>

#include <algorithm>
#include <unordered_map>

#include "prove/bit_blaster.h"
#include "prove/descent.h"
#include "prove/sat/generic_level.h"

namespace tfun::prove::sat {
namespace {

/// Up to so many inputs, a level's map is tabulated to see whether it is balanced.
constexpr std::size_t most_tabulated_words = 6;
/// At all widths, how many levels are searched for a fault when no proof covers them all.
constexpr Width levels_without_a_proof = 64;

/// A level's map: variables of one rank, and the wires that they drive.
class LevelMap {
 public:
  LevelMap(Circuit& circuit, Wires inputs, Wires outputs)
      : c_(circuit), inputs_(std::move(inputs)), outputs_(std::move(outputs)) {}

  /// Holds for some value of its own fresh variables wherever the map is not balanced.
  Wire fault() {
    if (inputs_.size() == outputs_.size()) return collision();
    return inputs_.size() <= most_tabulated_words ? wrong_count() : low_rank();
  }

  /// After fault(), from n words to n: the bits in which the colliding inputs differ.
  [[nodiscard]] const Wires& step() const { return step_; }

  /// How the outputs change with input `k`, at a point of fresh variables.
  std::vector<Change> column(Width k) {
    return at(c_.variables(inputs_.size(), 0), constant_word(power_of_two(k), inputs_.size()));
  }

 private:
  /// Higher bits do not matter to a T-function, but its circuit may read them.
  std::vector<Change> at(const Wires& point, const Wires& step) {
    return c_.vary(outputs_, c_.rank(inputs_.front()), [&](Wire variable) {
      const auto k = std::find(inputs_.begin(), inputs_.end(), variable) - inputs_.begin();
      return k == std::ssize(inputs_) ? Change{} : Change{point[k], step[k]};
    });
  }

  Wire collision() {
    const bool one_word = inputs_.size() == 1;
    step_ = one_word ? Wires{always} : c_.variables(inputs_.size(), 0);
    Wire seen = never;
    for (const Change& change : at(one_word ? Wires{never} : inputs_, step_)) {
      seen = c_.bit_or(seen, change.delta);
    }
    return c_.bit_and(c_.any(step_), Circuit::bit_not(seen));
  }

  /// Some value has more or fewer preimages than its share.
  Wire wrong_count() {
    const auto n = static_cast<Width>(inputs_.size());
    const Wires target = c_.variables(outputs_.size(), 0);
    BitBlaster<Circuit> counter(c_, n + 1);
    Wires count = counter.constant(0);
    for (unsigned point = 0; point >> n == 0; ++point) {
      Wires value;
      for (const Change& change : at(constant_word(point, n), Wires(n, never))) {
        value.push_back(change.base);
      }
      Wires hit = counter.constant(0);
      hit[0] = c_.same(value, target);
      count = counter.add(count, hit);
    }
    return Circuit::bit_not(c_.same(count, counter.constant(1U << (n - outputs_.size()))));
  }

  /// A map is balanced iff each sum of its outputs is, and a sum is if it always flips with one
  /// input. So a fault needs a sum that each input, at some point, leaves alone. For an affine map
  /// that is a dependence among the rows of its matrix.
  Wire low_rank() {
    const Wires rows = c_.variables(outputs_.size(), 0);
    Wire fault = c_.any(rows);
    for (Width k = 0; k < inputs_.size(); ++k) {
      const std::vector<Change> entries = column(k);
      Wire flips = never;
      for (std::size_t j = 0; j < rows.size(); ++j) {
        flips = c_.bit_xor(flips, c_.bit_and(rows[j], entries[j].delta));
      }
      fault = c_.bit_and(fault, Circuit::bit_not(flips));
    }
    return fault;
  }

  Circuit& c_;
  Wires inputs_;
  Wires outputs_;
  Wires step_;
};

class GenericProver {
 public:
  GenericProver(const Program& program, const Budget& budget)
      : circuit_(budget),
        solver_(circuit_),
        level_(circuit_, program),
        fault_(LevelMap(circuit_, level_.inputs(), level_.outputs()).fault()) {
    if (!solver_.find(fault_)) fault_ = never;
    level_.focus_on(fault_);
  }

  bool proves(Width level) {
    if (level == 0) return false;
    const Wire question = circuit_.bit_and(fault_, level_.is_level(level));
    const auto known = answers_.find(question);
    if (known != answers_.end()) return known->second;
    return answers_[question] = !solver_.find(question);
  }

  /// A level from which on it proves them all.
  std::optional<Width> proves_all_from() {
    const std::optional<GenericLevel::Repetition> cycle = level_.repetition();
    if (!cycle) return std::nullopt;
    for (Width k = 0; k < cycle->period; ++k) {
      if (!proves(cycle->start + k)) return std::nullopt;
    }
    return cycle->start;
  }

  /// A level by which each kind of level has come up.
  [[nodiscard]] Width horizon() const {
    const std::optional<GenericLevel::Repetition> cycle = level_.repetition();
    return cycle ? cycle->start + cycle->period : 0;
  }

 private:
  Circuit circuit_;
  Solver solver_;
  GenericLevel level_;
  Wire fault_;
  std::unordered_map<Wire, bool> answers_;
};

class ExactProver {
 public:
  ExactProver(Program program, const Budget& budget)
      : program_(std::move(program)),
        circuit_(budget),
        solver_(circuit_),
        words_(blast(circuit_, program_)) {}

  [[nodiscard]] Width width() const { return program_.width; }

  /// Writes a fault into `result`.
  void examine(Width level, LevelMaps& result) {
    LevelMap map(circuit_, slice(words_.inputs, level), slice(words_.outputs, level));
    const std::optional<Model> model = solver_.find_small(map.fault());
    if (!model) return;
    result.faulty = true;
    result.parameters = model->parameters(program_, words_);
    result.x = result.y = model->numbers(words_.inputs);
    for (std::size_t k = 0; k < map.step().size(); ++k) {
      if (model->holds(map.step()[k])) result.y[k] ^= power_of_two(level);
    }
  }

 private:
  Program program_;
  Circuit circuit_;
  Solver solver_;
  Blasted words_;
};

void climb(const Program& program, const Budget& budget, LevelMaps& result) {
  std::optional<GenericProver> generic;
  if (GenericLevel::describes(program)) generic.emplace(program, budget);
  const std::optional<Width> rest = generic ? generic->proves_all_from() : std::nullopt;
  const bool unbounded = program.width == all_widths;
  const Width top = unbounded ? every_level : program.width;
  Width end = std::min(top, rest.value_or(top));
  if (end == every_level) end = std::max(levels_without_a_proof, generic ? generic->horizon() : 0);

  std::optional<ExactProver> exact;
  for (; result.proved < end; ++result.proved) {
    const Width level = result.proved;
    budget.enforce("the proof level by level");
    if (generic && generic->proves(level)) continue;
    if (!exact || exact->width() <= level) exact.emplace(wide_enough(program, level), budget);
    ++result.exact_levels;
    exact->examine(level, result);
    if (result.faulty) return;
  }
  if (rest) {
    result.proved = top;
  } else if (unbounded) {
    result.reason = "each level needs a proof of its own; -w asks for one width";
  }
}

}  // namespace

Program wide_enough(const Program& program, Width level) {
  if (!program.is_t_by_syntax()) return program;
  const Width wanted = level + level / 2 + 4;
  return program.at(program.width == all_widths ? wanted : std::min(wanted, program.width));
}

std::vector<std::string> level_matrix(const Program& program, const Budget& budget) {
  Circuit circuit(budget);
  const GenericLevel level(circuit, program);
  LevelMap map(circuit, level.inputs(), level.outputs());
  std::vector<std::string> rows(level.outputs().size());
  for (Width k = 0; k < level.inputs().size(); ++k) {
    const std::vector<Change> column = map.column(k);
    for (std::size_t j = 0; j < rows.size(); ++j) {
      rows[j] += column[j].delta == never ? '0' : column[j].delta == always ? '1' : '*';
    }
  }
  return rows;
}

LevelMaps check_level_maps(const Program& program, Width from, const Budget& budget) {
  LevelMaps result{.proved = from};
  try {
    climb(program, budget, result);
  } catch (const OutOfBudget& error) {
    result.reason = fmt::format("at bit {}, {}", result.proved, error.what());
  }
  return result;
}

}  // namespace tfun::prove::sat

namespace tfun::prove {

Levels bijective_by_sat(const Program& program, Width from, const Budget& budget) {
  sat::LevelMaps maps = sat::check_level_maps(program, from, budget);
  return {.proved = maps.proved,
          .refuted = maps.faulty,
          .x = maps.faulty ? maps.x.front() : 0,
          .parameters = std::move(maps.parameters),
          .reason = std::move(maps.reason)};
}

}  // namespace tfun::prove
