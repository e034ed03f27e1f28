#include "support/random_program.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cstdlib>

namespace tfun::test {
namespace {

class ProgramMaker {
 public:
  ProgramMaker(Random& random, const Shape& shape)
      : random_(random),
        shape_(shape),
        width_(shape.width == all_widths ? 12 : shape.width),
        b_(shape.width) {
    for (int i = 0; i < shape.parameters; ++i) {
      pool_.push_back(b_.parameter(fmt::format("p{}", i)));
    }
    for (int i = 0; i < shape.inputs; ++i) {
      inputs_.push_back(b_.input(i == 0 ? "x" : fmt::format("x{}", i)));
      pool_.push_back(inputs_.back());
    }
  }

  Program make() {
    std::vector<NodeId> outputs;
    for (int i = 0; i < shape_.outputs; ++i) {
      const NodeId x = inputs_[i % inputs_.size()];
      NodeId last = x;
      for (Width n = 1 + below(shape_.size); n > 0; --n) {
        last = shape_.operators == Operators::mixer ? mixer_step(last) : operation();
        pool_.push_back(last);
      }
      outputs.push_back(shape_.operators == Operators::mixer ? last : steered(x, last));
    }
    return b_.finish(outputs);
  }

 private:
  Width below(std::size_t bound) { return static_cast<Width>(random_() % bound); }

  NodeId some_constant() {
    if (below(12) == 0) {
      const long numerator = static_cast<long>(below(15)) - 7;
      return b_.constant(Rational(Rational(numerator) / (3 + 2 * below(3))));
    }
    const Integer word = random_word(random_, width_);
    return b_.constant(below(6) == 0 ? Integer(-word) : word);
  }

  NodeId some_node() {
    const Width first = below(pool_.size());
    return pool_[std::max(first, below(pool_.size()))];
  }

  NodeId steered(NodeId x, NodeId g) {
    const NodeId odd = b_.number(1 + 2 * below(4));
    switch (below(8)) {
      case 0: return b_.add(x, b_.shl(g, 1));
      case 1: return b_.add(b_.add(x, odd), b_.shl(g, 1));
      case 2: return b_.bit_xor(b_.add(x, odd), b_.shl(g, 2));
      case 3: return b_.add(b_.add(x, odd), b_.bit_and(g, b_.number(-4L << below(4))));
      case 4: return b_.add(x, b_.bit_or(g, odd));
      case 5: return b_.bit_xor(x, g);
      default: return g;
    }
  }

  NodeId operation() {
    static constexpr std::array common{Op::add, Op::sub,     Op::mul,     Op::mul,    Op::add,
                                       Op::shl, Op::bit_xor, Op::bit_and, Op::bit_or, Op::bit_xor};
    static constexpr std::array rare{Op::ratio, Op::power, Op::select, Op::sign_extend};
    const bool narrow = shape_.operators == Operators::descent;
    Op op = common.at(below(common.size()));
    if (below(6) == 0) op = rare.at(below(narrow || shape_.width == all_widths ? 2 : rare.size()));
    if (shape_.operators == Operators::all && below(5) < 2) {
      const auto first = static_cast<Width>(Op::shr);
      op = below(3) == 0 ? Op::shr : static_cast<Op>(first + below(operator_table.size() - first));
    }
    const NodeId a = some_node();
    const bool masks = op == Op::bit_and || op == Op::bit_or;
    NodeId b = (narrow && masks) || below(3) == 0 ? some_constant() : pool_[below(pool_.size())];
    Width bits = width_;
    if (below(4) == 0) bits = 1 + below(width_ <= 64 ? std::min(2 * width_, Width{64}) : width_);
    switch (op) {
      case Op::shl: return b_.shl(a, below(2) == 0 ? 1 + below(2) : below(width_ + 1));
      case Op::shr: return b_.shr(a, below(bits + 1), bits);
      case Op::sar: return b_.sar(a, below(bits + 1), bits);
      case Op::rotl: return b_.rotl(a, below(bits), bits);
      case Op::select: return b_.select(some_node(), a, b);
      case Op::byte_swap: return b_.unary(op, a, (bits + 7) / 8 * 8);
      case Op::lookup: return b_.lookup(some_table(), a);
      case Op::shl_by:
      case Op::shr_by:
      case Op::sar_by:
        if (below(4) != 0) b = b_.truncate(b, bit_length(bits));
        break;
      default: break;
    }
    if (info(op).arity == 1) return b_.unary(op, a, bits);
    return b_.binary(op, a, b, info(op).is_sized ? bits : 0);
  }

  std::shared_ptr<const Lookup> some_table() {
    const Width value_bits = std::min(width_, Width{64});
    std::vector<std::uint64_t> entries(std::size_t{2} << below(std::min(width_, Width{4})));
    for (std::uint64_t& entry : entries) entry = random_() & mask64(value_bits);
    return std::make_shared<ArrayLookup>(entries, value_bits);
  }

  NodeId mixer_step(NodeId x) {
    const Width k = 1 + below(width_);
    const Width other = below(width_);
    const NodeId word = shape_.parameters > 0 && below(3) == 0
                            ? pool_[below(shape_.parameters)]
                            : b_.constant(random_word(random_, width_));
    switch (below(16)) {
      case 0: return b_.add(x, word);
      case 1: return b_.bit_xor(x, word);
      case 2: return b_.bit_xor(x, b_.shl(x, k));
      case 3: return b_.add(x, b_.shl(x, k));
      case 4: return b_.rotl(x, k, width_);
      case 5: return b_.unary(Op::bit_reverse, x, width_);
      case 6: {
        const NodeId two = b_.bit_xor(x, b_.rotl(x, k, width_));
        return below(4) == 0 ? two : b_.bit_xor(two, b_.rotl(x, other, width_));
      }
      case 7: return b_.bit_xor(x, b_.shr(b_.bit_and(x, b_.rotl(x, other, width_)), k, width_));
      case 8: return below(2) == 0 ? b_.mul(x, word) : b_.add(x, b_.shr(x, k, width_));
      case 9: return b_.add(x, b_.bit_or(b_.mul(x, x), word));
      case 10:
      case 11:
      case 12: return b_.mul(x, b_.bit_or(word, b_.number(1)));
      default: return b_.bit_xor(x, b_.shr(x, k, width_));
    }
  }

  Random& random_;
  Shape shape_;
  Width width_;
  Builder b_;
  std::vector<NodeId> inputs_;
  std::vector<NodeId> pool_;
};

}  // namespace

int effort(int base) {
  const char* text = std::getenv("TFUN_TEST_EFFORT");
  return text == nullptr ? base : std::max(1, static_cast<int>(base * std::strtod(text, nullptr)));
}

Integer random_word(Random& random, Width bits) {
  switch (random() % 8) {
    case 0:
    case 1: return low_bits(random() % 9, bits);
    case 2: return low_bits(mask(bits) - random() % 4, bits);
    case 3: {
      const Integer single = power_of_two(random() % bits);
      return single - random() % 2;
    }
    default: break;
  }
  Integer word;
  for (Width done = 0; done < bits; done += 64) word = word << 64 | Integer(random());
  return low_bits(word, bits);
}

Program random_program(Random& random, const Shape& shape) {
  return ProgramMaker(random, shape).make();
}

std::string dump(const Program& program) {
  std::string text = fmt::format("width {}\n", program.width);
  for (NodeId id = 0; id < program.nodes.size(); ++id) {
    const Node& node = program.nodes[id];
    text += fmt::format("n{} = {}", id, info(node.op).name);
    for (const NodeId operand : Operands(node)) text += fmt::format(" n{}", operand);
    if (const Rational* value = program.constant(id)) {
      text += fmt::format(" {}", value->get_str());
    } else if (node.index != 0) {
      text += fmt::format(" #{}", node.index);
    }
    text += node.bits != 0 ? fmt::format(" in {} bits\n", node.bits) : "\n";
  }
  for (const NodeId output : program.outputs) text += fmt::format("output n{}\n", output);
  return text;
}

}  // namespace tfun::test
