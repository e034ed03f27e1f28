#include "kernel/digest.h"

#include <algorithm>
#include <numeric>
#include <vector>

#include "core/split_mix.h"

namespace tfun::kernel {

/// Each step is a permutation of the state (SplitMix64's), so a change to one word always shows.
Digest& Digest::add(std::uint64_t word) {
  state_ = SplitMix(state_ ^ word)();
  return *this;
}

Digest& Digest::add(std::span<const std::uint64_t> words) {
  for (const std::uint64_t word : words) add(word);
  return add(words.size());
}

Digest& Digest::add(std::string_view text) {
  for (const char c : text) add(static_cast<unsigned char>(c));
  return add(text.size());
}

Digest& Digest::add(const Program& program) {
  add(program.width)
      .add(program.result_bits)
      .add(program.prime.get_str(16))
      .add(program.modulus.get_str(16));
  add(program.inputs.size()).add(program.nodes.size());
  for (const Parameter& parameter : program.parameters) add(parameter.name).add(parameter.bits);
  for (const Rational& constant : program.constants) add(constant.get_str(16));
  for (const Node& node : program.nodes) {
    add(static_cast<std::uint64_t>(node.op))
        .add(node.a)
        .add(node.b)
        .add(node.c)
        .add(node.index)
        .add(node.bits);
  }
  for (const NodeId output : program.outputs) add(output);
  for (const auto& table : program.tables) {
    add(table->index_bits()).add(table->value_bits());
    if (table->index_bits() > largest_digested_table) continue;
    const std::uint64_t size = std::uint64_t{1} << table->index_bits();
    std::vector<std::uint64_t> entries(std::min<std::uint64_t>(size, 4096));
    for (std::uint64_t first = 0; first < size; first += entries.size()) {
      std::iota(entries.begin(), entries.end(), first);
      table->map(entries);
      add(entries);
    }
  }
  return *this;
}

}  // namespace tfun::kernel
