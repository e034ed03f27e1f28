// Sums, products, ratios and powers of power series are power series. A mask or XOR by a value
// whose bits from bit m on are all alike changes u to a constant, or to a constant plus or minus u,
// wherever u mod 2^m is fixed. And any operator at all gives a constant where the bits that it
// reads are fixed. So one pass can collect how small the balls must be for every node to be a
// series on each.
#include "use/jump/pieces.h"

#include <algorithm>
#include <vector>

#include "core/simplify.h"

namespace tfun::seek {
namespace {

/// Beyond any width, and safe to add to itself.
constexpr Width unbounded = Width{1} << 30;

/// What is known of a node, as far as its demanded bits go.
struct Variation {
  /// Within a ball of radius s the node is fixed mod 2^(s + gain).
  Width gain = unbounded;
  /// Its bits from this one on are all alike.
  Width size = unbounded;

  [[nodiscard]] bool varies() const { return gain < unbounded; }
};

class PieceFinder {
 public:
  explicit PieceFinder(const Program& program)
      : program_(program), demanded_(demanded_bits(program)), known_(program.nodes.size()) {}

  Pieces find() {
    for (NodeId id = 0; id < known_.size(); ++id) {
      if (demanded_[id] == 0) continue;
      const Variation found = variation(id);
      known_[id] = {std::min(found.gain, unbounded), std::min(found.size, unbounded)};
    }
    pieces_.affine = pieces_.affine && pieces_.radius == 0;
    return pieces_;
  }

 private:
  Variation variation(NodeId id) {
    const Node& node = program_.nodes[id];
    const Variation a = known_[node.a];
    const Variation b = known_[node.b];
    const Width gain = std::min(a.gain, b.gain);
    switch (node.op) {
      case Op::input: return {.gain = 0};
      case Op::constant: return {.size = constant_size(id, demanded_[id])};
      case Op::add:
      case Op::sub: return {gain, std::max(a.size, b.size) + 1};
      case Op::shl: return {a.gain + node.index, a.size + node.index};
      case Op::mul:
        if (a.varies() && b.varies()) pieces_.affine = false;
        if (node.a == node.b) return {gain + 1, 2 * a.size + 1};
        return {std::min(a.gain + twos(node.b), b.gain + twos(node.a)), a.size + b.size + 1};
      case Op::ratio:
        if (b.varies()) pieces_.affine = false;
        return {gain};
      case Op::power:
        if (gain < unbounded) {
          pieces_.affine = false;
          pieces_.loss = 1;
        }
        return {gain};
      case Op::select: {
        fix(node.a, 1, node.op);
        const Variation c = known_[node.c];
        return {std::min(b.gain, c.gain), std::max(b.size, c.size)};
      }
      case Op::bit_and:
      case Op::bit_or:
      case Op::bit_xor: return bitwise(id);
      default: return of_fixed_bits(id);
    }
  }

  Variation bitwise(NodeId id) {
    const Node& node = program_.nodes[id];
    // XOR on the top bit is an addition.
    const Width bits = demanded_[id] - (node.op == Op::bit_xor ? 1 : 0);
    const auto radius_to_mask = [&](NodeId value, NodeId by) {
      if (known_[by].varies())
        return std::max(radius_to_fix(by, demanded_[id]), radius_to_fix(value, bits));
      return radius_to_fix(value, mask_size(by, bits));
    };
    const bool by_a = radius_to_mask(node.b, node.a) < radius_to_mask(node.a, node.b) ||
                      (program_.constant(node.a) != nullptr && !known_[node.b].varies());
    const NodeId value = by_a ? node.b : node.a;
    const NodeId by = by_a ? node.a : node.b;
    need(radius_to_mask(value, by), node.op);

    const Rational* constant = program_.constant(by);
    if (constant != nullptr && node.op != Op::bit_xor &&
        bit_at(residue(*constant, bits), bits - 1) == (node.op == Op::bit_or)) {
      return {.size = mask_size(by, bits)};
    }
    return {known_[value].gain, std::max(known_[value].size, known_[by].size)};
  }

  Variation of_fixed_bits(NodeId id) {
    const Node& node = program_.nodes[id];
    for (const NodeId operand : Operands(node)) {
      fix(operand, std::min(node.bits, demanded_[operand]), node.op);
    }
    if (node.op == Op::lookup) return {.size = program_.tables[node.index]->value_bits()};
    const bool compares = node.op == Op::equal || node.op == Op::less || node.op == Op::less_signed;
    return {.size = compares ? 1 : node.bits};
  }

  [[nodiscard]] Width constant_size(NodeId id, Width bits) const {
    const Integer value = signed_bits(residue(*program_.constant(id), bits), bits);
    return bit_length(value < 0 ? Integer(~value) : value);
  }
  [[nodiscard]] Width mask_size(NodeId id, Width bits) const {
    return program_.constant(id) != nullptr ? constant_size(id, bits)
                                            : std::min(known_[id].size, bits);
  }
  /// A power of two that is known to divide the node.
  [[nodiscard]] Width twos(NodeId id) const {
    const Rational* value = program_.constant(id);
    if (value == nullptr) return 0;
    return *value == 0 ? unbounded : trailing_zeros(value->get_num());
  }

  [[nodiscard]] Width radius_to_fix(NodeId id, Width bits) const {
    return bits - std::min(bits, known_[id].gain);
  }
  void fix(NodeId id, Width bits, Op cause) { need(radius_to_fix(id, bits), cause); }
  void need(Width radius, Op cause) {
    if (radius <= pieces_.radius) return;
    pieces_.radius = radius;
    pieces_.cause = cause;
  }

  const Program& program_;
  std::vector<Width> demanded_;
  std::vector<Variation> known_;
  Pieces pieces_;
};

}  // namespace

Pieces find_pieces(const Program& program) { return PieceFinder(program).find(); }

}  // namespace tfun::seek
