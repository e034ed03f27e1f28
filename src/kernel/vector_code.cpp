// Machine code for AVX2 and AVX-512.
//
// A function of one word is mostly one chain of dependent instructions, and a vector product takes
// ten cycles. So the tape is written out several times, interleaved, each copy on its own vector:
// as many copies as fit the registers. Constants stay in memory, where they cost no register and no
// arithmetic unit. asmjit allocates the registers, and spills when one copy alone has too many.
#include <algorithm>
#include <bit>
#include <map>
#include <stdexcept>

#include "kernel/generated_loop.h"

namespace tfun::kernel {
namespace {

namespace x86 = asmjit::x86;

std::size_t vector_copies(const Tape& tape, Simd simd) {
  // Two registers are left for masks and for constants that an instruction cannot take from memory.
  const std::size_t registers = (simd == Simd::avx512 ? 32 : 16) - 2;
  const std::size_t alive = std::max<std::size_t>(assign_slots(tape).count, 1);
  // The loop should fit the processor's cache of decoded instructions; but a long chain with no
  // second one beside it would idle more than decoding does.
  const std::size_t fit_the_cache = std::max<std::size_t>(1024 / tape.instructions.size(), 4);
  return std::bit_floor(std::clamp<std::size_t>(std::min(registers / alive, fit_the_cache), 1, 8));
}

class VectorWriter {
 public:
  VectorWriter(GeneratedLoop::Frame& frame, const Tape& tape, Simd simd, std::size_t copies)
      : frame_(frame),
        cc_(frame.cc),
        tape_(tape),
        avx512_(simd == Simd::avx512),
        bytes_(avx512_ ? 64 : 32),
        copies_(copies),
        last_use_(last_uses(tape)),
        registers_(tape.instructions.size() * copies) {}

  void write() {
    frame_.function.frame().setAvxEnabled();
    frame_.function.frame().setAvxCleanup();
    if (avx512_) frame_.function.frame().setAvx512Enabled();
    write_start();
    const asmjit::Label pass = cc_.newLabel();
    cc_.align(asmjit::AlignMode::kCode, 32);
    cc_.bind(pass);
    for (Ref at = 0; at < tape_.instructions.size(); ++at) {
      if (tape_.instructions[at].is_constant()) continue;
      for (copy_ = 0; copy_ < copies_; ++copy_) held(at) = write_instruction(at);
    }
    for (copy_ = 0; copy_ < copies_; ++copy_) write_results();
    for (const auto& load : loads_) cc_.add(load.second, copies_ * bytes_);
    for (const x86::Gp& store : stores_) cc_.add(store, copies_ * bytes_);
    cc_.sub(frame_.passes, 1);
    cc_.jnz(pass);
    for (std::size_t i = 0; i < states_.size(); ++i) {
      cc_.vmovups(x86::ptr(frame_.states, i * bytes_), states_[i]);
    }
  }

 private:
  using Id = x86::Inst::Id;

  x86::Vec fresh() { return avx512_ ? x86::Vec(cc_.newZmm()) : x86::Vec(cc_.newYmm()); }
  x86::Vec& held(Ref ref) { return registers_[ref * copies_ + copy_]; }
  x86::Vec& state(std::size_t index) { return states_[index * copies_ + copy_]; }
  [[nodiscard]] Id by_lane(Id for_32, Id for_64) const {
    return tape_.lane_bits == 32 ? for_32 : for_64;
  }
  x86::Vec copy_of(const asmjit::Operand& source) {
    const x86::Vec reg = fresh();
    cc_.emit(x86::Inst::kIdVmovaps, reg, source);
    return reg;
  }
  asmjit::Operand operand(Ref ref) {
    if (!tape_.instructions[ref].is_constant()) return held(ref);
    return x86::ptr(constants_, frame_.constants.line_of(ref) * sizeof(Line), bytes_);
  }
  x86::Vec in_register(Ref ref) {
    return tape_.instructions[ref].is_constant() ? copy_of(operand(ref)) : held(ref);
  }
  [[nodiscard]] bool dies_at(Ref ref, Ref at) const {
    return last_use_[ref] == at && !tape_.instructions[ref].is_constant();
  }
  /// Writing over an operand that nothing else reads lets a state be updated in place.
  x86::Vec destination(Ref at) {
    for (const Ref ref : tape_.instructions[at].operands()) {
      if (dies_at(ref, at)) return held(ref);
    }
    return fresh();
  }

  void write_start() {
    constants_ = frame_.address(frame_.constants.data());
    for (const Instruction& instruction : tape_.instructions) {
      if (instruction.code != Opcode::load) continue;
      loads_[instruction.value] = frame_.stream(frame_.loads, instruction.value);
    }
    for (std::size_t i = 0; i < tape_.stores.size(); ++i) {
      stores_.push_back(frame_.stream(frame_.stores, i));
    }
    for (std::size_t i = 0; i < tape_.next_states.size() * copies_; ++i) {
      states_.push_back(fresh());
      cc_.vmovups(states_.back(), x86::ptr(frame_.states, i * bytes_));
    }
  }

  void write_results() {
    for (std::size_t i = 0; i < stores_.size(); ++i) {
      cc_.vmovups(x86::ptr(stores_[i], copy_ * bytes_), in_register(tape_.stores[i]));
    }
    // The states change at once: a value that lies in another state's register is saved first.
    std::vector<x86::Vec> next;
    for (std::size_t i = 0; i < tape_.next_states.size(); ++i) {
      const x86::Vec value = in_register(tape_.next_states[i]);
      const bool at_risk =
          value != state(i) && std::count(states_.begin(), states_.end(), value) != 0;
      next.push_back(at_risk ? copy_of(value) : value);
    }
    for (std::size_t i = 0; i < next.size(); ++i) {
      if (next[i] != state(i)) cc_.emit(x86::Inst::kIdVmovaps, state(i), next[i]);
    }
  }

  x86::Vec write_instruction(Ref at) {
    namespace I = x86::Inst;
    const Instruction& instruction = tape_.instructions[at];
    switch (instruction.code) {
      case Opcode::load: {
        const x86::Vec out = fresh();
        cc_.vmovups(out, x86::ptr(loads_[instruction.value], copy_ * bytes_));
        return out;
      }
      case Opcode::state: return state(instruction.value);
      case Opcode::shl: return with_amount(at, by_lane(I::kIdVpslld, I::kIdVpsllq));
      case Opcode::shr: return with_amount(at, by_lane(I::kIdVpsrld, I::kIdVpsrlq));
      case Opcode::sar: return with_amount(at, by_lane(I::kIdVpsrad, I::kIdVpsraq));
      case Opcode::rotl: return with_amount(at, by_lane(I::kIdVprold, I::kIdVprolq));
      case Opcode::add: return binary(at, by_lane(I::kIdVpaddd, I::kIdVpaddq));
      case Opcode::sub: return binary(at, by_lane(I::kIdVpsubd, I::kIdVpsubq));
      case Opcode::mul: return binary(at, by_lane(I::kIdVpmulld, I::kIdVpmullq));
      case Opcode::mul_halves: return binary(at, I::kIdVpmuludq);
      case Opcode::bit_and: return binary(at, avx512_ ? I::kIdVpandd : I::kIdVpand);
      case Opcode::bit_or: return binary(at, avx512_ ? I::kIdVpord : I::kIdVpor);
      case Opcode::bit_xor: return binary(at, avx512_ ? I::kIdVpxord : I::kIdVpxor);
      case Opcode::shl_by: return binary(at, by_lane(I::kIdVpsllvd, I::kIdVpsllvq));
      case Opcode::shr_by: return binary(at, by_lane(I::kIdVpsrlvd, I::kIdVpsrlvq));
      case Opcode::rotl_by: return binary(at, by_lane(I::kIdVprolvd, I::kIdVprolvq));
      case Opcode::less:
        return compare(at, by_lane(I::kIdVpcmpgtd, I::kIdVpcmpgtq), instruction.in[1],
                       instruction.in[0]);
      case Opcode::equal:
        return compare(at, by_lane(I::kIdVpcmpeqd, I::kIdVpcmpeqq), instruction.in[0],
                       instruction.in[1]);
      case Opcode::logic: return logic(at);
      case Opcode::lookup: return gather(instruction);
      default: throw std::logic_error("an instruction that is not for vectors was generated");
    }
  }

  x86::Vec with_amount(Ref at, Id id) {
    const Instruction& instruction = tape_.instructions[at];
    const x86::Vec out = destination(at);
    cc_.emit(id, out, in_register(instruction.in[0]), asmjit::Imm(instruction.value));
    return out;
  }

  x86::Vec binary(Ref at, Id id) {
    const Instruction& instruction = tape_.instructions[at];
    const x86::Vec out = destination(at);
    cc_.emit(id, out, in_register(instruction.in[0]), operand(instruction.in[1]));
    return out;
  }

  x86::Vec compare(Ref at, Id id, Ref a, Ref b) {
    const x86::Vec out = destination(at);
    if (avx512_) {
      const x86::KReg flags = cc_.newKw();
      cc_.emit(id, flags, in_register(a), operand(b));
      cc_.emit(by_lane(x86::Inst::kIdVpmovm2d, x86::Inst::kIdVpmovm2q), out, flags);
    } else {
      cc_.emit(id, out, in_register(a), operand(b));
    }
    return out;
  }

  x86::Vec logic(Ref at) {
    const Instruction& instruction = tape_.instructions[at];
    const auto [a, b, c] = instruction.in;
    const x86::Vec out = dies_at(a, at) ? held(a) : copy_of(operand(a));
    cc_.emit(x86::Inst::kIdVpternlogd, out, in_register(b), operand(c),
             asmjit::Imm(instruction.value));
    return out;
  }

  /// Entries have 64 bits, of which a 32-bit lane reads the low half.
  x86::Vec gather(const Instruction& instruction) {
    const Id id = by_lane(x86::Inst::kIdVpgatherdd, x86::Inst::kIdVpgatherqq);
    const x86::Gp table = frame_.address(frame_.tables[instruction.value].data());
    const x86::Vec index = in_register(instruction.in[0]);
    const x86::Vec out = copy_of(index);
    if (avx512_) {
      const x86::KReg all = cc_.newKw();
      cc_.kxnorw(all, all, all);
      cc_.k(all).emit(id, out, x86::ptr(table, index, 3));
    } else {
      const x86::Vec all = copy_of(index);
      cc_.vpcmpeqd(all, all, all);
      cc_.emit(id, out, x86::ptr(table, index, 3), all);
    }
    return out;
  }

  GeneratedLoop::Frame& frame_;
  x86::Compiler& cc_;
  const Tape& tape_;
  bool avx512_;
  std::size_t bytes_;
  std::size_t copies_;
  /// The copy that is being written.
  std::size_t copy_ = 0;
  std::vector<Ref> last_use_;
  std::vector<x86::Vec> registers_;
  std::vector<x86::Vec> states_;
  x86::Gp constants_;
  std::map<std::size_t, x86::Gp> loads_;
  std::vector<x86::Gp> stores_;
};

}  // namespace

std::unique_ptr<Loop> vector_loop(const Tape& tape, Simd simd) {
  const Tape fused = simd == Simd::avx512 ? fuse_logic(tape) : tape;
  const std::size_t copies = vector_copies(fused, simd);
  const std::size_t lanes = copies * (simd == Simd::avx512 ? 512 : 256) / tape.lane_bits;
  return GeneratedLoop::make(fused, lanes, [&](GeneratedLoop::Frame& frame) {
    VectorWriter(frame, fused, simd, copies).write();
  });
}

}  // namespace tfun::kernel
