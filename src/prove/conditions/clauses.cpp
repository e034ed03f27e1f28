#include "prove/conditions/clauses.h"

#include <fmt/core.h>

#include <algorithm>
#include <bit>
#include <map>
#include <set>

namespace tfun::prove::conditions {
namespace {

constexpr std::size_t most_listed = 32;
constexpr std::size_t most_enumerated_bits = 16;
constexpr std::size_t most_cases = 64;

std::string marked(std::size_t parameter) { return fmt::format("{0}{1}{0}", name_mark, parameter); }

std::string clause_number(const Integer& value) {
  return value <= 1024 ? value.get_str() : to_hex(value);
}

void append_part(std::string& text, std::string_view separator, const std::string& part) {
  if (!text.empty()) text += separator;
  text += part;
}

Statement compared(const Statement& left, std::string_view relation, const Integer& right) {
  const std::string tail = fmt::format(" {} {}", relation, clause_number(right));
  return {left.python + tail, left.c + tail};
}

/// The paths to "yes", unless there are too many.
std::optional<std::vector<std::vector<Literal>>> paths_of(const Bdd& set) {
  std::vector<std::vector<Literal>> paths;
  std::vector<std::pair<Bdd, std::vector<Literal>>> open{{set, {}}};
  while (!open.empty() && paths.size() <= most_cases) {
    auto [node, path] = std::move(open.back());
    open.pop_back();
    if (node.is_true()) paths.push_back(path);
    if (node.is_true() || node.is_false()) continue;
    for (const bool value : {true, false}) {
      open.emplace_back(node.branch(value), path);
      open.back().second.push_back({node.top_variable(), value});
    }
  }
  if (paths.size() > most_cases) return std::nullopt;
  return paths;
}

/// The least or the greatest value of one parameter in a set that is not empty.
Integer extreme_value(const Space& space, Bdd set, std::size_t parameter, Width bits,
                      bool greatest) {
  Integer value;
  for (Width level = bits; level-- > 0;) {
    const int variable = space.variable(parameter, level);
    const bool bit = set.given(variable, greatest).is_false() != greatest;
    if (bit) value |= power_of_two(level);
    set = set.given(variable, bit);
  }
  return value;
}

}  // namespace

std::vector<int> ClauseWriter::support(const Bdd& set) const {
  const ParameterSet diagram(space_, set);
  std::set<int> variables;
  for (const ParameterSet::Branch& branch : std::span(diagram.branches()).subspan(2)) {
    variables.insert(space_.variable(branch.parameter, branch.level));
  }
  return {variables.begin(), variables.end()};
}

Statement ClauseWriter::reduced(const std::string& value, Width bits, bool may_overflow,
                                Width size) const {
  if (bits == size && !may_overflow) return {value, value};
  const std::string modulus =
      bits <= 10 ? power_of_two(bits).get_str() : fmt::format("2**{}", bits);
  return {fmt::format("{} % {}", value, modulus),
          bits >= 64 ? value : fmt::format("{} % {}", value, clause_number(power_of_two(bits)))};
}

Statement ClauseWriter::residue_of(std::size_t parameter, Width bits) const {
  // At a few bits `C % 8` is the same theorem as at every width, and `C` alone would hide that.
  return reduced(marked(parameter), bits, bits <= 4, space_.bits(parameter));
}

Clause ClauseWriter::fixed_bits(const std::vector<Literal>& literals, bool negated) const {
  struct Pattern {
    Integer mask;
    Integer value;
  };
  std::map<std::size_t, Pattern> patterns;
  Clause clause{{}, Bdd::constant(true)};
  for (auto literal = literals.rbegin(); literal != literals.rend(); ++literal) {
    Pattern& pattern = patterns[space_.slot_of(literal->variable)];
    const Integer bit = power_of_two(space_.level_of(literal->variable));
    pattern.mask |= bit;
    if (literal->value) pattern.value |= bit;
    const Bdd variable = Bdd::variable(literal->variable);
    clause.set = clause.set & (literal->value ? variable : ~variable);
  }
  for (const auto& [parameter, pattern] : patterns) {
    const Width bits = bit_length(pattern.mask);
    const std::string masked = fmt::format("({} & {})", marked(parameter), to_hex(pattern.mask));
    const Statement left =
        pattern.mask == mask(bits) ? residue_of(parameter, bits) : Statement{masked, masked};
    const Statement part = compared(left, negated ? "!=" : "==", pattern.value);
    append_part(clause.text.python, negated ? " or " : " and ", part.python);
    append_part(clause.text.c, negated ? " || " : " && ", part.c);
  }
  if (negated) clause.set = ~clause.set;
  if (negated && patterns.size() > 1)
    clause.text = {"(" + clause.text.python + ")", "(" + clause.text.c + ")"};
  return clause;
}

Clause ClauseWriter::congruence(const std::vector<int>& factors, Width bits,
                                const Integer& value) const {
  BddGates gates;
  BddDomain domain(gates, bits);
  BddWord total = domain.constant(0);
  std::string sum;
  for (const int sign : {1, -1}) {
    for (std::size_t k = 0; k < factors.size(); ++k) {
      const int size = sign * factors[k];
      if (size <= 0) continue;
      total = domain.add(
          total, domain.mul(space_.word(k, bits), domain.constant(low_bits(factors[k], bits))));
      if (!sum.empty() || sign < 0) sum += sign < 0 ? " - " : " + ";
      sum += size == 1 ? marked(k) : fmt::format("{}*{}", size, marked(k));
    }
  }
  return {compared(reduced("(" + sum + ")", bits, true, bits), "==", value),
          domain.equal(total, domain.constant(value))[0]};
}

std::optional<Clause> ClauseWriter::listed(const Bdd& set) const {
  const ParameterSet diagram(space_, set);
  std::vector<std::size_t> parameters;
  Width total_bits = 0;
  for (std::size_t k = 0; k < space_.parameter_count(); ++k) {
    if (diagram.reach(k) != 0) parameters.push_back(k);
    total_bits += diagram.reach(k);
  }
  if (total_bits > most_enumerated_bits) return std::nullopt;
  std::array<std::vector<ParameterSet::Tuple>, 2> by_membership;
  ParameterSet::Tuple tuple(space_.parameter_count());
  for (std::uint64_t code = 0; code >> total_bits == 0; ++code) {
    Width shift = total_bits;
    for (const std::size_t k : parameters)
      tuple[k] = code >> (shift -= diagram.reach(k)) & mask64(diagram.reach(k));
    auto& list = by_membership.at(diagram.contains(tuple) ? 1 : 0);
    if (list.size() <= most_listed) list.push_back(tuple);
  }
  const bool negated = by_membership[0].size() < by_membership[1].size();
  const auto& members = by_membership.at(negated ? 0 : 1);
  if (members.size() > most_listed) return std::nullopt;
  const auto grouped = [&](const std::string& text) {
    return parameters.size() > 1 ? "(" + text + ")" : text;
  };
  std::string left;
  for (const std::size_t k : parameters)
    append_part(left, ", ", residue_of(k, diagram.reach(k)).python);
  std::string list;
  std::string any;
  for (const ParameterSet::Tuple& member : members) {
    std::string numbers;
    std::string all;
    for (const std::size_t k : parameters) {
      append_part(numbers, ", ", clause_number(member[k]));
      append_part(all, " && ", compared(residue_of(k, diagram.reach(k)), "==", member[k]).c);
    }
    append_part(list, ", ", grouped(numbers));
    append_part(any, " || ", grouped(all));
  }
  return Clause{{fmt::format("{} {} {{{}}}", grouped(left), negated ? "not in" : "in", list),
                 fmt::format("{}({})", negated ? "!" : "", any)},
                set};
}

std::optional<Clause> ClauseWriter::interval(const Bdd& set) const {
  const std::vector<int> variables = support(set);
  const std::size_t parameter = space_.slot_of(variables.back());
  const Width bits = space_.level_of(variables.back()) + 1;
  const Integer least = extreme_value(space_, set, parameter, bits, false);
  const Integer greatest = extreme_value(space_, set, parameter, bits, true);
  BddGates gates;
  BddDomain domain(gates, bits);
  const BddWord word = space_.word(parameter, bits);
  const Bdd outside = domain.less(word, domain.constant(least))[0] |
                      domain.less(domain.constant(greatest), word)[0];
  if (outside != ~set) return std::nullopt;
  const Statement value = residue_of(parameter, bits);
  const Statement above = compared(value, ">=", least);
  const Statement below = compared(value, "<=", greatest);
  if (least == 0 || greatest == mask(bits)) return Clause{least == 0 ? below : above, set};
  return Clause{{clause_number(least) + " <= " + below.python, above.c + " && " + below.c}, set};
}

std::optional<Clause> ClauseWriter::bit_polynomial(const Bdd& set) const {
  const std::vector<int> variables = support(set);
  if (variables.size() > 64) return std::nullopt;
  // f = f(v = 0) + v * (f(v = 0) + f(v = 1)), for each variable in turn.
  std::vector<std::vector<int>> monomials;
  for (std::vector<std::pair<Bdd, std::vector<int>>> open{{set, {}}}; !open.empty();) {
    auto [rest, monomial] = std::move(open.back());
    open.pop_back();
    if (rest.is_true()) monomials.push_back(monomial);
    if (monomials.size() > most_listed) return std::nullopt;
    if (rest.is_true() || rest.is_false()) continue;
    open.emplace_back(rest.branch(false), monomial);
    monomial.push_back(rest.top_variable());
    open.emplace_back(rest.branch(false) ^ rest.branch(true), monomial);
  }
  std::string sum;
  int wanted = 1;
  for (const std::vector<int>& monomial : monomials) {
    std::string product;
    for (const int variable : monomial) {
      const std::string name = marked(space_.slot_of(variable));
      const Width level = space_.level_of(variable);
      append_part(product, " & ", level == 0 ? name : fmt::format("({} >> {})", name, level));
    }
    if (monomial.empty()) {
      wanted = 0;
    } else {
      append_part(sum, " ^ ", monomial.size() > 1 ? "(" + product + ")" : product);
    }
  }
  const std::string text = fmt::format("({}) % 2 == {}", sum, wanted);
  return Clause{{text, text}, set};
}

std::optional<Clause> ClauseWriter::cases(const Bdd& set) const {
  const auto members = paths_of(set);
  const auto others = paths_of(~set);
  const bool negated = others && (!members || others->size() < members->size());
  if (!members && !others) return std::nullopt;
  const auto& paths = negated ? *others : *members;
  if (paths.size() == 1) return fixed_bits(paths[0], negated);
  Statement text;
  for (const std::vector<Literal>& path : paths) {
    const Statement part = fixed_bits(path).text;
    append_part(text.python, " or ", part.python);
    append_part(text.c, " || ", "(" + part.c + ")");
  }
  return Clause{{fmt::format("{}({})", negated ? "not " : "", text.python),
                 fmt::format("{}({})", negated ? "!" : "", text.c)},
                set};
}

}  // namespace tfun::prove::conditions
