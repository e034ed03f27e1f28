// Machine code for one orbit. Each step waits for the last, so latency is all that counts, and the
// general registers have less of it than vectors do. Needs BMI2, as every Simd but `portable` has.
#include <stdexcept>

#include "kernel/generated_loop.h"

namespace tfun::kernel {
namespace {

namespace x86 = asmjit::x86;

class ScalarWriter {
 public:
  ScalarWriter(GeneratedLoop::Frame& frame, const Tape& tape)
      : frame_(frame),
        cc_(frame.cc),
        tape_(tape),
        last_use_(last_uses(tape)),
        held_(last_use_.size()) {}

  void write() {
    state_ = fresh();
    cc_.mov(state_, x86::ptr(frame_.states));
    const bool stores = !tape_.stores.empty();
    const x86::Gp out = stores ? frame_.stream(frame_.stores, 0) : x86::Gp();
    const asmjit::Label pass = cc_.newLabel();
    cc_.bind(pass);
    for (Ref at = 0; at < held_.size(); ++at) {
      if (!tape_.instructions[at].is_constant()) held_[at] = write_instruction(at);
    }
    const x86::Gp next = in_register(tape_.next_states.front());
    if (next != state_) cc_.mov(state_, next);
    if (stores) {
      store_word(out, state_);
      cc_.add(out, 8);
    }
    cc_.sub(frame_.passes, 1);
    cc_.jnz(pass);
    store_word(frame_.states, state_);
  }

 private:
  using Id = x86::Inst::Id;

  x86::Gp fresh() { return tape_.lane_bits == 32 ? cc_.newUInt32() : cc_.newUInt64(); }

  /// A spill keeps only a register's declared size, so the upper half is cleared by a move.
  x86::Gp extended(const x86::Gp& reg) {
    if (tape_.lane_bits == 64) return reg;
    const x86::Gp wide = cc_.newUInt64();
    cc_.mov(wide.r32(), reg);
    return wide;
  }
  void store_word(const x86::Gp& to, const x86::Gp& reg) {
    cc_.mov(x86::qword_ptr(to), extended(reg));
  }

  x86::Gp holding(std::uint64_t value) {
    const x86::Gp reg = fresh();
    cc_.mov(reg, value);
    return reg;
  }
  x86::Gp in_register(Ref ref) {
    const Instruction& instruction = tape_.instructions[ref];
    return instruction.is_constant() ? holding(instruction.value) : held_[ref];
  }
  /// An immediate has 32 bits, and is extended by its sign.
  asmjit::Operand operand(Ref ref) {
    const Instruction& instruction = tape_.instructions[ref];
    const auto immediate = static_cast<std::int32_t>(instruction.value);
    const bool fits =
        tape_.lane_bits == 32 || static_cast<std::uint64_t>(immediate) == instruction.value;
    if (instruction.is_constant() && fits) return asmjit::Imm(immediate);
    return in_register(ref);
  }
  /// A register with the value of `ref`, which the instruction `at` may overwrite.
  x86::Gp writable(Ref ref, Ref at) {
    if (tape_.instructions[ref].is_constant() || last_use_[ref] == at) return in_register(ref);
    const x86::Gp reg = fresh();
    cc_.mov(reg, held_[ref]);
    return reg;
  }

  x86::Gp write_instruction(Ref at) {
    namespace I = x86::Inst;
    const Instruction& instruction = tape_.instructions[at];
    const Ref a = instruction.in[0];
    const Ref b = instruction.in[1];
    const asmjit::Imm amount(instruction.value);
    switch (instruction.code) {
      case Opcode::state: return state_;
      case Opcode::shl: return update(I::kIdShl, writable(a, at), amount);
      case Opcode::shr: return update(I::kIdShr, writable(a, at), amount);
      case Opcode::sar: return update(I::kIdSar, writable(a, at), amount);
      case Opcode::rotl: return update(I::kIdRol, writable(a, at), amount);
      case Opcode::add: return commuting(I::kIdAdd, at);
      case Opcode::sub: return update(I::kIdSub, writable(a, at), operand(b));
      case Opcode::mul: return update(I::kIdImul, writable(a, at), in_register(b));
      case Opcode::bit_and: return commuting(I::kIdAnd, at);
      case Opcode::bit_or: return commuting(I::kIdOr, at);
      case Opcode::bit_xor: return commuting(I::kIdXor, at);
      case Opcode::shl_by: return shift_by(I::kIdShlx, a, b);
      case Opcode::shr_by: return shift_by(I::kIdShrx, a, b);
      case Opcode::rotl_by: return update(I::kIdRol, writable(a, at), copy_of(b).r8());
      case Opcode::less: return compare(x86::CondCode::kL, a, b);
      case Opcode::equal: return compare(x86::CondCode::kE, a, b);
      case Opcode::mul_high: {
        const x86::Gp high = fresh();
        cc_.mul(high, copy_of(a), in_register(b));
        return high;
      }
      case Opcode::div: {
        const x86::Gp quotient = copy_of(a);
        cc_.div(holding(0), quotient, in_register(b));
        return quotient;
      }
      case Opcode::lookup: {
        const x86::Gp table = frame_.address(frame_.tables[instruction.value].data());
        return update(I::kIdMov, fresh(), x86::ptr(table, extended(in_register(a)), 3));
      }
      default: throw std::logic_error("an instruction that is not for scalars was generated");
    }
  }

  x86::Gp copy_of(Ref ref) { return update(x86::Inst::kIdMov, fresh(), in_register(ref)); }

  x86::Gp update(Id id, const x86::Gp& reg, const asmjit::Operand& source) {
    cc_.emit(id, reg, source);
    return reg;
  }

  x86::Gp commuting(Id id, Ref at) {
    Ref a = tape_.instructions[at].in[0];
    Ref b = tape_.instructions[at].in[1];
    if (last_use_[a] != at && !tape_.instructions[b].is_constant()) std::swap(a, b);
    return update(id, writable(a, at), operand(b));
  }

  /// The processor takes the count modulo the word's size.
  x86::Gp shift_by(Id id, Ref a, Ref b) {
    const x86::Gp out = fresh();
    const x86::Gp count = in_register(b);
    const x86::Gp zero = holding(0);
    cc_.emit(id, out, in_register(a), count);
    cc_.cmp(count, tape_.lane_bits);
    cc_.cmovae(out, zero);
    return out;
  }

  x86::Gp compare(x86::CondCode condition, Ref a, Ref b) {
    const x86::Gp out = holding(0);
    const x86::Gp ones = holding(mask64(tape_.lane_bits));
    cc_.emit(x86::Inst::kIdCmp, in_register(a), operand(b));
    cc_.cmov(condition, out, ones);
    return out;
  }

  GeneratedLoop::Frame& frame_;
  x86::Compiler& cc_;
  const Tape& tape_;
  std::vector<Ref> last_use_;
  std::vector<x86::Gp> held_;
  x86::Gp state_;
};

}  // namespace

std::unique_ptr<Loop> scalar_loop(const Tape& tape) {
  return GeneratedLoop::make(
      tape, 1, [&](GeneratedLoop::Frame& frame) { ScalarWriter(frame, tape).write(); });
}

}  // namespace tfun::kernel
