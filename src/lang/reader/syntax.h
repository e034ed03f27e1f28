// One tree for every language. Statements are expressions, as in Rust.
#pragma once

#include <deque>
#include <map>
#include <optional>
#include <set>
#include <string_view>
#include <unordered_map>
#include <vector>

#include "lang/reader/lexer.h"

namespace tfun::lang::reader {

struct Literal;
struct Syntax;

/// A type as it is declared.
struct TypeName {
  enum class Form : std::uint8_t {
    inferred,  ///< `auto`, or a type that says nothing of the size.
    integer,
    boolean,
    real,
    pointer,
    reference,
    array,
    record,  ///< A structure, or a name that the text does not define.
  };

  Form form = Form::inferred;
  /// An integer's size; 0 for a template's parameter, which has the width.
  Width bits = 0;
  bool is_signed = false;
  /// An array is copied when it is assigned.
  bool by_value = false;
  std::string_view name{};
  const TypeName* inner = nullptr;
  const Syntax* length = nullptr;
};

struct Variable {
  std::string_view name;
  Place place = 0;
  const TypeName* type = nullptr;
  const Syntax* initial = nullptr;
};

struct Routine {
  std::string_view name;
  Place place = 0;
  /// The class that it is a method of.
  std::string_view owner{};
  std::vector<Variable> arguments{};
  const TypeName* result = nullptr;
  /// Go's named results.
  std::vector<Variable> results{};
  const Syntax* body = nullptr;
  /// Why the body could not be parsed, which matters only if it is called.
  std::optional<Refusal> failure{};
  /// The names that the body calls.
  std::vector<std::string_view> callees{};
  /// The first argument is the object, as with `self`.
  bool has_receiver = false;
  /// Written `(x, y) -> …`, which makes every argument an input.
  bool is_arrow = false;
  /// A closure that keeps the values which its captured variables had when it was made.
  bool copies_captures = false;
};

enum class Form : std::uint8_t {
  nothing,
  number,      ///< `literal`.
  unreadable,  ///< `text` says what it is; a string's content is its `qualifier`.
  name,        ///< `qualifier::text`.
  unary,       ///< op a.
  binary,      ///< a op b.
  assign,      ///< a op= b. With `flag`, its value is a's old one.
  choice,      ///< If a then b, else c. With `flag`, it is the operator ?:.
  call,        ///< a(list).
  member,      ///< a.text.
  index,       ///< a[b].
  cast,        ///< (type) a.
  size_of,     ///< In bytes, of `type` or of a.
  dereference,
  address,
  list,       ///< An array or, with `flag`, a tuple; it may have a `type`.
  repeat,     ///< [a; b].
  range,      ///< From a to b; with `flag`, b included. Without b, to the width.
  lambda,     ///< `routine`, which is also bound to its name if it has one.
  block,      ///< `list` in a scope. With `flag`, the last one is its value.
  sequence,   ///< `list` without a scope; the last one is its value.
  declare,    ///< `type` a = b, a being a name or a list of names.
  outer,      ///< Python's `global text`.
  loop,       ///< While a: b, then c. With `flag`, the first test is skipped.
  each,       ///< For a in b: c. With `flag`, its value is the list of c's.
  breakable,  ///< a, which `break` ends.
  leave,      ///< return a.
  stop,       ///< break.
  next,       ///< continue.
};

/// How a declaration binds its names.
enum class Binding : std::uint8_t {
  plain,
  lasting,   ///< A static variable of a function.
  constant,  ///< Go's `const`, which may stay without a type.
  reuses,    ///< Go's `:=`, which assigns to the names that its scope already has.
  hoisted,   ///< JavaScript's `var`, which belongs to the function.
};

struct Syntax {
  Form form = Form::nothing;
  Operator op = Operator::none;
  Binding binding = Binding::plain;
  bool flag = false;
  bool bracketed = false;
  Place place = 0;
  const Syntax* a = nullptr;
  const Syntax* b = nullptr;
  const Syntax* c = nullptr;
  std::string_view text{};
  std::string_view qualifier{};
  const TypeName* type = nullptr;
  const Routine* routine = nullptr;
  const Literal* literal = nullptr;
  std::vector<const Syntax*> list{};
};

struct Literal {
  Integer value;
  std::string suffix;
  bool is_decimal = true;
};

/// A parsed text. It owns its nodes, which point to each other and into the text.
struct Unit {
  /// The statements at the top; the members of classes are among them.
  const Syntax* top = nullptr;
  /// The functions that are defined at the top, in order.
  std::vector<const Routine*> functions;
  /// The declarations of static variables inside functions.
  std::vector<const Syntax*> statics;
  std::map<std::string_view, std::vector<Variable>> records;
  std::set<std::string_view> classes;
  std::vector<std::string> hints;
  /// The size of the first integer type that the text gives to a variable or a cast; 0 if none.
  Width first_bits = 0;
  /// The size that the text's literals need.
  Width literal_bits = 0;

  std::deque<Syntax> nodes;
  std::deque<TypeName> types;
  std::deque<Routine> routines;
  /// By spelling.
  std::unordered_map<std::string_view, Literal> literals;
};

/// `tokens` are those of `text`. Throws Refusal.
Unit parse(std::string_view text, const std::vector<Token>& tokens, const Dialect& dialect);

/// The integer type that a language, or a usual header of it, knows by this name.
std::optional<TypeName> builtin_type(std::string_view name, Language language);

}  // namespace tfun::lang::reader
