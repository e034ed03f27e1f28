// A program whose carrier fits a lane is evaluated over the TapeBuilder itself. Hashes that fold a
// 128-bit product are evaluated over pairs of lanes, and what they do not read of the upper lanes
// is pruned from the tape.
#include "kernel/lower.h"

#include <algorithm>

#include "core/evaluate.h"

namespace tfun::kernel {
namespace {

class LanePairs {
 public:
  struct Value {
    Ref low = 0;
    Ref high = 0;
  };

  LanePairs(const Program& program, TapeBuilder& builder) : program_(program), t_(builder) {}

  static Width bits() { return 128; }
  Value widen(Ref a) { return {a, t_.word(0)}; }
  Value constant(const Integer& value) { return {t_.constant(value), t_.constant(value >> 64)}; }
  Value add(Value a, Value b) {
    const Ref low = t_.add(a.low, b.low);
    return {low, t_.add(t_.add(a.high, b.high), t_.less(low, a.low))};
  }
  Value sub(Value a, Value b) {
    return {t_.sub(a.low, b.low), t_.sub(t_.sub(a.high, b.high), t_.less(a.low, b.low))};
  }
  Value mul(Value a, Value b) {
    const Ref cross = t_.add(t_.mul(a.low, b.high), t_.mul(a.high, b.low));
    return {t_.mul(a.low, b.low), t_.add(t_.mul_high(a.low, b.low), cross)};
  }
  Value bit_and(Value a, Value b) { return {t_.bit_and(a.low, b.low), t_.bit_and(a.high, b.high)}; }
  Value bit_or(Value a, Value b) { return {t_.bit_or(a.low, b.low), t_.bit_or(a.high, b.high)}; }
  Value bit_xor(Value a, Value b) { return {t_.bit_xor(a.low, b.low), t_.bit_xor(a.high, b.high)}; }
  Value shl(Value a, Width k) {
    if (k >= 64) return {t_.word(0), t_.shl(a.low, k - 64)};
    return {t_.shl(a.low, k), t_.bit_or(t_.shl(a.high, k), t_.shr(a.low, 64 - k))};
  }
  Value shr(Value a, Width k) {
    if (k >= 64) return widen(t_.shr(a.high, k - 64));
    return {t_.bit_or(t_.shr(a.low, k), t_.shl(a.high, 64 - k)), t_.shr(a.high, k)};
  }
  Value less(Value a, Value b) {
    const Ref by_low = t_.bit_and(t_.equal(a.high, b.high), t_.less(a.low, b.low));
    return widen(t_.bit_or(t_.less(a.high, b.high), by_low));
  }
  Value equal(Value a, Value b) {
    return widen(t_.bit_and(t_.equal(a.low, b.low), t_.equal(a.high, b.high)));
  }
  Value lookup(const Lookup& table, Value index) { return widen(t_.lookup(table, index.low)); }

  /// An operator that reads one lane's worth is done in that lane.
  std::optional<Value> native(const Node& node, Value a, Value b, Value c) {
    if (!info(node.op).is_sized || node.bits > 64) return std::nullopt;
    const Ref low = Semantics(t_).apply(program_, node, a.low, b.low, c.low);
    const bool is_signed = node.op == Op::sign_extend || node.op == Op::sar ||
                           node.op == Op::sar_by || node.op == Op::div_signed ||
                           node.op == Op::rem_signed;
    return is_signed ? Value{low, t_.sar(low, 63)} : widen(low);
  }

 private:
  const Program& program_;
  TapeBuilder& t_;
};

bool is_division(Op op) {
  return op == Op::div || op == Op::rem || op == Op::div_signed || op == Op::rem_signed;
}

}  // namespace

std::size_t estimated_length(const Program& program) {
  const Width carrier = program.carrier();
  std::size_t length = 0;
  for (const Node& node : program.nodes) {
    // Powers and long divisions take a dozen instructions a bit, and the rarer operators a few.
    const bool bit_by_bit =
        node.op == Op::power ||
        (is_division(node.op) && (node.bits > 64 || program.constant(node.b) == nullptr));
    const bool plain = node.op <= Op::bit_xor || node.op == Op::shl || node.op == Op::shr;
    length += bit_by_bit ? 12 * carrier : plain ? 2 : 16;
  }
  return carrier > 64 ? 4 * length : length;
}

std::optional<Width> lane_bits_for(const Program& program) {
  constexpr std::size_t longest_tape = std::size_t{1} << 23;
  const Width carrier = program.carrier();
  if (carrier > 128 || estimated_length(program) > longest_tape) return std::nullopt;
  bool needs_reciprocal = false;
  for (const Node& node : program.nodes) {
    needs_reciprocal |= is_division(node.op) && program.constant(node.b) != nullptr;
    if (node.op != Op::lookup || carrier <= 64) continue;
    if (std::max(node.bits, program.tables[node.index]->value_bits()) > 64) return std::nullopt;
  }
  return carrier <= 32 && !needs_reciprocal ? 32 : 64;
}

std::vector<Ref> lower(const Program& program, TapeBuilder& builder, std::span<const Ref> inputs) {
  builder.share_tables(program);
  if (program.carrier() <= 64) return evaluate(program, builder, inputs);
  LanePairs pairs(program, builder);
  std::vector<LanePairs::Value> wide_inputs;
  for (const Ref input : inputs) wide_inputs.push_back(pairs.widen(input));
  std::vector<Ref> outputs;
  for (const LanePairs::Value& output : evaluate(program, pairs, wide_inputs)) {
    outputs.push_back(output.low);
  }
  return outputs;
}

}  // namespace tfun::kernel
