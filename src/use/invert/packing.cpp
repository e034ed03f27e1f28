#include "use/invert/packing.h"

#include <fmt/core.h>

#include "core/builder.h"
#include "core/simplify.h"
#include "prove/steps/fields.h"

namespace tfun::inversion {
namespace {

NodeId joined_nodes(Builder& b, std::span<const NodeId> words, Width width) {
  NodeId result = b.number(0);
  for (Width i = 0; i < words.size(); ++i) {
    result = b.bit_or(result, b.shl(b.truncate(words[i], width), i * width));
  }
  return result;
}

std::vector<NodeId> split_node(Builder& b, NodeId word, Width count, Width width) {
  std::vector<NodeId> words;
  for (Width i = 0; i < count; ++i) {
    words.push_back(b.truncate(b.shr(word, i * width, count * width), width));
  }
  return words;
}

}  // namespace

void require_closed(const Function& function) {
  const std::vector<std::string> names = function.parameters();
  if (names.empty()) return;
  throw InputError(fmt::format(
      "inversion needs a value for the parameter '{0}': give --let {0}=VALUE", names.front()));
}

Program packed(const Program& program) {
  const auto count = static_cast<Width>(program.inputs.size());
  if (count == 1) return program;
  Builder b(count * program.width);
  for (std::size_t i = 0; i < program.parameters.size(); ++i) {
    b.parameter(program.parameters[i].name, program.parameter_bits(i));
  }
  const std::vector<NodeId> inputs = split_node(b, b.input("words"), count, program.width);
  return simplify(b.finish(joined_nodes(b, b.call(program, inputs), program.width)));
}

Program unpacked(const Program& program, const Program& model) {
  if (model.inputs.size() == 1) return program;
  Builder b = Builder::like(model);
  std::vector<NodeId> inputs;
  inputs.reserve(model.inputs.size());
  for (const std::string& name : model.inputs) inputs.push_back(b.input(name));
  const NodeId word = joined_nodes(b, inputs, model.width);
  const NodeId result = b.call(program, {&word, 1}).front();
  return prove::steps::without_packing(
      simplify(b.finish(split_node(b, result, inputs.size(), model.width))));
}

Integer joined_words(std::span<const Integer> words, Width width) {
  Integer result;
  for (std::size_t i = 0; i < words.size(); ++i) result |= low_bits(words[i], width) << (i * width);
  return result;
}

std::vector<Integer> split_words(const Integer& word, std::size_t count, Width width) {
  std::vector<Integer> words;
  for (std::size_t i = 0; i < count; ++i) words.push_back(low_bits(word >> (i * width), width));
  return words;
}

}  // namespace tfun::inversion
