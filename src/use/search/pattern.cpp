// The steps are read off the program from its output back to its input, so a function that was
// given as code gets its pattern too.
#include "use/search/pattern.h"

#include <fmt/core.h>

#include <optional>

namespace tfun::searching {
namespace {

struct PatternStep {
  std::string text;
  NodeId input;
};

/// The step `x OP other`.
std::optional<PatternStep> step_with(const Program& program, Op op, NodeId x, NodeId other) {
  if (const Rational* constant = program.constant(other)) {
    const Integer value = residue(op == Op::sub ? Rational(-*constant) : *constant, program.width);
    if (op == Op::bit_xor && value == mask(program.width)) return PatternStep{"not", x};
    return PatternStep{fmt::format("{}:{:0>{}}", op == Op::sub ? "add" : info(op).name,
                                   value.get_str(16), (program.width + 3) / 4),
                       x};
  }
  const Node& shift = program.nodes[other];
  const bool left = shift.op == Op::shl && op != Op::mul;
  const bool right = shift.op == Op::shr && shift.bits == program.width && op == Op::bit_xor;
  if ((!left && !right) || shift.a != x || shift.index >= program.width) return std::nullopt;
  return PatternStep{fmt::format("{}{}:{}", info(op).name, left ? 'l' : 'r', shift.index), x};
}

std::optional<PatternStep> last_step(const Program& program, const Node& node) {
  const bool whole = node.bits == program.width;
  switch (node.op) {
    case Op::rotl:
      return whole ? std::optional(PatternStep{fmt::format("rot:{}", node.index), node.a})
                   : std::nullopt;
    case Op::byte_swap: return whole ? std::optional(PatternStep{"bswap", node.a}) : std::nullopt;
    case Op::sub: return step_with(program, node.op, node.a, node.b);
    case Op::add:
    case Op::mul:
    case Op::bit_xor:
      if (auto step = step_with(program, node.op, node.a, node.b)) return step;
      return step_with(program, node.op, node.b, node.a);
    default: return std::nullopt;
  }
}

}  // namespace

std::string as_pattern(const Program& program) {
  std::string pattern;
  for (NodeId id = program.outputs.front(); program.nodes[id].op != Op::input;) {
    const std::optional<PatternStep> step = last_step(program, program.nodes[id]);
    if (!step) return {};
    pattern.insert(0, pattern.empty() ? step->text : step->text + ",");
    id = step->input;
  }
  return pattern;
}

}  // namespace tfun::searching
