// What each operator means, written once over a Domain.
//
// A Domain computes on words of bits() bits, its carrier. It has a type Value, which can be
// default-constructed and copied, and these primitives:
//
//   constant(Integer)                       the argument is already reduced
//   add, sub, mul, bit_and, bit_or, bit_xor
//   shl(a, amount), shr(a, amount)          0 < amount < bits(); shr is logical
//   less(a, b), equal(a, b)                 unsigned; the result is 1 or 0
//
// Every other operator is derived from them below. A Domain that knows a better way has
//
//   std::optional<Value> native(const Node&, const Value& a, const Value& b, const Value& c)
//
// which is asked first, with operands that are not yet reduced to the node's `bits`, and
// `lookup(const Lookup&, const Value& index)` for tables too large to spell out.
#pragma once

#include <optional>
#include <span>
#include <stdexcept>
#include <type_traits>
#include <vector>

#include "core/program.h"
#include "tfun/error.h"

namespace tfun {

/// A Domain without `lookup` sees a table as a tree of selections, up to this size.
inline constexpr Width max_spelled_table_bits = 12;

template <class Domain>
class Semantics {
 public:
  using Value = typename Domain::Value;

  explicit Semantics(Domain& domain) : d_(domain) {}

  /// The value of a node that has operands. Those beyond its arity are not read.
  Value apply(const Program& program, const Node& node, const Value& a, const Value& b,
              const Value& c) {
    switch (node.op) {
      case Op::add: return d_.add(a, b);
      case Op::sub: return d_.sub(a, b);
      case Op::mul: return d_.mul(a, b);
      case Op::bit_and: return d_.bit_and(a, b);
      case Op::bit_or: return d_.bit_or(a, b);
      case Op::bit_xor: return d_.bit_xor(a, b);
      case Op::shl: return shl(a, node.index);
      case Op::lookup: return lookup(*program.tables[node.index], low(a, node.bits));
      default: break;
    }
    if constexpr (requires { d_.native(node, a, b, c); }) {
      if (std::optional<Value> value = d_.native(node, a, b, c)) return *std::move(value);
    }
    return derived(node, a, b, c);
  }

  /// a mod 2^n.
  Value low(const Value& a, Width n) {
    if (n >= d_.bits()) return a;
    if constexpr (has_word) return d_.bit_and(a, d_.word(mask64(n)));
    return d_.bit_and(a, d_.constant(mask(n)));
  }

 private:
  /// A Domain of at most 64 bits may offer `word(std::uint64_t)`, a constant without GMP.
  static constexpr bool has_word = requires(Domain & d) { d.word(std::uint64_t{}); };

  Value derived(const Node& node, const Value& a, const Value& b, const Value& c) {
    const Width n = node.bits;
    switch (node.op) {
      case Op::ratio: return d_.mul(a, inverse(d_.bit_or(b, number(1))));
      case Op::power: return power(d_.bit_or(a, number(1)), b);
      case Op::select: return choose(bit(a, 0), b, c);
      case Op::sign_extend: return sign_extend(a, n);
      case Op::shr: return shr(low(a, n), node.index);
      case Op::sar: return sign_extend(shr(a, node.index), n - node.index);
      case Op::rotl: return rotl(low(a, n), node.index, n);
      case Op::shl_by: return low(shift_by(a, low(b, n), n, true), n);
      case Op::shr_by: return shift_by(low(a, n), low(b, n), n, false);
      case Op::sar_by: {
        const Value sign = negate(bit(a, n - 1));
        return d_.bit_xor(shift_by(low(d_.bit_xor(a, sign), n), low(b, n), n, false), sign);
      }
      case Op::rotl_by: return rotl_by(low(a, n), b, n);
      case Op::div: return divide(low(a, n), low(b, n), n).quotient;
      case Op::rem: return divide(low(a, n), low(b, n), n).remainder;
      case Op::div_signed:
      case Op::rem_signed: return divide_signed(a, b, n, node.op == Op::div_signed);
      case Op::equal: return d_.equal(low(a, n), low(b, n));
      case Op::less: return d_.less(low(a, n), low(b, n));
      case Op::less_signed: {
        const Value top = d_.constant(power_of_two(n - 1));
        return d_.less(low(d_.bit_xor(a, top), n), low(d_.bit_xor(b, top), n));
      }
      case Op::byte_swap: return reverse(a, n, 8);
      case Op::bit_reverse: return reverse(a, n, 1);
      case Op::popcount: return popcount(low(a, n), n);
      case Op::leading_zeros: {
        Value smeared = low(a, n);
        for (Width step = 1; step < n; step *= 2) smeared = d_.bit_or(smeared, shr(smeared, step));
        return d_.sub(number(n), popcount(smeared, n));
      }
      case Op::trailing_zeros: {
        const Value below = d_.sub(d_.bit_and(a, negate(a)), number(1));
        return popcount(low(below, n), n);
      }
      default: throw std::logic_error("a leaf has no operands to apply");
    }
  }

  Value number(Width value) {
    if constexpr (has_word) return d_.word(value & mask64(d_.bits()));
    return d_.constant(low_bits(value, d_.bits()));
  }
  Value negate(const Value& a) { return d_.sub(number(0), a); }
  Value shl(const Value& a, Width k) {
    if (k == 0) return a;
    return k >= d_.bits() ? number(0) : d_.shl(a, k);
  }
  Value shr(const Value& a, Width k) {
    if (k == 0) return a;
    return k >= d_.bits() ? number(0) : d_.shr(a, k);
  }
  Value bit(const Value& a, Width k) { return low(shr(a, k), 1); }
  /// `flag` is 1 or 0.
  Value choose(const Value& flag, const Value& one, const Value& zero) {
    return d_.bit_xor(zero, d_.bit_and(negate(flag), d_.bit_xor(one, zero)));
  }

  Value sign_extend(const Value& a, Width n) {
    if (n >= d_.bits()) return a;
    const Value top = d_.constant(power_of_two(n - 1));
    return d_.sub(d_.bit_xor(low(a, n), top), top);
  }

  /// Newton's iteration, from the three bits to which an odd number is its own inverse.
  Value inverse(const Value& odd) {
    Value result = odd;
    for (Width good = 3; good < d_.bits(); good *= 2) {
      result = d_.mul(result, d_.sub(number(2), d_.mul(odd, result)));
    }
    return result;
  }

  Value power(Value odd, const Value& exponent) {
    Value result = number(1);
    for (Width k = 0; k + 1 < d_.bits(); ++k) {
      result = d_.mul(result, choose(bit(exponent, k), odd, number(1)));
      odd = d_.mul(odd, odd);
    }
    return result;
  }

  Value rotl(const Value& a, Width k, Width n) {
    return k == 0 ? a : d_.bit_xor(low(shl(a, k), n), shr(a, n - k));
  }

  Value shift_by(Value a, const Value& count, Width n, bool left) {
    Width stage = 0;
    for (; (Width{1} << stage) < n; ++stage) {
      const Width k = Width{1} << stage;
      a = choose(bit(count, stage), left ? shl(a, k) : shr(a, k), a);
    }
    return choose(d_.equal(shr(count, stage), number(0)), a, number(0));
  }

  Value rotl_by(Value a, const Value& count, Width n) {
    Width k = 1 % n;
    for (Width stage = 0; stage < n && k != 0; ++stage, k = 2 * k % n) {
      a = choose(bit(count, stage), rotl(a, k, n), a);
    }
    return a;
  }

  struct Division {
    Value quotient;
    Value remainder;
  };

  /// Long division. The remainder never exceeds the part of `a` read so far, so it fits.
  Division divide(const Value& a, const Value& b, Width n) {
    Division result{number(0), number(0)};
    for (Width k = n; k-- > 0;) {
      const Value partial = d_.bit_or(shl(result.remainder, 1), bit(a, k));
      const Value fits = d_.bit_xor(d_.less(partial, b), number(1));
      result.remainder = d_.sub(partial, d_.bit_and(b, negate(fits)));
      result.quotient = d_.bit_or(result.quotient, shl(fits, k));
    }
    return result;
  }

  Value divide_signed(const Value& a, const Value& b, Width n, bool want_quotient) {
    const auto with_sign = [&](const Value& v, const Value& sign) {
      return d_.sub(d_.bit_xor(v, sign), sign);
    };
    const Value sign_a = negate(bit(a, n - 1));
    const Value sign_b = negate(bit(b, n - 1));
    const Division plain = divide(low(with_sign(a, sign_a), n), low(with_sign(b, sign_b), n), n);
    return sign_extend(want_quotient ? with_sign(plain.quotient, d_.bit_xor(sign_a, sign_b))
                                     : with_sign(plain.remainder, sign_a),
                       n);
  }

  /// Among the low n bits, the first `size` of every 2 * size.
  Value stripes(Width size, Width n) {
    Integer pattern = mask(size);
    for (Width done = 2 * size; done < n; done *= 2) pattern |= pattern << done;
    return d_.constant(low_bits(pattern, n));
  }

  /// Reverses the order of the `unit`-bit groups in the low n bits.
  Value reverse(const Value& a, Width n, Width unit) {
    if ((n & (n - 1)) != 0) {
      Value result = number(0);
      for (Width k = 0; k < n; k += unit) {
        result = d_.bit_xor(result, shl(low(shr(a, k), unit), n - unit - k));
      }
      return result;
    }
    Value result = low(a, n);
    for (Width size = unit; size < n; size *= 2) {
      const Value keep = stripes(size, n);
      result = d_.bit_xor(shl(d_.bit_and(result, keep), size), d_.bit_and(shr(result, size), keep));
    }
    return result;
  }

  Value popcount(Value a, Width n) {
    for (Width size = 1; size < n; size *= 2) {
      const Value keep = stripes(size, n);
      a = d_.add(d_.bit_and(a, keep), d_.bit_and(shr(a, size), keep));
    }
    return a;
  }

  Value lookup(const Lookup& table, const Value& index) {
    if constexpr (requires { d_.lookup(table, index); }) {
      return d_.lookup(table, index);
    } else {
      if (table.index_bits() > max_spelled_table_bits) {
        throw OutOfBudget("a table of 2^" + std::to_string(table.index_bits()) +
                          " entries is too large for this method");
      }
      std::vector<Value> layer;
      for (Width i = 0; (i >> table.index_bits()) == 0; ++i) {
        layer.push_back(d_.constant(low_bits(table.at(i), d_.bits())));
      }
      for (Width k = 0; layer.size() > 1; ++k) {
        const Value flag = bit(index, k);
        for (std::size_t i = 0; i < layer.size() / 2; ++i) {
          layer[i] = choose(flag, layer[2 * i + 1], layer[2 * i]);
        }
        layer.resize(layer.size() / 2);
      }
      return layer.front();
    }
  }

  Domain& d_;
};

/// Runs one program many times over a Domain whose carrier is at least the program's. The program
/// and the domain must outlive it.
template <class Domain>
class Interpreter {
 public:
  using Value = typename Domain::Value;

  /// `outputs` lets go of each other value after its last use, to bound the memory.
  enum class Keep { every_node, outputs };

  Interpreter(const Program& program, Domain& domain, Keep keep = Keep::every_node)
      : program_(program), semantics_(domain), values_(program.nodes.size()) {
    for (NodeId id = 0; id < values_.size(); ++id) {
      if (const Rational* value = program.constant(id)) {
        values_[id] = domain.constant(residue(*value, domain.bits()));
      }
    }
    if (keep == Keep::outputs) find_last_uses();
  }

  /// Inputs and parameters are reduced to their sizes here.
  void run(std::span<const Value> inputs, std::span<const Value> parameters = {}) {
    if (inputs.size() != program_.inputs.size() ||
        parameters.size() != program_.parameters.size()) {
      throw std::logic_error("a program was run without a value for each input and parameter");
    }
    for (NodeId id = 0; id < values_.size(); ++id) {
      const Node& node = program_.nodes[id];
      if (node.op == Op::input) {
        values_[id] = semantics_.low(inputs[node.index], program_.width);
      } else if (node.op == Op::parameter) {
        values_[id] = semantics_.low(parameters[node.index], program_.parameter_bits(node.index));
      } else if (node.op != Op::constant) {
        values_[id] =
            semantics_.apply(program_, node, values_[node.a], values_[node.b], values_[node.c]);
        if (!last_use_.empty()) release_operands(id);
      }
    }
  }

  /// A node's value in the last run, mod 2^carrier.
  [[nodiscard]] const Value& value(NodeId id) const { return values_[id]; }
  /// An output of the last run, mod 2^width.
  Value output(std::size_t index = 0) {
    return semantics_.low(values_[program_.outputs[index]], program_.width);
  }

 private:
  void find_last_uses() {
    last_use_.resize(values_.size());
    for (NodeId id = 0; id < values_.size(); ++id) {
      for (const NodeId operand : Operands(program_.nodes[id])) {
        if (program_.constant(operand) == nullptr) last_use_[operand] = id;
      }
    }
    for (const NodeId output : program_.outputs) last_use_[output] = 0;
  }

  void release_operands(NodeId id) {
    for (const NodeId operand : Operands(program_.nodes[id])) {
      if (last_use_[operand] == id) values_[operand] = Value();
    }
  }

  const Program& program_;
  Semantics<Domain> semantics_;
  std::vector<Value> values_;
  std::vector<NodeId> last_use_;
};

/// The program's outputs, mod 2^width.
template <class Domain>
std::vector<typename Domain::Value> evaluate(
    const Program& program, Domain& domain, std::span<const typename Domain::Value> inputs,
    std::span<const typename Domain::Value> parameters = {}) {
  Interpreter<Domain> interpreter(program, domain, Interpreter<Domain>::Keep::outputs);
  interpreter.run(inputs, parameters);
  std::vector<typename Domain::Value> outputs;
  outputs.reserve(program.outputs.size());
  for (std::size_t i = 0; i < program.outputs.size(); ++i) outputs.push_back(interpreter.output(i));
  return outputs;
}

}  // namespace tfun
