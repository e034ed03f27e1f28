#include "kernel/tape_builder.h"

#include <algorithm>
#include <bit>
#include <utility>

namespace tfun::kernel {

TapeBuilder::TapeBuilder(Width lane_bits, Machine machine)
    : machine_(machine), lane_mask_(mask64(lane_bits)), tape_{.lane_bits = lane_bits} {}

std::size_t TapeBuilder::Hash::operator()(const Instruction& instruction) const {
  constexpr std::uint64_t odd = 0x9e3779b97f4a7c15;
  std::uint64_t hash = instruction.value * odd + static_cast<std::uint64_t>(instruction.code);
  for (const Ref operand : instruction.in) hash = hash * odd + operand;
  return hash;
}

Ref TapeBuilder::emit(const Instruction& instruction, std::uint64_t ones) {
  ones &= lane_mask_;
  if (ones == 0 && instruction.code != Opcode::constant) return word(0);
  const auto [place, is_new] = places_.try_emplace(instruction, ones_.size());
  if (is_new) {
    tape_.instructions.push_back(instruction);
    ones_.push_back(ones);
  }
  return place->second;
}

std::optional<std::uint64_t> TapeBuilder::known(Ref a) const {
  if (tape_.instructions[a].code != Opcode::constant) return std::nullopt;
  return tape_.instructions[a].value;
}

Width TapeBuilder::size(Ref a) const { return std::bit_width(ones_[a]); }

void TapeBuilder::order(Ref& a, Ref& b) const {
  if (known(a)) std::swap(a, b);
}

Ref TapeBuilder::load(std::size_t stream) { return emit({Opcode::load, {}, stream}); }
Ref TapeBuilder::lane_count() { return emit({Opcode::lane_count}); }

Ref TapeBuilder::state(std::size_t index, Width size) {
  return emit({Opcode::state, {}, index}, mask64(size));
}

Ref TapeBuilder::word(std::uint64_t value) {
  return emit({Opcode::constant, {}, value & lane_mask_}, value);
}

void TapeBuilder::share_tables(const Program& program) { tape_.tables = program.tables; }

Tape TapeBuilder::finish(std::vector<Ref> stores, std::vector<Ref> next_states) && {
  tape_.stores = std::move(stores);
  tape_.next_states = std::move(next_states);
  return pruned(std::move(tape_));
}

// Below, a constant's `ones_` is its value.

Ref TapeBuilder::add(Ref a, Ref b) {
  order(a, b);
  if (known(a)) return word(ones_[a] + ones_[b]);
  if ((ones_[a] & ones_[b]) == 0) return bit_or(a, b);
  return emit({Opcode::add, {a, b}}, mask64(std::max(size(a), size(b)) + 1));
}

Ref TapeBuilder::sub(Ref a, Ref b) {
  if (a == b) return word(0);
  if (known(b)) return add(a, word(-ones_[b]));
  // A selection negates a comparison's flag, which gives back the mask that it was cut from.
  const Instruction flag = tape_.instructions[b];
  if (known(a) == 0 && flag.code == Opcode::bit_and && known(flag.in[1]) == 1) {
    const Opcode source = tape_.instructions[flag.in[0]].code;
    if (source == Opcode::less || source == Opcode::equal) return flag.in[0];
  }
  return emit({Opcode::sub, {a, b}});
}

Ref TapeBuilder::bit_and(Ref a, Ref b) {
  order(a, b);
  if (known(a)) return word(ones_[a] & ones_[b]);
  if (a == b || (known(b) && (ones_[a] & ~ones_[b]) == 0)) return a;
  return emit({Opcode::bit_and, {a, b}}, ones_[a] & ones_[b]);
}

Ref TapeBuilder::bit_or(Ref a, Ref b) {
  order(a, b);
  if (known(a)) return word(ones_[a] | ones_[b]);
  if (a == b || ones_[b] == 0) return a;
  return emit({Opcode::bit_or, {a, b}}, ones_[a] | ones_[b]);
}

Ref TapeBuilder::bit_xor(Ref a, Ref b) {
  order(a, b);
  if (known(a) || a == b) return word(ones_[a] ^ ones_[b]);
  if (ones_[b] == 0) return a;
  return emit({Opcode::bit_xor, {a, b}}, ones_[a] | ones_[b]);
}

Ref TapeBuilder::shl(Ref a, Width amount) {
  if (amount == 0) return a;
  if (known(a)) return word(ones_[a] << amount);
  return emit({Opcode::shl, {a}, amount}, ones_[a] << amount);
}

Ref TapeBuilder::shr(Ref a, Width amount) {
  if (amount == 0) return a;
  if (known(a)) return word(ones_[a] >> amount);
  return emit({Opcode::shr, {a}, amount}, ones_[a] >> amount);
}

Ref TapeBuilder::sar(Ref a, Width amount) {
  if (amount == 0 || size(a) < bits()) return shr(a, amount);
  if (known(a) || (machine_ == Machine::avx2 && bits() == 64)) {
    const Ref sign = word(std::uint64_t{1} << (bits() - 1 - amount));
    return sub(bit_xor(shr(a, amount), sign), sign);
  }
  return emit({Opcode::sar, {a}, amount});
}

Ref TapeBuilder::sign_extend(Ref a, Width n) {
  const Ref sign = word(std::uint64_t{1} << (n - 1));
  if (n == bits() || size(a) < n) return a;
  if (machine_ == Machine::avx2 && bits() == 64) return sub(bit_xor(low(a, n), sign), sign);
  return sar(shl(a, bits() - n), bits() - n);
}

Ref TapeBuilder::less(Ref a, Ref b) {
  if (known(a) && known(b)) return word(ones_[a] < ones_[b] ? 1 : 0);
  if (known(b) == 0) return b;
  const bool look_signed = std::max(size(a), size(b)) == bits();
  const Ref bias = word(look_signed ? std::uint64_t{1} << (bits() - 1) : 0);
  return low(emit({Opcode::less, {bit_xor(a, bias), bit_xor(b, bias)}}), 1);
}

Ref TapeBuilder::equal(Ref a, Ref b) {
  order(a, b);
  if (known(a) || a == b) return word(a == b ? 1 : 0);
  return low(emit({Opcode::equal, {a, b}}), 1);
}

Ref TapeBuilder::lookup(const Lookup& table, Ref index) {
  const auto place = std::find_if(tape_.tables.begin(), tape_.tables.end(),
                                  [&](const auto& shared) { return shared.get() == &table; });
  const auto number = static_cast<std::uint64_t>(place - tape_.tables.begin());
  return emit({Opcode::lookup, {index}, number}, mask64(table.value_bits()));
}

std::optional<Ref> TapeBuilder::mul_by_shifts(Ref a, std::uint64_t factor) {
  if (factor == 0) return word(0);
  if (factor == lane_mask_) return sub(word(0), a);
  if (std::has_single_bit(factor)) return shl(a, std::countr_zero(factor));
  if (std::has_single_bit(factor - 1)) return add(shl(a, std::countr_zero(factor - 1)), a);
  if (std::has_single_bit(factor + 1)) return sub(shl(a, std::countr_zero(factor + 1)), a);
  return std::nullopt;
}

Ref TapeBuilder::mul_halves(Ref a, Ref b) {
  order(a, b);
  const std::uint64_t a_ones = ones_[a] & mask64(32);
  const std::uint64_t b_ones = ones_[b] & mask64(32);
  if (known(a) || a_ones == 0 || b_ones == 0) return word(a_ones * b_ones);
  return emit({Opcode::mul_halves, {a, b}}, mask64(std::bit_width(a_ones * b_ones)));
}

Ref TapeBuilder::mul(Ref a, Ref b) {
  order(a, b);
  if (known(a)) return word(ones_[a] * ones_[b]);
  if (known(b)) {
    if (const std::optional<Ref> product = mul_by_shifts(a, ones_[b])) return *product;
  }
  const bool halves_suffice = std::max(size(a), size(b)) <= 32;
  if (bits() == 32 || machine_ == Machine::scalar ||
      (machine_ != Machine::avx2 && !halves_suffice)) {
    return emit({Opcode::mul, {a, b}}, mask64(size(a) + size(b)));
  }
  // The products with an upper half that is known to be 0 vanish, and a square needs only one.
  const Ref cross = mul_halves(shr(a, 32), b);
  const Ref upper = a == b ? shl(cross, 33) : shl(add(cross, mul_halves(a, shr(b, 32))), 32);
  return add(mul_halves(a, b), upper);
}

Ref TapeBuilder::mul_high(Ref a, Ref b) {
  if (size(a) + size(b) <= 64) return word(0);
  if (machine_ == Machine::scalar) return emit({Opcode::mul_high, {a, b}});
  // Schoolbook on halves. Neither of the middle sums can overflow.
  const Ref a_high = shr(a, 32);
  const Ref b_high = shr(b, 32);
  const Ref first = add(mul_halves(a_high, b), shr(mul_halves(a, b), 32));
  const Ref second = add(mul_halves(a, b_high), low(first, 32));
  return add(add(mul_halves(a_high, b_high), shr(first, 32)), shr(second, 32));
}

Ref TapeBuilder::shl_by(Ref a, Ref count) { return emit({Opcode::shl_by, {a, count}}); }

Ref TapeBuilder::shr_by(Ref a, Ref count) {
  return emit({Opcode::shr_by, {a, count}}, mask64(size(a)));
}

std::optional<Ref> TapeBuilder::rotl_by(Ref a, Ref count, Width n) {
  if (n == bits() && machine_ != Machine::avx2) return emit({Opcode::rotl_by, {a, count}});
  if (!std::has_single_bit(n)) return std::nullopt;
  count = bit_and(count, word(n - 1));
  return bit_or(low(shl_by(a, count), n), shr_by(low(a, n), sub(word(n), count)));
}

/// By the divisor's reciprocal, rounded up to n + 1 bits (Granlund and Montgomery).
Ref TapeBuilder::div_by_constant(Ref a, std::uint64_t divisor) {
  if (std::has_single_bit(divisor)) return shr(a, std::countr_zero(divisor));
  const Width length = std::bit_width(divisor);
  const Width n = std::max(size(a), length) <= 32 ? 32 : 64;
  const Ref reciprocal =
      constant(Integer(power_of_two(n + length) / divisor + 1 - power_of_two(n)));
  const Ref part = n == 32 ? shr(mul(a, reciprocal), 32) : mul_high(a, reciprocal);
  return shr(add(part, shr(sub(a, part), 1)), length - 1);
}

/// `a` and `b` are below 2^n.
Ref TapeBuilder::divide(Ref a, Ref b, Width n, bool want_quotient) {
  const Ref by_zero = equal(b, word(0));
  const Ref divisor = bit_or(b, by_zero);
  const Ref quotient = known(divisor) && bits() == 64 ? div_by_constant(a, ones_[divisor])
                                                      : emit({Opcode::div, {a, divisor}});
  return low(want_quotient ? bit_or(quotient, sub(word(0), by_zero)) : sub(a, mul(quotient, b)), n);
}

Ref TapeBuilder::divide_signed(Ref a, Ref b, Width n, bool want_quotient) {
  const auto sign_of = [&](Ref value) { return sar(sign_extend(value, n), bits() - 1); };
  const auto with_sign = [&](Ref value, Ref sign) { return sub(bit_xor(value, sign), sign); };
  const Ref sign_a = sign_of(a);
  const Ref sign_b = sign_of(b);
  const Ref plain =
      divide(low(with_sign(a, sign_a), n), low(with_sign(b, sign_b), n), n, want_quotient);
  return sign_extend(with_sign(plain, want_quotient ? bit_xor(sign_a, sign_b) : sign_a), n);
}

std::optional<Ref> TapeBuilder::native(const Node& node, Ref a, Ref b, Ref /*c*/) {
  const Width n = node.bits;
  // No vector unit divides; without a reciprocal it is long division.
  const auto can_divide = [&] { return machine_ == Machine::scalar || (known(b) && bits() == 64); };
  switch (node.op) {
    case Op::sign_extend: return sign_extend(a, n);
    case Op::sar: return sar(sign_extend(a, n), node.index);
    case Op::rotl:
      if (n != bits() || machine_ == Machine::avx2) return std::nullopt;
      return emit({Opcode::rotl, {a}, node.index});
    case Op::shl_by: return low(shl_by(a, low(b, n)), n);
    case Op::shr_by: return shr_by(low(a, n), low(b, n));
    case Op::sar_by: {
      const Ref sign = sar(sign_extend(a, n), bits() - 1);
      return bit_xor(shr_by(low(bit_xor(a, sign), n), low(b, n)), sign);
    }
    case Op::rotl_by: return rotl_by(a, b, n);
    case Op::div:
    case Op::rem:
      if (!can_divide()) return std::nullopt;
      return divide(low(a, n), low(b, n), n, node.op == Op::div);
    case Op::div_signed:
    case Op::rem_signed:
      if (!can_divide()) return std::nullopt;
      return divide_signed(a, b, n, node.op == Op::div_signed);
    default: return std::nullopt;
  }
}

}  // namespace tfun::kernel
