#include "kernel/generated_loop.h"

#include <algorithm>
#include <numeric>
#include <stdexcept>
#include <string>

namespace tfun::kernel {
namespace {

/// Past this the code outgrows the instruction cache, and the interpreter is as fast.
constexpr std::size_t longest_generated_tape = 8192;
constexpr Width largest_gathered_table = 16;

/// asmjit skips an instruction that it cannot encode and goes on, which must never be run.
class FirstError final : public asmjit::ErrorHandler {
 public:
  void handleError(asmjit::Error /*error*/, const char* text,
                   asmjit::BaseEmitter* /*by*/) override {
    if (message.empty()) message = text;
  }

  std::string message;
};

}  // namespace

asmjit::x86::Gp GeneratedLoop::Frame::address(const void* pointer) const {
  const asmjit::x86::Gp reg = cc.newUIntPtr();
  cc.mov(reg, reinterpret_cast<std::uintptr_t>(pointer));
  return reg;
}

asmjit::x86::Gp GeneratedLoop::Frame::stream(const asmjit::x86::Gp& streams,
                                             std::size_t index) const {
  const asmjit::x86::Gp reg = cc.newUIntPtr();
  cc.mov(reg, asmjit::x86::qword_ptr(streams, 8 * index));
  return reg;
}

GeneratedLoop::GeneratedLoop(const Tape& tape, std::size_t lanes)
    : lanes_(lanes), constants_(tape, lanes), tables_(tape.tables.size()) {
  for (const Instruction& instruction : tape.instructions) {
    if (instruction.code != Opcode::lookup || !tables_[instruction.value].empty()) continue;
    const Lookup& table = *tape.tables[instruction.value];
    std::vector<std::uint64_t>& entries = tables_[instruction.value];
    entries.resize(std::size_t{1} << table.index_bits());
    std::iota(entries.begin(), entries.end(), 0);
    table.map(entries);
  }
}

std::unique_ptr<Loop> GeneratedLoop::make(const Tape& tape, std::size_t lanes,
                                          const std::function<void(Frame&)>& write_body) {
  const auto reads_large_table = [&](const Instruction& instruction) {
    return instruction.code == Opcode::lookup &&
           tape.tables[instruction.value]->index_bits() > largest_gathered_table;
  };
  if (tape.instructions.size() > longest_generated_tape ||
      std::any_of(tape.instructions.begin(), tape.instructions.end(), reads_large_table)) {
    return nullptr;
  }
  auto loop = std::make_unique<GeneratedLoop>(tape, lanes);
  if (!loop->assemble(write_body)) return nullptr;
  return loop;
}

bool GeneratedLoop::assemble(const std::function<void(Frame&)>& write_body) {
  FirstError error;
  asmjit::CodeHolder code;
  code.init(runtime_.environment());
  code.setErrorHandler(&error);
  asmjit::x86::Compiler cc(&code);
  asmjit::FuncNode* const function =
      cc.addFunc(asmjit::FuncSignatureT<void, void*, void*, void*, std::uint64_t>());
  if (function == nullptr) return false;
  Frame frame{
      cc,         *function, cc.newUIntPtr(), cc.newUIntPtr(), cc.newUIntPtr(), cc.newUInt64(),
      constants_, tables_};
  function->setArg(0, frame.loads);
  function->setArg(1, frame.stores);
  function->setArg(2, frame.states);
  function->setArg(3, frame.passes);
  write_body(frame);
  cc.endFunc();
  if (cc.finalize() != asmjit::kErrorOk || !error.message.empty()) {
    throw std::logic_error("code generation failed: " + error.message);
  }
  return runtime_.add(&entry_, &code) == asmjit::kErrorOk;
}

}  // namespace tfun::kernel
