// The body of a loop, in instructions that a processor has.
//
// A pass over a tape reads one word from each input stream, updates some states, and writes one
// word to each output stream. It does so in many lanes that know nothing of each other. Arrays,
// ranges, orbits and sums over a range are all loops of this one shape.
#pragma once

#include <array>
#include <cstdint>
#include <memory>
#include <span>
#include <vector>

#include "core/lookup.h"

namespace tfun::kernel {

/// An instruction's place on its tape, standing for its result.
using Ref = std::uint32_t;

enum class Opcode : std::uint8_t {
  constant,    ///< `value`.
  lane_count,  ///< A constant that only the loop knows: how many lanes it has.
  load,        ///< The next word of input stream number `value`.
  state,       ///< State number `value`.
  shl,         ///< By `value`, as are the next three.
  shr,
  sar,
  rotl,
  lookup,  ///< In table number `value`.
  add,
  sub,
  mul,
  mul_halves,  ///< The product of the low halves of 64-bit lanes. Vectors only.
  mul_high,    ///< The upper 64 bits of the product. Scalars only.
  div,         ///< The divisor is not 0. Scalars only.
  bit_and,
  bit_or,
  bit_xor,
  shl_by,  ///< 0 for a count of the lane's size or more, as is the next.
  shr_by,
  rotl_by,
  less,  ///< Signed. All ones or 0, as is the next.
  equal,
  logic,  ///< Bit 4a + 2b + c of the truth table `value`. Made by fuse_logic() alone.
};

struct Instruction {
  Opcode code = Opcode::constant;
  std::array<Ref, 3> in{};
  std::uint64_t value = 0;

  [[nodiscard]] std::span<const Ref> operands() const {
    if (code <= Opcode::state) return {};
    if (code <= Opcode::lookup) return {in.data(), 1};
    return {in.data(), code == Opcode::logic ? 3U : 2U};
  }
  [[nodiscard]] bool is_constant() const { return code <= Opcode::lane_count; }
  bool operator==(const Instruction&) const = default;
};

struct Tape {
  /// 32 or 64.
  Width lane_bits = 64;
  std::vector<Instruction> instructions{};
  std::vector<std::shared_ptr<const Lookup>> tables{};
  /// What each output stream gets, and what each state becomes, at the end of a pass.
  std::vector<Ref> stores{};
  std::vector<Ref> next_states{};
};

/// For each instruction the last that reads it: the tape's size if the end of the pass does, and 0
/// if nothing does.
std::vector<Ref> last_uses(const Tape& tape);

/// Places for the results, each taken again once its last reader has run. Constants have none.
struct Slots {
  std::vector<std::uint32_t> of;
  std::uint32_t count = 0;
};
Slots assign_slots(const Tape& tape);

/// Without the instructions on which no store or state depends.
Tape pruned(Tape tape);

/// With each cluster of ANDs, ORs and XORs on three values made one `logic`.
Tape fuse_logic(Tape tape);

}  // namespace tfun::kernel
