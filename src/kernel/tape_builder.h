// The Domain whose values are places on a tape: evaluating a program over it writes the tape.
#pragma once

#include <optional>
#include <unordered_map>
#include <vector>

#include "core/program.h"
#include "kernel/tape.h"

namespace tfun::kernel {

/// Which opcodes a tape may use. `avx2` lacks rotations, and `mul` and `sar` on 64 bits.
enum class Machine { scalar, avx2, vector };

/// Shares equal instructions and folds constants. It knows which bits of each value can be set, so
/// that masks which change nothing are dropped and products of small values take one instruction.
class TapeBuilder {
 public:
  using Value = Ref;

  TapeBuilder(Width lane_bits, Machine machine);

  Ref load(std::size_t stream);
  /// The caller keeps this state below 2^size.
  Ref state(std::size_t index, Width size);
  Ref lane_count();
  /// Those that `lookup` will be given.
  void share_tables(const Program& program);
  [[nodiscard]] Tape finish(std::vector<Ref> stores, std::vector<Ref> next_states) &&;

  [[nodiscard]] Width bits() const { return tape_.lane_bits; }
  Ref word(std::uint64_t value);
  Ref constant(const Integer& value) { return word(low64(value)); }
  Ref add(Ref a, Ref b);
  Ref sub(Ref a, Ref b);
  Ref mul(Ref a, Ref b);
  Ref bit_and(Ref a, Ref b);
  Ref bit_or(Ref a, Ref b);
  Ref bit_xor(Ref a, Ref b);
  // These three also take an amount of 0.
  Ref shl(Ref a, Width amount);
  Ref shr(Ref a, Width amount);
  Ref sar(Ref a, Width amount);
  Ref less(Ref a, Ref b);
  Ref equal(Ref a, Ref b);
  Ref lookup(const Lookup& table, Ref index);
  std::optional<Ref> native(const Node& node, Ref a, Ref b, Ref c);
  /// The upper half of a product of 64-bit lanes.
  Ref mul_high(Ref a, Ref b);

 private:
  struct Hash {
    std::size_t operator()(const Instruction& instruction) const;
  };

  /// `ones` holds every bit that the result can have.
  Ref emit(const Instruction& instruction, std::uint64_t ones = ~std::uint64_t{0});
  [[nodiscard]] std::optional<std::uint64_t> known(Ref a) const;
  /// The size of the largest value that `a` can have.
  [[nodiscard]] Width size(Ref a) const;
  /// For operators that commute: puts a constant second.
  void order(Ref& a, Ref& b) const;

  Ref low(Ref a, Width n) { return bit_and(a, word(mask64(n))); }
  Ref sign_extend(Ref a, Width n);
  Ref mul_halves(Ref a, Ref b);
  std::optional<Ref> mul_by_shifts(Ref a, std::uint64_t factor);
  Ref shl_by(Ref a, Ref count);
  Ref shr_by(Ref a, Ref count);
  std::optional<Ref> rotl_by(Ref a, Ref count, Width n);
  Ref div_by_constant(Ref a, std::uint64_t divisor);
  Ref divide(Ref a, Ref b, Width n, bool want_quotient);
  Ref divide_signed(Ref a, Ref b, Width n, bool want_quotient);

  Machine machine_;
  std::uint64_t lane_mask_;
  Tape tape_;
  std::vector<std::uint64_t> ones_;
  std::unordered_map<Instruction, Ref, Hash> places_;
};

}  // namespace tfun::kernel
