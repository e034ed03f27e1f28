// Each language's operators, as nodes of a program.
//
// Addition, multiplication and the bitwise operators commute with reduction modulo 2^n, so they are
// the same in every language and for every type. The languages differ in what the other operators
// see: here each operand is brought to a type, and the type says how many bits are read and whether
// they are signed. For an unbounded integer that follows from the interval it lies in.
#pragma once

#include <map>
#include <span>

#include "core/builder.h"
#include "lang/reader/facts.h"
#include "lang/reader/setting.h"
#include "lang/reader/syntax.h"
#include "lang/reader/value.h"

namespace tfun::lang::reader {

/// The numbers that a text is read over.
struct Ring {
  /// With all_widths, an operator that needs a width is noted, and is given a stand-in.
  Width width = all_widths;
  Integer prime{};
  Integer modulus{};
  /// In a modular reading, `/` is a ratio. Otherwise it is refused.
  bool divides = false;

  [[nodiscard]] bool is_modular() const { return prime != 0 || modulus != 0; }
};

/// What a reading finds out on its way, for the choice of the width.
struct Findings {
  /// The first operator that has no meaning at all widths.
  std::optional<Refusal> needs_width;
  /// The first right shift, which has one only if as_t_function makes up for it.
  std::optional<Refusal> shifts_right;
  /// The text or --let uses `w`.
  bool uses_w = false;
  /// The width that its shift counts and sized calls need.
  Width least_width = 0;
  /// The width that would make the input a table's whole index.
  Width index_width = 0;
  /// The constant divisor of each node that is the result of a remainder.
  std::map<NodeId, Integer> remainders;
  std::vector<std::string> hints;
};

class Arithmetic {
 public:
  Arithmetic(const Dialect& dialect, const Ring& ring);

  Builder& builder() { return builder_; }
  Facts& facts() { return facts_; }
  Findings& findings() { return findings_; }
  [[nodiscard]] bool means(Language language) const { return dialect_.meaning == language; }
  [[nodiscard]] const Ring& ring() const { return ring_; }

  /// Where the next operation stands in the text.
  void at(Place place) { place_ = place; }
  [[nodiscard]] Place place() const { return place_; }
  template <class... Arguments>
  [[noreturn]] void fail(fmt::format_string<Arguments...> format, Arguments&&... arguments) const {
    refuse(place_, format, std::forward<Arguments>(arguments)...);
  }
  /// Counts work against the limit on operations.
  void charge(std::size_t steps = 1);
  /// Sets whether bare text's constants are exact integers, as in a shift count.
  [[nodiscard]] Setting<bool> counting(bool exactly) { return {counting_, exactly}; }
  /// The width, for an operator that has no meaning without one.
  Width word_bits(std::string_view what);

  // Values and types: conversions.cpp.
  Value literal(const Literal& literal);
  /// A constant that a built-in function or a loop yields.
  Value count(const Integer& value);
  [[nodiscard]] Value truth_value(bool value) const {
    return {{Kind::boolean}, value ? one_ : zero_};
  }
  Value unreadable(Refusal why);
  Value floating_point();
  [[nodiscard]] bool is_floating_point(const Value& value) const;
  void require_2_adic(const Value& value) const;
  void require_binary(std::string_view what) const;
  /// Throws unless the value is a number. An untyped one is left so.
  void require_number(const Value& value) const;
  /// With the type that an untyped value has when nothing gives it one.
  Value settle(const Value& value);
  Value convert(const Value& value, Type type);
  /// The type in which `value` and one of type `other` are combined.
  Type meeting_type(const Value& value, Type other);
  /// A node that is the value itself, and not only congruent to it.
  NodeId exact(const Value& value);
  /// 1 if the value is not 0, else 0.
  NodeId truth(const Value& value);
  /// The value if it is a constant; one of bare text is not reduced to the width.
  std::optional<Integer> constant(const Value& value);
  [[nodiscard]] bool is_constant(const Value& value) const {
    return value.is_node() && builder_.program().constant(value.id) != nullptr;
  }
  /// `condition` is 1 or 0.
  Value select(NodeId condition, const Value& if_true, const Value& if_false);

  // Operators: arithmetic.cpp.
  Value unary(Operator op, const Value& a);
  Value binary(Operator op, const Value& a, const Value& b);
  NodeId negation(NodeId truth);
  NodeId conjunction(NodeId a, NodeId b);
  NodeId disjunction(NodeId a, NodeId b);

  // Shifts and rotations: shifts.cpp.
  /// Left, or right if `leftwards` is false, in a word of `bits` bits. The count is taken modulo
  /// that.
  NodeId rotate(NodeId a, const Value& count, Width bits, bool leftwards);
  /// a << left | a >> right, if the counts make that a rotation.
  std::optional<Value> as_rotation(const Value& a, const Value& left, const Value& right);

  // Division and powers: division.cpp.
  Value power_modulo(const Value& base, const Value& exponent, const Value& modulus);
  NodeId long_division(bool wants_quotient, bool floors, Type type, NodeId a, NodeId b);
  Value binomial(const Value& top, const Value& bottom);
  /// One of JavaScript's quotients as an integer, rounded down or towards zero.
  Value rounded(const Value& value, bool down);
  /// Takes `condition` to be 1 for a while, so that a guarded divisor can be read.
  [[nodiscard]] Setting<std::optional<NodeId>> assuming(NodeId condition) {
    return {assumed_, condition};
  }
  bool is_nonzero(Type type, NodeId value);

 private:
  /// How a sized operator reads its operands.
  struct View {
    Width bits;
    bool is_signed;
  };
  struct Operation {
    Operator op;
    Value a;
    Value b;
  };

  Value promoted(const Value& value);
  Type common_type(const Value& a, const Value& b);
  [[nodiscard]] Type literal_type(const Literal& literal) const;
  Value postpone(Kind kind, Operator op, const Value& a, const Value& b);
  Value make(Type type, NodeId node);
  View view(Type type, std::initializer_list<NodeId> operands, std::string_view what);
  /// `node` without a mask that an operator of `bits` bits would not see.
  [[nodiscard]] NodeId unmasked(NodeId node, Width bits) const;
  [[nodiscard]] const Integer* integer_of(NodeId node) const;

  Value operate(Operator op, const Value& a, const Value& b);
  Value ring_operation(Operator op, Type type, NodeId a, NodeId b);
  std::optional<Value> on_constants(Operator op, const Value& a, const Value& b);
  Value compare(Operator op, Type type, NodeId a, NodeId b);
  NodeId order(Type type, NodeId a, NodeId b);
  NodeId equality(Type type, NodeId a, NodeId b);

  Value shift(Operator op, const Value& a, const Value& count);
  NodeId shift_count(Type type, const Value& count);
  NodeId shift_by_constant(bool left, Type type, NodeId a, const Integer& count);
  NodeId shift_by_variable(bool left, Type type, NodeId a, NodeId count);

  Value divide(Operator op, Type type, NodeId a, NodeId b);
  Value ratio(const Value& a, const Value& b);
  Value reduce_modular(const Value& a, const Value& divisor);
  Value power(const Value& base, const Value& exponent);

  Dialect dialect_;
  Ring ring_;
  Builder builder_;
  Facts facts_;
  NodeId zero_ = builder_.number(0);
  NodeId one_ = builder_.number(1);
  Findings findings_;
  Place place_ = 0;
  bool counting_ = false;
  std::size_t steps_ = 0;
  std::vector<Operation> postponed_;
  std::vector<Refusal> refusals_;
  std::optional<NodeId> assumed_;
};

}  // namespace tfun::lang::reader
