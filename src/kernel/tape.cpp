#include "kernel/tape.h"

#include <algorithm>
#include <optional>
#include <utility>

namespace tfun::kernel {
namespace {

template <class SomeTape, class Visit>
void for_each_result(SomeTape& tape, Visit visit) {
  for (auto& ref : tape.stores) visit(ref);
  for (auto& ref : tape.next_states) visit(ref);
}

bool is_bitwise(Opcode code) {
  return code == Opcode::bit_and || code == Opcode::bit_or || code == Opcode::bit_xor ||
         code == Opcode::logic;
}

/// A bitwise instruction on the truth tables of its operands.
unsigned apply_bitwise(const Instruction& gate, const std::array<unsigned, 3>& tables) {
  const auto [a, b, c] = tables;
  if (gate.code == Opcode::bit_and) return a & b;
  if (gate.code == Opcode::bit_or) return a | b;
  if (gate.code == Opcode::bit_xor) return a ^ b;
  unsigned result = 0;
  for (unsigned row = 0; row < 8; ++row) {
    const unsigned entry = (a >> row & 1) * 4 + (b >> row & 1) * 2 + (c >> row & 1);
    result |= (gate.value >> entry & 1) << row;
  }
  return result;
}

/// `outer` with its operand `inner` written into it, if that leaves at most three operands.
std::optional<Instruction> merge_gates(const Tape& tape, const Instruction& outer, Ref inner) {
  const Instruction& gate = tape.instructions[inner];
  std::vector<Ref> leaves(gate.operands().begin(), gate.operands().end());
  for (const Ref operand : outer.operands()) {
    if (operand != inner) leaves.push_back(operand);
  }
  // The first operand is overwritten, and only the last can be in memory: so states come first, as
  // they are updated in place, then the newest values, then constants.
  const auto rank = [&](Ref ref) {
    const Instruction& leaf = tape.instructions[ref];
    return std::pair(leaf.is_constant() ? 2 : int{leaf.code != Opcode::state}, ~ref);
  };
  std::sort(leaves.begin(), leaves.end(), [&](Ref a, Ref b) { return rank(a) < rank(b); });
  leaves.erase(std::unique(leaves.begin(), leaves.end()), leaves.end());
  if (leaves.size() > 3) return std::nullopt;
  leaves.resize(3, leaves.back());

  const auto tables_of = [&](const Instruction& reader, unsigned inner_table) {
    std::array<unsigned, 3> tables{};
    for (std::size_t i = 0; i < reader.operands().size(); ++i) {
      const Ref ref = reader.in.at(i);
      tables.at(i) = ref == inner       ? inner_table
                     : ref == leaves[0] ? 0xf0
                     : ref == leaves[1] ? 0xcc
                                        : 0xaa;
    }
    return tables;
  };
  const unsigned table =
      apply_bitwise(outer, tables_of(outer, apply_bitwise(gate, tables_of(gate, 0))));
  return Instruction{Opcode::logic, {leaves[0], leaves[1], leaves[2]}, table};
}

}  // namespace

std::vector<Ref> last_uses(const Tape& tape) {
  std::vector<Ref> last(tape.instructions.size());
  for (Ref at = 0; at < last.size(); ++at) {
    for (const Ref operand : tape.instructions[at].operands()) last[operand] = at;
  }
  for_each_result(tape, [&](Ref ref) { last[ref] = last.size(); });
  return last;
}

Slots assign_slots(const Tape& tape) {
  std::vector<Ref> last = last_uses(tape);
  Slots slots{std::vector<std::uint32_t>(last.size())};
  std::vector<std::uint32_t> free;
  for (Ref at = 0; at < last.size(); ++at) {
    if (tape.instructions[at].is_constant()) continue;
    for (const Ref operand : tape.instructions[at].operands()) {
      if (last[operand] != at || tape.instructions[operand].is_constant()) continue;
      free.push_back(slots.of[operand]);
      last[operand] = 0;  // It may be both operands, and is freed once.
    }
    if (free.empty()) free.push_back(slots.count++);
    slots.of[at] = free.back();
    free.pop_back();
  }
  return slots;
}

Tape pruned(Tape tape) {
  std::vector<Instruction>& instructions = tape.instructions;
  std::vector<bool> needed(instructions.size());
  for_each_result(tape, [&](Ref ref) { needed[ref] = true; });
  for (Ref at = instructions.size(); at-- > 0;) {
    if (!needed[at]) continue;
    for (const Ref operand : instructions[at].operands()) needed[operand] = true;
  }
  std::vector<Ref> moved_to(instructions.size());
  Ref kept = 0;
  for (Ref at = 0; at < instructions.size(); ++at) {
    if (!needed[at]) continue;
    for (Ref& operand : instructions[at].in) operand = moved_to[operand];
    instructions[kept] = instructions[at];
    moved_to[at] = kept++;
  }
  instructions.resize(kept);
  for_each_result(tape, [&](Ref& ref) { ref = moved_to[ref]; });
  return tape;
}

Tape fuse_logic(Tape tape) {
  std::vector<unsigned> readers(tape.instructions.size());
  for (const Instruction& instruction : tape.instructions) {
    for (const Ref operand : instruction.operands()) ++readers[operand];
  }
  for_each_result(tape, [&](Ref ref) { ++readers[ref]; });
  for (Instruction& instruction : tape.instructions) {
    if (!is_bitwise(instruction.code)) continue;
    const Instruction written = instruction;
    for (const Ref operand : written.operands()) {
      if (readers[operand] != 1 || !is_bitwise(tape.instructions[operand].code)) continue;
      instruction = merge_gates(tape, instruction, operand).value_or(instruction);
    }
  }
  return pruned(std::move(tape));
}

}  // namespace tfun::kernel
