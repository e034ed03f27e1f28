// Clauses that the set implies are gathered, simplest first, until they meet in it: what it says of
// each parameter alone, then linear congruences between parameters, then whatever is left in the
// shortest form that fits. Those that the others make needless are dropped at the end.
#include "prove/conditions/statement.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "prove/conditions/clauses.h"

namespace tfun::prove::conditions {
namespace {

constexpr double most_congruences = 70'000;

/// The vectors with entries in a range at `places`, at least two of them not 0, lightest first.
std::vector<std::vector<int>> small_factors(const std::vector<std::size_t>& places,
                                            std::size_t size, int least, int greatest) {
  std::vector<std::vector<int>> all;
  std::vector<int> factors(size);
  for (const std::size_t k : places) factors[k] = least;
  for (bool more = true; more;) {
    const auto used = std::count_if(factors.begin(), factors.end(), [](int f) { return f != 0; });
    if (used >= 2 && *std::max_element(factors.begin(), factors.end()) > 0) all.push_back(factors);
    more = std::any_of(places.begin(), places.end(), [&](std::size_t k) {
      factors[k] = factors[k] == greatest ? least : factors[k] + 1;
      return factors[k] != least;
    });
  }
  const auto weight = [](const std::vector<int>& v) {
    return std::accumulate(v.begin(), v.end(), 0, [](int sum, int f) { return sum + std::abs(f); });
  };
  std::stable_sort(all.begin(), all.end(),
                   [&](const auto& a, const auto& b) { return weight(a) < weight(b); });
  return all;
}

class StatementMaker {
 public:
  StatementMaker(const Space& space, const Bdd& set)
      : space_(space), set_(set), writer_(space), diagram_(space, set) {}

  std::optional<Statement> make() {
    for (std::size_t k = 0; k < space_.parameter_count(); ++k) {
      if (diagram_.reach(k) != 0) involved_.push_back(k);
    }
    for (const std::size_t k : involved_) describe_alone(k);
    if (so_far_ != set_) find_congruences();
    if (so_far_ != set_) describe_rest();
    if (so_far_ != set_) return std::nullopt;
    drop_needless();
    Statement text = clauses_.front().text;
    for (const Clause& clause : std::span(clauses_).subspan(1)) {
      text = {text.python + " and " + clause.text.python, text.c + " && " + clause.text.c};
    }
    return text;
  }

 private:
  void offer(const Clause& clause) {
    if (!(set_ & ~clause.set).is_false() || (so_far_ & clause.set) == so_far_) return;
    clauses_.push_back(clause);
    so_far_ = so_far_ & clause.set;
  }

  /// The bits that are the same throughout a set, and the set without them.
  [[nodiscard]] std::pair<std::vector<Literal>, Bdd> split_fixed_bits(Bdd set) const {
    std::vector<Literal> literals;
    for (const int variable : writer_.support(set)) {
      for (const bool value : {false, true}) {
        if (!set.given(variable, !value).is_false()) continue;
        literals.push_back({variable, value});
        set = set.given(variable, value);
        break;
      }
    }
    return {literals, set};
  }

  static std::optional<Clause> shortest(std::initializer_list<std::optional<Clause>> candidates) {
    std::optional<Clause> best;
    for (const std::optional<Clause>& clause : candidates) {
      if (clause && (!best || clause->text.python.size() < best->text.python.size())) best = clause;
    }
    return best;
  }

  void describe_alone(std::size_t parameter) {
    Bdd alone = set_;
    for (const std::size_t k : involved_) {
      if (k != parameter) alone = alone.for_some(space_.variables(k, diagram_.reach(k)));
    }
    if (alone.is_true()) return;
    const auto [literals, rest] = split_fixed_bits(alone);
    if (rest.is_true()) {
      // Among the three low bits, the residues read better than a mask with a gap.
      const Clause fixed = writer_.fixed_bits(literals);
      const bool is_residue = literals.size() == space_.level_of(literals.back().variable) + 1;
      const auto list = is_residue || space_.level_of(literals.back().variable) > 2
                            ? std::nullopt
                            : writer_.listed(alone);
      return offer(list ? *list : fixed);
    }
    if (const auto clause =
            shortest({writer_.cases(alone), writer_.listed(alone), writer_.interval(alone)})) {
      offer(*clause);
    } else if (!literals.empty()) {
      offer(writer_.fixed_bits(literals));
    }
  }

  void find_congruences() {
    std::mt19937_64 random(involved_.size());
    std::vector<ParameterSet::Tuple> samples(24);
    for (ParameterSet::Tuple& tuple : samples) tuple = diagram_.sample(random);
    Width reach = 0;
    for (const std::size_t k : involved_) reach = std::max(reach, diagram_.reach(k));
    for (Width bits = 1; bits <= reach && so_far_ != set_;
         bits = bits < 4 ? bits + 1 : std::max(bits + 1, reach)) {
      const int greatest = bits <= 4 ? 1 << (bits - 1) : 1;
      const int least = bits <= 4 ? 1 - greatest : -1;
      if (std::pow(greatest - least + 1, involved_.size()) > most_congruences) continue;
      for (const std::vector<int>& factors :
           small_factors(involved_, space_.parameter_count(), least, greatest)) {
        const auto value_at = [&](const ParameterSet::Tuple& tuple) {
          return low_bits(
              std::inner_product(factors.begin(), factors.end(), tuple.begin(), Integer(0)), bits);
        };
        const Integer value = value_at(samples.front());
        // The negated congruence comes too, with the smaller right side.
        const bool has_mirror = *std::min_element(factors.begin(), factors.end()) < 0;
        if (has_mirror && 2 * value > power_of_two(bits)) continue;
        const auto agrees = [&](const ParameterSet::Tuple& tuple) {
          return value_at(tuple) == value;
        };
        if (std::all_of(samples.begin(), samples.end(), agrees))
          offer(writer_.congruence(factors, bits, value));
        if (so_far_ == set_) return;
      }
    }
  }

  void describe_rest() {
    // The fixed bits are in the clauses already, and so may be any other bit that is not needed.
    Bdd rest = split_fixed_bits(set_).second;
    for (const int variable : writer_.support(rest)) {
      const Bdd without = rest.for_some(Bdd::variable(variable));
      if ((without & so_far_) == set_) rest = without;
    }
    if (const auto clause =
            shortest({writer_.listed(rest), writer_.bit_polynomial(rest), writer_.cases(rest)}))
      offer(*clause);
  }

  void drop_needless() {
    for (std::size_t k = clauses_.size(); k-- > 0;) {
      Bdd others = Bdd::constant(true);
      for (std::size_t j = 0; j < clauses_.size(); ++j) {
        if (j != k) others = others & clauses_[j].set;
      }
      if (others == set_) clauses_.erase(clauses_.begin() + static_cast<std::ptrdiff_t>(k));
    }
  }

  const Space& space_;
  Bdd set_;
  ClauseWriter writer_;
  ParameterSet diagram_;
  std::vector<std::size_t> involved_;
  std::vector<Clause> clauses_;
  Bdd so_far_ = Bdd::constant(true);
};

}  // namespace

std::optional<Statement> state(const Space& space, const Bdd& set) {
  if (set.is_true()) return Statement{"True", "1"};
  if (set.is_false()) return Statement{"False", "0"};
  try {
    return StatementMaker(space, set).make();
  } catch (const OutOfBudget&) {
    return std::nullopt;
  }
}

std::string with_names(const std::string& text, const std::vector<std::string>& names) {
  std::string result;
  std::size_t done = 0;
  for (std::size_t open = 0; (open = text.find(name_mark, done)) != std::string::npos;) {
    result += text.substr(done, open - done) + names.at(std::stoul(text.substr(open + 1, 12)));
    done = text.find(name_mark, open + 1) + 1;
  }
  return result + text.substr(done);
}

}  // namespace tfun::prove::conditions
