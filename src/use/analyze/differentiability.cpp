// Uniform differentiability modulo 2^k: from some bit N on, the quotient
// b(n, x) = (f(x + 2^n) - f(x)) / 2^n mod 2^k is the same for every n, and depends on x mod 2^N
// alone. At a finite width the quotient is known for n up to width - k, and at least two such n
// must agree.
//
// The usual rules of calculus prove it for sums, products, ratios and powers. A mask is harmless
// above the bit where its constant has become all zeros or all ones. XOR is addition mod 2 and not
// mod 4, and a factor of two makes up for one bit of precision. What the rules leave open is tried:
// on every input up to 16 bits, and on a sample beyond. One input that fails is a proof.
#include <fmt/core.h>

#include <array>
#include <numeric>

#include "core/split_mix.h"
#include "kernel/kernel.h"
#include "use/analyze/cost.h"
#include "use/analyze/parts.h"

namespace tfun::analysis {
namespace {

constexpr Width not_shown = ~Width{0};
constexpr Width widest_tried_whole = 16;

/// For each precision from 0 to 2, a bit from which a node is differentiable.
using Onsets = std::array<Width, 3>;
constexpr Onsets everywhere{1, 1, 1};
constexpr Onsets nowhere{1, not_shown, not_shown};

Onsets latest(const Onsets& a, const Onsets& b) {
  return {1, std::max(a[1], b[1]), std::max(a[2], b[2])};
}

Onsets doubled(const Onsets& a, Width times) {
  return times == 0 ? a : Onsets{1, 1, times == 1 ? a[1] : 1};
}

/// `constant` is signed.
Onsets with_constant(Op op, const Onsets& a, const Integer& constant) {
  if (op == Op::mul) return constant == 0 ? everywhere : doubled(a, trailing_zeros(constant));
  const Width length = std::max(Width{1}, bit_length(constant < 0 ? ~constant : constant));
  if (op == Op::bit_xor) return latest(a, {1, 1, length});
  const bool passes_high_bits = (op == Op::bit_and) == (constant < 0);
  return latest(passes_high_bits ? a : everywhere, {1, length, length});
}

Onsets node_onsets(const Program& program, const Node& node, const std::vector<Onsets>& earlier) {
  const Onsets both = latest(earlier[node.a], earlier[node.b]);
  if (node.op == Op::mul || node.op == Op::bit_and || node.op == Op::bit_or ||
      node.op == Op::bit_xor) {
    const Rational* constant = program.constant(node.a);
    if (constant == nullptr) constant = program.constant(node.b);
    if (constant != nullptr) {
      return with_constant(node.op, both,
                           signed_bits(residue(*constant, program.width), program.width));
    }
  }
  switch (node.op) {
    case Op::input:
    case Op::constant: return everywhere;
    case Op::add:
    case Op::sub: return both;
    case Op::mul:
    case Op::ratio:
    case Op::power: return latest(both, {1, 1, 2});
    case Op::shl: return doubled(earlier[node.a], node.index);
    case Op::bit_xor: return {1, both[1], not_shown};
    case Op::select: return latest(earlier[node.b], earlier[node.c]);
    default: return nowhere;
  }
}

Width onset_by_rules(const Program& program, Width precision) {
  if (!program.is_t_by_syntax()) return not_shown;
  std::vector<Onsets> onsets(program.nodes.size(), everywhere);
  for (NodeId id = 0; id < onsets.size(); ++id) {
    onsets[id] = node_onsets(program, program.nodes[id], onsets);
  }
  return onsets[program.outputs.front()].at(precision);
}

using TrialInputs = std::vector<std::uint64_t>;

/// A third of a sample is sparse and a third dense, as long carries are where quotients differ.
TrialInputs trial_inputs(const Program& program) {
  if (program.width <= widest_tried_whole) {
    TrialInputs all(std::size_t{1} << program.width);
    std::iota(all.begin(), all.end(), 0);
    return all;
  }
  TrialInputs sample(affordable(1e5, bulk_cost(program), 64, 4096));
  SplitMix random(0);
  for (std::size_t i = 0; i < sample.size(); ++i) {
    const std::uint64_t uniform = random();
    std::uint64_t sparse = uniform & random();
    sparse &= random();
    sample[i] = std::array{uniform, sparse, ~sparse}.at(i % 3);
  }
  return sample;
}

/// The least bit from which no input that is tried fails.
Width onset_by_trial(const Program& program, Width precision, const Budget& budget) {
  const kernel::Kernel compiled(program);
  const TrialInputs inputs = trial_inputs(program);
  const auto quotients = [&](Width n, std::uint64_t kept) {
    budget.enforce("the trial of differences");
    TrialInputs at = inputs;
    TrialInputs beyond = inputs;
    for (std::size_t i = 0; i < at.size(); ++i)
      beyond[i] = (at[i] &= kept) + (std::uint64_t{1} << n);
    compiled.map(at, at);
    compiled.map(beyond, beyond);
    for (std::size_t i = 0; i < at.size(); ++i)
      at[i] = (beyond[i] - at[i]) >> n & mask64(precision);
    return at;
  };
  const Width top = program.width - precision;
  const TrialInputs derivative = quotients(top, mask64(64));
  for (Width n = top; n >= 1; --n) {
    if (quotients(n, mask64(64)) != derivative || quotients(n, mask64(n)) != derivative)
      return n + 1;
  }
  return 1;
}

}  // namespace

Fact<Differentiability> differentiability(const Subject& subject, Width precision,
                                          const Budget& budget) {
  const Program& program = subject.program();
  if (!subject.is_t_function()) return {.how = "it needs a T-function"};
  if (program.width < precision + 2) {
    return {.how = fmt::format("it needs {} bits or more", precision + 2)};
  }
  if (Width onset = onset_by_rules(program, precision); onset < program.width - precision) {
    // The rules leave only the quotients below `onset` open, and few bits decide those.
    if (onset + precision <= widest_tried_whole) {
      onset = onset_by_trial(program.at(onset + precision), precision, budget);
    }
    return {Differentiability{onset, program.width}, Evidence::proved, "rules of calculus"};
  }
  const Width width = std::min(program.width, Width{64});
  const Width onset = onset_by_trial(program.at(width), precision, budget);
  if (onset >= width - precision) {
    return {Differentiability{std::nullopt, width}, Evidence::proved, "counterexample"};
  }
  const bool whole = width <= widest_tried_whole;
  return {Differentiability{onset, width}, whole ? Evidence::computed : Evidence::sampled,
          whole ? "every input" : "no counterexample"};
}

}  // namespace tfun::analysis
