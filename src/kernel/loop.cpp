#include "kernel/loop.h"

namespace tfun::kernel {

Constants::Constants(const Tape& tape, std::size_t lane_count)
    : line_of_(tape.instructions.size()) {
  for (Ref at = 0; at < line_of_.size(); ++at) {
    const Instruction& instruction = tape.instructions[at];
    if (!instruction.is_constant()) continue;
    const std::uint64_t value =
        instruction.code == Opcode::constant ? instruction.value : lane_count;
    line_of_[at] = lines_.size();
    lines_.emplace_back().words.fill(tape.lane_bits == 64 ? value : value << 32 | value);
  }
}

}  // namespace tfun::kernel
