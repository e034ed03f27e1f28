#include "prove/bit_forms.h"

#include <algorithm>
#include <bit>
#include <functional>

#include "core/evaluate.h"

namespace tfun::prove {
namespace {

/// The Domain. A bit is a run of words: its linear part, its hidden part, and its flags.
class FormDomain {
 public:
  using Word = std::uint64_t;
  struct Value {
    std::vector<Word> words;
    /// A lower bound, which single bits cannot express: 4 + (x >> 28) is never 0.
    Word least = 0;
  };
  static constexpr Word one_flag = 1;
  static constexpr Word opaque_flag = 2;

  FormDomain(Width bits, Width input_bits)
      : bits_(bits), half_((input_bits + 63) / 64), stride_(2 * half_ + 1), fixed_(2 * stride_) {
    fixed_.back() = one_flag;
  }

  [[nodiscard]] Width bits() const { return bits_; }
  [[nodiscard]] std::size_t bytes_per_value() const { return bits_ * stride_ * sizeof(Word); }
  [[nodiscard]] const Word* at(const Value& a, Width j) const { return &a.words[j * stride_]; }
  Word* at(Value& a, Width j) const { return &a.words[j * stride_]; }
  [[nodiscard]] Word flags(const Word* bit) const { return bit[2 * half_]; }
  [[nodiscard]] bool varies(const Word* bit) const {
    return std::any_of(bit, bit + 2 * half_, [](Word word) { return word != 0; });
  }

  [[nodiscard]] Value input(Width first, Width count) const {
    Value result = zero();
    for (Width j = 0; j < count; ++j) at(result, j)[(first + j) / 64] = Word{1} << (first + j) % 64;
    return result;
  }
  [[nodiscard]] Value parameter(Width count) const {
    Value result = zero();
    for (Width j = 0; j < std::min(count, bits_); ++j) at(result, j)[2 * half_] = opaque_flag;
    return result;
  }
  [[nodiscard]] Value constant(const Integer& value) const {
    Value result = zero();
    for (Width j = 0, end = bit_length(value); j < end; ++j) {
      at(result, j)[2 * half_] = bit_at(value, j) ? one_flag : 0;
    }
    result.least = value.fits_ulong_p() ? low64(value) : 0;
    return result;
  }

  [[nodiscard]] Value add(const Value& a, const Value& b) const {
    Value result = ripple(a, b, false);
    if (a.least != 0 || b.least != 0) {
      const Word room = mask64(std::min(bits_, Width{62}));
      const Word most_a = greatest(a);
      if (most_a <= room && greatest(b) <= room - most_a) result.least = a.least + b.least;
    }
    return result;
  }
  [[nodiscard]] Value sub(const Value& a, const Value& b) const {
    Value result = ripple(a, b, true);
    if (a.least != 0 && a.least > greatest(b)) result.least = a.least - greatest(b);
    return result;
  }
  [[nodiscard]] Value mul(const Value& a, const Value& b) const {
    const Width terms_a = count_nonzero(a);
    const Width terms_b = count_nonzero(b);
    if (std::min(terms_a, terms_b) > most_partial_products) return blurred_product(a, b);
    return terms_a < terms_b ? long_product(a, b) : long_product(b, a);
  }
  [[nodiscard]] Value bit_and(const Value& a, const Value& b) const {
    Value result = gate(a, b, false);
    if (a.least != 0 && keeps(b, a)) result.least = a.least;
    return result;
  }
  [[nodiscard]] Value bit_or(const Value& a, const Value& b) const {
    Value result = gate(a, b, true);
    result.least = std::max(a.least, b.least);
    return result;
  }
  [[nodiscard]] Value bit_xor(const Value& a, const Value& b) const {
    Value result{a.words};
    for (Width j = 0; j < bits_; ++j) xor_into(at(result, j), at(b, j));
    return result;
  }
  [[nodiscard]] Value shl(const Value& a, Width amount) const {
    Value result = zero();
    std::copy_n(at(a, 0), (bits_ - amount) * stride_, at(result, amount));
    return result;
  }
  [[nodiscard]] Value shr(const Value& a, Width amount) const {
    Value result = zero();
    std::copy_n(at(a, amount), (bits_ - amount) * stride_, at(result, 0));
    return result;
  }
  [[nodiscard]] Value less(const Value& a, const Value& b) const {
    Value result = zero();
    for (Width j = 0; j < bits_; ++j) carry_on(at(result, 0), at(b, j), at(a, j), true);
    return result;
  }
  [[nodiscard]] Value equal(const Value& a, const Value& b) const {
    const Value difference = bit_xor(a, b);
    Value result = constant(1);
    result.least = 0;
    for (Width j = 0; j < bits_; ++j)
      carry_on(at(result, 0), fixed(false), at(difference, j), true);
    return result;
  }

  /// Each bit of the entries is affine in the index, as all are in a CRC's table, or else opaque.
  [[nodiscard]] Value lookup(const Lookup& table, const Value& index) const {
    const Width n = table.index_bits();
    Integer curved = mask(table.value_bits());
    Value result = zero();
    if (n <= max_spelled_table_bits) {
      std::vector<Integer> entries{table.at(0)};
      curved = 0;
      for (Width i = 1; (i >> n) == 0; ++i) {
        entries.push_back(table.at(i));
        curved |= entries[i] ^ entries[i & (i - 1)] ^ entries[i & -i] ^ entries[0];
      }
      result.words = constant(low_bits(entries[0], bits_)).words;
      for (Width k = 0; k < n; ++k) {
        const Integer slope = entries[Width{1} << k] ^ entries[0];
        for (Width j = 0; j < bits_; ++j) {
          if (bit_at(slope, j)) xor_into(at(result, j), at(index, k));
        }
      }
    }
    const std::vector<Word> anything = blur_of(index, n);
    for (Width j = 0; j < bits_; ++j) {
      if (bit_at(curved, j)) blur_into(at(result, j), anything.data());
    }
    return result;
  }

  /// The operators whose derived circuits are large, and would end up opaque anyway.
  [[nodiscard]] std::optional<Value> native(const Node& node, const Value& a, const Value& b,
                                            const Value& c) const {
    switch (node.op) {
      case Op::select:
        if (is_constant(at(a, 0))) return flags(at(a, 0)) == one_flag ? b : c;
        return std::nullopt;
      case Op::ratio:
      case Op::power: return from_below(a, b);
      case Op::shl_by:
      case Op::shr_by: return shifted_by(a, b, node.bits, node.op == Op::shl_by);
      case Op::bit_reverse: return reversed(a, node.bits, 1);
      case Op::byte_swap: return reversed(a, node.bits, 8);
      case Op::rotl_by:
      case Op::div:
      case Op::rem: return from_all(a, b, node.bits, node.bits);
      case Op::sar_by:
      case Op::div_signed:
      case Op::rem_signed: return from_all(a, b, node.bits, bits_);
      default: return std::nullopt;
    }
  }

 private:
  /// Up to here a product is summed term by term, which sees through (x & 1) * polynomial.
  static constexpr Width most_partial_products = 8;

  [[nodiscard]] Value zero() const { return {std::vector<Word>(bits_ * stride_)}; }
  [[nodiscard]] const Word* fixed(bool value) const { return &fixed_[value ? stride_ : 0]; }
  [[nodiscard]] bool is_constant(const Word* bit) const { return related(bit, fixed(false)); }
  [[nodiscard]] bool is_zero(const Word* bit) const { return flags(bit) == 0 && is_constant(bit); }
  /// Always equal, or always opposite.
  [[nodiscard]] bool related(const Word* p, const Word* q) const {
    if (((flags(p) | flags(q)) & opaque_flag) != 0) return false;
    for (std::size_t i = 0; i < half_; ++i) {
      if (p[i] != q[i]) return false;
    }
    return true;
  }

  void xor_into(Word* to, const Word* from) const {
    for (std::size_t i = 0; i < half_; ++i) {
      to[i] ^= from[i];
      to[half_ + i] |= from[half_ + i];
    }
    to[2 * half_] = (flags(to) ^ (flags(from) & one_flag)) | (flags(from) & opaque_flag);
  }
  /// XORs in an unknown function of `from`.
  void blur_into(Word* to, const Word* from) const {
    for (std::size_t i = 0; i < half_; ++i) to[half_ + i] |= from[i] | from[half_ + i];
    to[2 * half_] |= opaque_flag;
  }
  [[nodiscard]] std::vector<Word> blur_of(const Value& a, Width n) const {
    std::vector<Word> result(stride_);
    for (Width j = 0; j < n; ++j) blur_into(result.data(), at(a, j));
    return result;
  }

  /// carry = majority(carry, p, q), with q negated on request.
  void carry_on(Word* carry, const Word* p, const Word* q, bool negate_q) const {
    const Word twist = negate_q ? one_flag : 0;
    const auto take = [&](const Word* from, Word flip) {
      std::copy_n(from, stride_, carry);
      carry[2 * half_] ^= flip;
    };
    if (related(p, q)) {
      if (flags(p) == (flags(q) ^ twist)) take(p, 0);
    } else if (related(carry, p)) {
      if (flags(carry) != flags(p)) take(q, twist);
    } else if (related(carry, q)) {
      if (flags(carry) != (flags(q) ^ twist)) take(p, 0);
    } else {
      for (const Word* part : {static_cast<const Word*>(carry), p, q}) blur_into(carry, part);
      std::fill_n(carry, half_, 0);
    }
  }

  /// AND is the majority with 0, and OR that with 1.
  [[nodiscard]] Value gate(const Value& a, const Value& b, bool third) const {
    Value result = zero();
    for (Width j = 0; j < bits_; ++j) {
      at(result, j)[2 * half_] = third ? one_flag : 0;
      carry_on(at(result, j), at(a, j), at(b, j), false);
    }
    return result;
  }

  /// a - b is a + ~b + 1.
  [[nodiscard]] Value ripple(const Value& a, const Value& b, bool subtract) const {
    Value result = bit_xor(a, b);
    std::vector<Word> carry(fixed(subtract), fixed(subtract) + stride_);
    for (Width j = 0; j < bits_; ++j) {
      xor_into(at(result, j), carry.data());
      at(result, j)[2 * half_] ^= subtract ? one_flag : 0;
      carry_on(carry.data(), at(a, j), at(b, j), subtract);
    }
    return result;
  }

  [[nodiscard]] Width count_nonzero(const Value& a) const {
    Width count = 0;
    for (Width j = 0; j < bits_; ++j) count += is_zero(at(a, j)) ? 0 : 1;
    return count;
  }
  [[nodiscard]] Width low_zeros(const Value& a) const {
    Width count = 0;
    while (count < bits_ && is_zero(at(a, count))) ++count;
    return count;
  }
  /// An upper bound; all ones where none fits a word.
  [[nodiscard]] Word greatest(const Value& a) const {
    Word most = 0;
    for (Width j = 0; j < bits_; ++j) {
      if (!is_zero(at(a, j))) most |= j < 64 ? Word{1} << j : ~Word{0};
    }
    return most;
  }
  /// `filter` is 1 wherever `a` may be.
  [[nodiscard]] bool keeps(const Value& filter, const Value& a) const {
    for (Width j = 0; j < bits_; ++j) {
      const bool is_one = is_constant(at(filter, j)) && flags(at(filter, j)) == one_flag;
      if (!is_one && !is_zero(at(a, j))) return false;
    }
    return true;
  }

  [[nodiscard]] Value long_product(const Value& sparse, const Value& other) const {
    Value sum = zero();
    for (Width i = 0; i < bits_; ++i) {
      if (is_zero(at(sparse, i))) continue;
      Value term = zero();
      for (Width j = i; j < bits_; ++j)
        carry_on(at(term, j), at(sparse, i), at(other, j - i), false);
      sum = ripple(sum, term, false);
    }
    return sum;
  }

  /// Past the low zeros, bit j of a product is a_j b_0 + a_0 b_j + a function of lower bits.
  [[nodiscard]] Value blurred_product(const Value& a, const Value& b) const {
    const Width first_a = low_zeros(a);
    const Width first_b = low_zeros(b);
    Value result = zero();
    std::vector<Word> below(stride_);
    std::vector<Word> term(stride_);
    for (Width j = 0; first_a + first_b + j < bits_; ++j) {
      Word* bit = at(result, first_a + first_b + j);
      carry_on(bit, at(a, first_a + j), at(b, first_b), false);
      if (j > 0) {
        std::fill(term.begin(), term.end(), 0);
        carry_on(term.data(), at(a, first_a), at(b, first_b + j), false);
        xor_into(bit, term.data());
      }
      if (j > 1) blur_into(bit, below.data());
      blur_into(below.data(), at(a, first_a + j));
      blur_into(below.data(), at(b, first_b + j));
    }
    return result;
  }

  /// Any T-function of a and b.
  [[nodiscard]] Value from_below(const Value& a, const Value& b) const {
    Value result = zero();
    for (Width j = 0; j < bits_; ++j) {
      if (j > 0) blur_into(at(result, j), at(result, j - 1));
      blur_into(at(result, j), at(a, j));
      blur_into(at(result, j), at(b, j));
    }
    return result;
  }

  /// Any function of the low n bits of a and b, with a result of `size` bits.
  [[nodiscard]] Value from_all(const Value& a, const Value& b, Width n, Width size) const {
    std::vector<Word> anything = blur_of(a, n);
    blur_into(anything.data(), blur_of(b, n).data());
    Value result = zero();
    for (Width j = 0; j < size; ++j) blur_into(at(result, j), anything.data());
    return result;
  }

  [[nodiscard]] Value shifted_by(const Value& a, const Value& count, Width n, bool left) const {
    const Word least = greatest(count) <= mask64(std::min(n, Width{62})) ? count.least : 0;
    const auto place = [&](Width j) { return left ? j : n - 1 - j; };
    std::vector<Word> sources = blur_of(count, n);
    Value result = zero();
    bool any_source = false;
    for (Width j = 0; least < n && j < n - least; ++j) {
      any_source = any_source || !is_zero(at(a, place(j)));
      blur_into(sources.data(), at(a, place(j)));
      if (any_source) blur_into(at(result, place(j + least)), sources.data());
    }
    return result;
  }

  [[nodiscard]] Value reversed(const Value& a, Width n, Width unit) const {
    Value result = zero();
    for (Width j = 0; j < n; j += unit) {
      std::copy_n(at(a, j), unit * stride_, at(result, n - unit - j));
    }
    return result;
  }

  Width bits_;
  std::size_t half_;
  std::size_t stride_;
  /// The bits 0 and 1.
  std::vector<Word> fixed_;
};

using FormVisitor = std::function<void(const FormDomain&, NodeId, const FormDomain::Value&)>;

/// Shows each node's forms to `visit`, and keeps them only until their last use. False if the
/// program is too wide.
bool trace_forms(const Program& program, const Budget& budget, const FormVisitor& visit) {
  constexpr std::uint64_t widest = 8192;
  const std::uint64_t input_bits = program.inputs.size() * program.width;
  if (input_bits * program.carrier() > widest * widest) return false;
  FormDomain domain(program.carrier(), input_bits);
  Semantics semantics(domain);
  std::vector<NodeId> last_use(program.nodes.size());
  for (NodeId id = 0; id < last_use.size(); ++id) {
    for (const NodeId operand : Operands(program.nodes[id])) last_use[operand] = id;
  }
  std::vector<FormDomain::Value> values(program.nodes.size());
  std::uint64_t held = 0;
  for (NodeId id = 0; id < values.size(); ++id) {
    budget.enforce("following each bit");
    const Node& node = program.nodes[id];
    if (node.op == Op::input) {
      values[id] = domain.input(node.index * program.width, program.width);
    } else if (node.op == Op::parameter) {
      values[id] = domain.parameter(program.parameter_bits(node.index));
    } else if (const Rational* value = program.constant(id)) {
      values[id] = domain.constant(residue(*value, domain.bits()));
    } else {
      values[id] = semantics.apply(program, node, values[node.a], values[node.b], values[node.c]);
    }
    visit(domain, id, values[id]);
    if (++held % 16 == 0 && held * domain.bytes_per_value() > budget.memory()) {
      throw OutOfBudget("following each bit needs more than --memory allows");
    }
    for (const NodeId operand : Operands(node)) {
      if (last_use[operand] != id || values[operand].words.empty()) continue;
      values[operand] = {};
      --held;
    }
  }
  return true;
}

}  // namespace

std::optional<BitForms> output_forms(const Program& program, const Budget& budget) {
  const Width width = program.width;
  BitForms forms;
  const auto record = [&](const FormDomain& domain, NodeId id, const FormDomain::Value& value) {
    if (id == 0) {
      forms.linear = BitMatrix(program.outputs.size() * width, program.inputs.size() * width);
      forms.hidden = forms.linear;
    }
    for (std::size_t word = 0; word < program.outputs.size(); ++word) {
      for (Width j = 0; program.outputs[word] == id && j < width; ++j) {
        const Width row = word * width + j;
        const std::uint64_t* bit = domain.at(value, j);
        const std::size_t half = forms.linear.words(row).size();
        std::copy_n(bit, half, forms.linear.words(row).begin());
        std::copy_n(bit + half, half, forms.hidden.words(row).begin());
        const std::uint64_t flags = domain.flags(bit);
        if ((flags & FormDomain::one_flag) != 0) mpz_setbit(forms.constant.get_mpz_t(), row);
        if ((flags & FormDomain::opaque_flag) != 0) mpz_setbit(forms.opaque.get_mpz_t(), row);
      }
    }
  };
  if (!trace_forms(program, budget, record)) return std::nullopt;
  return forms;
}

std::optional<std::vector<BitFacts>> node_facts(const Program& program, const Budget& budget) {
  std::vector<BitFacts> facts(program.nodes.size());
  const auto record = [&](const FormDomain& domain, NodeId id, const FormDomain::Value& value) {
    for (Width j = domain.bits(); j-- > 0;) {
      const std::uint64_t* bit = domain.at(value, j);
      if (domain.varies(bit)) {
        mpz_setbit(facts[id].varying.get_mpz_t(), j);
      } else if ((domain.flags(bit) & FormDomain::opaque_flag) != 0) {
        mpz_setbit(facts[id].keyed.get_mpz_t(), j);
      } else if (domain.flags(bit) != 0) {
        mpz_setbit(facts[id].constant.get_mpz_t(), j);
      }
    }
  };
  if (!trace_forms(program, budget, record)) return std::nullopt;
  return facts;
}

}  // namespace tfun::prove
