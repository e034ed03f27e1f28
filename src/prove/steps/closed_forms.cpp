// The steps of which nearly every mixer is made. Their inverses are as short as they are.
//
// If a linear map L has L^(2^k) = 1, its inverse is L * L^2 * L^4 * … * L^(2^(k-1)). That holds for
// x ^= x >> s, for masked shifts in one direction, for swaps of groups of bits, and, at a width
// that is a power of two, for an XOR of an odd number of rotations. Squaring doubles the distances
// and adds no terms, as long as the terms commute.
#include <fmt/core.h>

#include <bit>
#include <cstdlib>

#include "core/simplify.h"
#include "prove/steps/reads.h"
#include "prove/steps/rules.h"
#include "prove/steps/shifts.h"

namespace tfun::prove::steps {
namespace {

/// Longer constants would fill the line.
constexpr Width longest_shown_constant = 128;

/// Each node's value at the input 0.
std::vector<NodeId> values_at_zero(Builder& b, const Program& step) {
  std::vector<NodeId> values(step.nodes.size());
  for (NodeId id = 0; id < values.size(); ++id) {
    values[id] = step.nodes[id].op == Op::input ? b.number(0) : b.copy(step, id, values);
  }
  return values;
}

/// L, L^2, L^4, … up to the last that is not the identity.
std::optional<std::vector<Shifts>> powers_before_identity(Shifts map, Width width) {
  constexpr std::size_t most_terms = 32;
  const Shifts identity = Shifts::keeping(mask(width));
  std::vector<Shifts> powers;
  while (map != identity) {
    if (powers.size() > std::bit_width(width) || map.terms().size() > most_terms) {
      return std::nullopt;
    }
    powers.push_back(map);
    map = map.after(map);
  }
  return powers;
}

/// The product as one map, if that makes a short line; else the factors as they are.
std::vector<Shifts> multiplied_out(std::vector<Shifts> factors) {
  constexpr std::size_t longest_line = 4;
  // The powers of an XOR of rotations end in single rotations.
  for (; factors.size() > 1; factors.pop_back()) {
    Shifts& earlier = factors[factors.size() - 2];
    Shifts both = factors.back().after(earlier);
    if (both.terms().size() > 2) break;
    earlier = std::move(both);
  }
  if (factors.empty()) return factors;
  Shifts product = factors.front();
  for (std::size_t i = 1; i < factors.size(); ++i) {
    product = factors[i].after(product);
    if (product.terms().size() > longest_line) return factors;
  }
  return {product};
}

std::string describe_shifts(const Shifts& map, Width width) {
  const auto& terms = map.terms();
  if (map == Shifts::keeping(mask(width))) return "an XOR with a constant";
  if (terms.size() != 2 || !terms.contains(0) || terms.at(0) != mask(width)) {
    return "an XOR of shifts that is undone by repeating it";
  }
  const int distance = terms.begin()->first + terms.rbegin()->first;
  return fmt::format("an XOR with a shift {} by {}", distance < 0 ? "right" : "left",
                     std::abs(distance));
}

/// The factor of x mod 2^width, if the step is of degree 1 in x.
std::optional<NodeId> slope_of(Builder& b, const Program& step, std::span<const NodeId> at_zero) {
  const std::vector<bool> varying = step.varying();
  std::vector<NodeId> slopes(step.nodes.size(), b.number(0));
  const auto is_all_ones = [&](NodeId id) {
    const Rational* value = step.constant(id);
    return value != nullptr && residue(*value, step.width) == mask(step.width);
  };
  for (NodeId id = 0; id < slopes.size(); ++id) {
    if (!varying[id]) continue;
    const Node& node = step.nodes[id];
    const NodeId first = slopes[node.a];
    if (node.op == Op::input) {
      slopes[id] = b.number(1);
    } else if (node.op == Op::add || node.op == Op::sub) {
      slopes[id] = b.binary(node.op, first, slopes[node.b]);
    } else if (node.op == Op::shl) {
      slopes[id] = b.shl(first, node.index);
    } else if ((node.op == Op::mul || node.op == Op::ratio) && !varying[node.b]) {
      slopes[id] = b.binary(node.op, first, at_zero[node.b]);
    } else if (node.op == Op::mul && !varying[node.a]) {
      slopes[id] = b.mul(at_zero[node.a], slopes[node.b]);
    } else if (node.op == Op::bit_xor && is_all_ones(node.b)) {
      slopes[id] = b.negate(first);
    } else if ((node.op == Op::bit_and && is_all_ones(node.b)) ||
               (node.op == Op::sign_extend && node.bits >= step.width)) {
      slopes[id] = first;
    } else {
      return std::nullopt;
    }
  }
  return slopes[step.outputs.front()];
}

/// The low bit of a value that does not depend on the input, if no parameter can change it.
std::optional<bool> certain_low_bit(const Builder& b, NodeId value, const Budget& budget) {
  if (const Rational* number = b.program().constant(value)) return bit_at(number->get_num(), 0);
  Program alone = b.finish(value);
  alone.inputs.clear();
  const std::optional<BitForms> forms = output_forms(alone, budget);
  if (!forms || bit_at(forms->opaque, 0)) return std::nullopt;
  return bit_at(forms->constant, 0);
}

/// From 3 bits on, x + b is an odd permutation iff b is odd, and a * x iff a is 3 mod 4.
std::optional<bool> multiply_add_sign(Builder& b, NodeId slope, NodeId offset) {
  if (b.program().width < 3) return std::nullopt;
  const Program sign = simplify(b.finish(b.truncate(b.bit_xor(offset, b.shr(slope, 1, 2)), 1)));
  if (ignores_a_parameter_bit(sign)) return false;
  const Rational* value = sign.constant(sign.outputs.front());
  return value != nullptr ? std::optional(*value != 0) : std::nullopt;
}

std::string describe_multiply_add(const Program& built, NodeId slope, NodeId offset, bool odd) {
  const Rational* factor = built.constant(slope);
  const Rational* term = built.constant(offset);
  if (factor != nullptr && *factor == 1) return "an addition";
  std::string text =
      odd ? "a multiplication by an odd number" : "a multiplication by an even number";
  if (factor != nullptr && bit_length(residue(*factor, built.width)) <= longest_shown_constant) {
    text += fmt::format(" ({})", to_hex(residue(*factor, built.width)));
  }
  return term != nullptr && *term == 0 ? text : text + " and an addition";
}

NodeId undo_multiply_add(StepBuilder& b, NodeId slope, NodeId offset) {
  const Width width = b.program().width;
  const Rational* factor = b.program().constant(slope);
  if (factor == nullptr) return b.binary(Op::ratio, b.sub(b.word(), offset), slope);
  const Integer inverse = odd_inverse(residue(*factor, width), width);
  if (inverse == mask(width)) return b.sub(offset, b.word());
  const Rational* term = b.program().constant(offset);
  const bool is_negative = term != nullptr && *term < 0;
  const NodeId rest = is_negative ? b.add(b.word(), b.negate(offset)) : b.sub(b.word(), offset);
  return b.mul(rest, b.constant(inverse));
}

}  // namespace

std::optional<Solution> as_shuffle(const Program& step, Goal goal) {
  const Width width = step.width;
  const Node& node = step.nodes[step.outputs.front()];
  if (node.op == Op::input)
    return Solution{.verdict = Verdict::yes, .description = "a copy", .odd = false};
  const bool rotates = node.op == Op::rotl || (node.op == Op::rotl_by && !step.varying()[node.b]);
  const bool reverses = node.op == Op::bit_reverse || node.op == Op::byte_swap;
  if (!(rotates || reverses) || node.bits != width || step.nodes[node.a].op != Op::input) {
    return std::nullopt;
  }
  Solution solution = Solution::yes(rotates ? "a rotation" : "a reversal");
  solution.odd = even_from_three_bits(width);
  if (goal != Goal::inverse) return solution;
  StepBuilder b(step);
  if (node.op == Op::rotl_by) {
    const NodeId count = values_at_zero(b, step)[node.b];
    const NodeId size = b.number(width);
    const NodeId back =
        b.sub(size, std::has_single_bit(width) ? count : b.binary(Op::rem, count, size, width));
    b.add_formula(b.binary(Op::rotl_by, b.word(), back, width), solution.inverse);
  } else {
    b.add_formula(rotates ? b.rotl(b.word(), width - node.index, width) : b.apply(step, b.word()),
                  solution.inverse);
  }
  return solution;
}

std::optional<Solution> as_xor_of_shifts(const Program& step, Goal goal) {
  const std::optional<Shifts> map = Shifts::of(step);
  if (!map) return std::nullopt;
  std::optional<std::vector<Shifts>> powers = powers_before_identity(*map, step.width);
  if (!powers) return std::nullopt;
  Solution solution = Solution::yes(describe_shifts(*map, step.width));
  solution.odd = even_from_three_bits(step.width);
  if (goal != Goal::inverse) return solution;
  StepBuilder b(step);
  NodeId x = b.bit_xor(b.word(), b.apply(step, b.number(0)));
  for (const Shifts& factor : multiplied_out(*std::move(powers)))
    x = factor.build(b, x, step.width);
  b.add_formula(x, solution.inverse);
  return solution;
}

std::optional<Solution> as_multiply_add(const Program& step, Goal goal, const Budget& budget) {
  // The exact factor of a longer step could have as many digits as the step has nodes.
  constexpr std::size_t most_nodes = 1024;
  if (step.nodes.size() > most_nodes) return std::nullopt;
  StepBuilder b(step);
  const std::vector<NodeId> at_zero = values_at_zero(b, step);
  const std::optional<NodeId> slope = slope_of(b, step, at_zero);
  if (!slope) return std::nullopt;
  const std::optional<bool> odd = certain_low_bit(b, *slope, budget);
  if (!odd) return std::nullopt;
  const NodeId offset = at_zero[step.outputs.front()];
  std::string description = describe_multiply_add(b.program(), *slope, offset, *odd);
  if (!*odd) return Solution::no(std::move(description), 0, power_of_two(step.width - 1));
  Solution solution = Solution::yes(std::move(description));
  if (goal == Goal::sign) solution.odd = multiply_add_sign(b, *slope, offset);
  if (goal == Goal::inverse) b.add_formula(undo_multiply_add(b, *slope, offset), solution.inverse);
  return solution;
}

}  // namespace tfun::prove::steps
