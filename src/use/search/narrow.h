// A family of functions of at most 16 bits, evaluated in 16-bit lanes.
//
// A search rejects most candidates within a microsecond, which is less than it takes to make a
// Kernel. Here a candidate costs one pass over the family's program, in a Domain that folds the
// parameters and writes down what is left as a tape of operations.
#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "core/domains.h"
#include "core/evaluate.h"
#include "kernel/flip_counter.h"

namespace tfun::searching {

/// Each step changes an accumulator, which holds a strip of the words.
struct NarrowStep {
  /// One of add, sub, mul, bit_and, bit_or, bit_xor, shl, shr, less and equal.
  Op op;
  /// Whether `b` is the operand itself, not the place of one.
  bool immediate;
  /// Places in memory. The accumulator is not loaded from an `a` of 0, nor stored to a `result` of
  /// 0. While the tape is being written, these three are the numbers of steps.
  std::uint16_t a;
  std::uint16_t b;
  std::uint16_t result;
};

inline constexpr std::uint16_t narrow_input_place = 1;
using NarrowStrip = kernel::Lines<std::uint16_t, 16>;

/// The accumulator starts as the input, and ends as the output.
void run_tape(std::span<const NarrowStep> tape, std::span<const std::uint16_t> in,
              std::span<std::uint16_t> out, NarrowStrip* places);

class NarrowDomain {
 public:
  struct Value {
    /// Whether `number` is the value in every lane, or else the step that makes it, counted from 1.
    bool uniform = true;
    std::uint16_t number = 0;
  };
  static constexpr Value input{false, 0};

  explicit NarrowDomain(const Program& program) : program_(program) {}

  static Width bits() { return 16; }
  static Value word(std::uint64_t value) { return {true, static_cast<std::uint16_t>(value)}; }
  static Value constant(const Integer& value) { return word(low64(value)); }
  Value add(Value a, Value b) { return commuting(Op::add, a, b, a.number + b.number); }
  Value sub(Value a, Value b) { return ordered(Op::sub, a, b, a.number - b.number); }
  Value mul(Value a, Value b) { return commuting(Op::mul, a, b, 1U * a.number * b.number); }
  Value bit_and(Value a, Value b) { return commuting(Op::bit_and, a, b, a.number & b.number); }
  Value bit_or(Value a, Value b) { return commuting(Op::bit_or, a, b, a.number | b.number); }
  Value bit_xor(Value a, Value b) { return commuting(Op::bit_xor, a, b, a.number ^ b.number); }
  Value shl(Value a, Width amount) { return ordered(Op::shl, a, word(amount), a.number << amount); }
  Value shr(Value a, Width amount) { return ordered(Op::shr, a, word(amount), a.number >> amount); }
  Value less(Value a, Value b) { return ordered(Op::less, a, b, a.number < b.number ? 1 : 0); }
  Value equal(Value a, Value b) { return commuting(Op::equal, a, b, a.number == b.number ? 1 : 0); }
  std::optional<Value> native(const Node& node, Value a, Value b, Value c);

  /// The same value, not uniform.
  Value in_lanes(Value value) {
    return value.uniform ? bit_or(bit_and(input, word(0)), value) : value;
  }
  std::vector<NarrowStep>& tape() { return tape_; }

 private:
  /// `folded` is the result if both operands are uniform.
  Value ordered(Op op, Value a, Value b, std::uint64_t folded);
  Value commuting(Op op, Value a, Value b, std::uint64_t folded) {
    // The later of two steps may still be in the accumulator.
    if (a.uniform || (!b.uniform && b.number > a.number)) std::swap(a, b);
    return ordered(op, a, b, folded);
  }

  const Program& program_;
  std::vector<NarrowStep> tape_;
};

/// For one thread. The program must outlive it.
class NarrowFamily {
 public:
  static bool takes(const Program& family);
  explicit NarrowFamily(const Program& family);
  NarrowFamily(const NarrowFamily&) = delete;
  NarrowFamily& operator=(const NarrowFamily&) = delete;
  ~NarrowFamily() = default;

  /// A value for each parameter.
  void choose(std::span<const std::uint64_t> values);
  /// On whole, aligned blocks. `in` may be `out`.
  void map(std::span<const std::uint16_t> in, std::span<std::uint16_t> out) {
    run_tape(domain_.tape(), in, out, strips_.data());
  }

 private:
  void assign_places();

  NarrowDomain domain_;
  Interpreter<NarrowDomain> interpreter_;
  std::vector<NarrowDomain::Value> parameters_;
  /// By step number; 0 for a value that is never read from memory.
  std::vector<std::uint16_t> places_;
  std::vector<std::uint16_t> free_places_;
  std::vector<NarrowStrip> strips_;
};

}  // namespace tfun::searching
