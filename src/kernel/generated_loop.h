// What the two code generators share: the function's frame, its memory, and its tables.
#pragma once

#include <asmjit/x86.h>

#include <functional>
#include <memory>
#include <vector>

#include "kernel/loop.h"

namespace tfun::kernel {

class GeneratedLoop final : public Loop {
 public:
  /// The function under construction, with the arguments of Loop::run in registers.
  struct Frame {
    asmjit::x86::Compiler& cc;
    asmjit::FuncNode& function;
    asmjit::x86::Gp loads;
    asmjit::x86::Gp stores;
    asmjit::x86::Gp states;
    asmjit::x86::Gp passes;
    const Constants& constants;
    /// Each table's entries; empty for one that the tape does not read.
    const std::vector<std::vector<std::uint64_t>>& tables;

    /// A new register that holds `pointer`.
    [[nodiscard]] asmjit::x86::Gp address(const void* pointer) const;
    /// A new register that holds entry `index` of `loads` or `stores`.
    [[nodiscard]] asmjit::x86::Gp stream(const asmjit::x86::Gp& streams, std::size_t index) const;
  };

  /// Null if no code can be had for this tape.
  static std::unique_ptr<Loop> make(const Tape& tape, std::size_t lanes,
                                    const std::function<void(Frame&)>& write_body);

  GeneratedLoop(const Tape& tape, std::size_t lanes);
  [[nodiscard]] std::size_t lanes() const override { return lanes_; }
  void run(const void* const* loads, void* const* stores, void* states,
           std::uint64_t passes) const override {
    entry_(loads, stores, states, passes);
  }

 private:
  bool assemble(const std::function<void(Frame&)>& write_body);

  std::size_t lanes_;
  Constants constants_;
  std::vector<std::vector<std::uint64_t>> tables_;
  asmjit::JitRuntime runtime_;
  void (*entry_)(const void* const*, void* const*, void*, std::uint64_t) = nullptr;
};

}  // namespace tfun::kernel
