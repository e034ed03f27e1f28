#include "prove/words/layout.h"

#include <fmt/core.h>

#include "core/rebuild.h"
#include "core/simplify.h"
#include "tfun/error.h"

namespace tfun::prove::words {

Program in_one_word(const Program& program, std::size_t word) {
  Builder builder(program.width);
  builder.input(program.inputs[word]);
  return simplify(rebuild(program, builder, [&](NodeId id, std::span<const NodeId> renamed) {
    const Node& node = program.nodes[id];
    if (node.op != Op::input || node.index == word) return builder.copy(program, id, renamed);
    return builder.parameter(program.inputs[node.index]);
  }));
}

Witness in_all_words(const Program& program, std::size_t word, Witness collision) {
  std::vector<Integer> others;
  for (const std::string& input : program.inputs) {
    others.push_back(collision.parameters[input]);
    collision.parameters.erase(input);
  }
  for (std::vector<Integer>* point : {&collision.x, &collision.y}) {
    others[word] = point->front();
    *point = others;
  }
  for (const Parameter& parameter : program.parameters) collision.parameters[parameter.name];
  return collision;
}

Builder joint_builder(const Program& program) {
  const std::uint64_t bits = std::uint64_t{program.width} * program.inputs.size();
  if (bits > max_width) {
    throw OutOfBudget(
        fmt::format("the words have {} bits together, past the limit of {}", bits, max_width));
  }
  Builder builder(static_cast<Width>(bits));
  for (std::size_t i = 0; i < program.parameters.size(); ++i) {
    builder.parameter(program.parameters[i].name, program.parameter_bits(i));
  }
  return builder;
}

Program packed(const Program& program) {
  const Width w = program.width;
  Builder b = joint_builder(program);
  const NodeId state = b.input("state");
  std::vector<NodeId> inputs;
  for (Width k = 0; k < program.inputs.size(); ++k) {
    inputs.push_back(b.shr(state, k * w, (k + 1) * w));
  }
  NodeId result = b.number(0);
  Width place = 0;
  for (const NodeId output : b.call(program, inputs)) {
    result = b.bit_xor(result, b.shl(b.truncate(output, w), place));
    place += w;
  }
  return simplify(b.finish(result));
}

Witness unpacked(const Program& program, Witness witness) {
  for (std::vector<Integer>* point : {&witness.x, &witness.y}) {
    if (point->empty()) continue;
    const Integer state = point->front();
    point->clear();
    for (Width k = 0; k < program.inputs.size(); ++k) {
      point->push_back(low_bits(state >> (k * program.width), program.width));
    }
  }
  witness.width = program.width;
  return witness;
}

Program narrowed(const Program& program, Width width) {
  Program result = program.at(width);
  if (program.is_t_by_syntax()) return result;
  for (std::size_t i = 0; i < result.parameters.size(); ++i) {
    result.parameters[i].bits = program.parameter_bits(i);
  }
  return result;
}

std::uint64_t slice_of(const std::vector<Integer>& words, Width level) {
  std::uint64_t slice = 0;
  for (std::size_t k = 0; k < words.size(); ++k) {
    if (bit_at(words[k], level)) slice |= std::uint64_t{1} << k;
  }
  return slice;
}

std::vector<Integer> with_slice(std::vector<Integer> words, Width level, std::uint64_t slice) {
  for (std::size_t k = 0; k < words.size(); ++k) {
    ((slice >> k & 1) != 0 ? mpz_setbit : mpz_clrbit)(words[k].get_mpz_t(), level);
  }
  return words;
}

std::vector<Assignment> parameter_samples(const Program& program) {
  if (program.parameters.empty()) return {Assignment{}};
  std::vector<Assignment> samples;
  for (const long value : {0, 1, -1}) {
    Assignment& sample = samples.emplace_back();
    for (std::size_t i = 0; i < program.parameters.size(); ++i) {
      sample[program.parameters[i].name] = low_bits(value, program.parameter_bits(i));
    }
  }
  return samples;
}

}  // namespace tfun::prove::words
