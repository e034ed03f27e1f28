// Recursive descent over the grammar that the languages share, with a test of the dialect wherever
// they part. It accepts more than any one compiler does, but never gives a text of a language
// another structure than that language would.
#pragma once

#include <algorithm>
#include <set>
#include <utility>

#include "lang/reader/setting.h"
#include "lang/reader/syntax.h"

namespace tfun::lang::reader {

class Parser {
 public:
  Parser(std::string_view text, const std::vector<Token>& tokens, const Dialect& dialect)
      : text_(text), tokens_(tokens), dialect_(dialect) {}

  Unit run();

 private:
  using Node = const Syntax*;
  /// A function's body may be the rest of the text.
  enum class Body { block, expression, rest };

  // Tokens and nodes: parser.cpp.
  [[nodiscard]] const Token& peek(std::size_t ahead = 0) const {
    return tokens_[std::min(at_ + ahead, tokens_.size() - 1)];
  }
  [[nodiscard]] bool in(Language language) const { return dialect_.syntax == language; }
  [[nodiscard]] bool types_come_first() const {
    return in(Language::c) || in(Language::glsl) || in(Language::java);
  }
  const Token& take();
  bool accept(std::string_view spelling);
  void expect(std::string_view spelling);
  const Token& expect_name();
  [[noreturn]] void unexpected(std::string_view wanted) const;
  /// How far ahead the token lies that follows the bracket which opens `ahead`.
  [[nodiscard]] std::size_t past_brackets(std::size_t ahead);
  void skip_brackets() { at_ += past_brackets(0); }
  void skip_angles();
  void skip_statement();
  void skip_indented(const Token& header);
  [[nodiscard]] std::size_t indentation(const Token& token) const;
  /// For nesting without brackets; the lexer counts those.
  [[nodiscard]] Setting<std::size_t> deeper();
  Syntax* make(Form form, Place place, Node a = nullptr, Node b = nullptr, Node c = nullptr);
  Syntax* make_name(const Token& token);
  Syntax* make_binary(Operator op, Place place, Node a, Node b);
  Node make_number(std::string_view spelling, Place place);
  Node make_unreadable(std::string_view what, Place place);
  Node make_call(std::string_view name, Place place, std::vector<Node> arguments);
  void hint(std::string text);

  // Expressions: parse_expression.cpp.
  Node expression_list();
  Node expression();
  Node conditional();
  Node range();
  Node binary(int lowest);
  bool skip_word_size(bool in_brackets);
  Node comparison_chain(Node left, int level);
  void remark_on(const Syntax& operation);
  [[nodiscard]] int precedence(Operator op) const;
  [[nodiscard]] bool line_ends() const;
  Node unary();
  Node power();
  Node postfix(Node operand);

  // Operands: parse_operand.cpp.
  Node primary();
  Node named();
  Node typed_operand();
  Node bracketed();
  Node array(std::string_view close, const TypeName* type);
  std::vector<Node> items(std::string_view close);
  Node comprehension(Node body);
  Node big_sum();
  Node indexed_sum(Place place);
  Node math_name(const Token& token);
  [[nodiscard]] bool is_function_name(std::string_view name) const;

  // Statements: parse_statement.cpp.
  Node statements(Form form, std::size_t indent = 0);
  Node statement();
  Node keyword_statement();
  Node simple_statement();
  void end_statement();
  Node block();
  Node body(const Token& header);
  Node condition();
  Node if_statement();
  Node while_statement();
  Node do_statement();
  Node for_statement();
  Node each_statement(const Token& keyword, bool in_brackets);
  Node switch_statement();
  Node match_expression();
  Node pattern();
  Node patterns();

  // Types: parse_type.cpp.
  const TypeName* keep(const TypeName& type);
  [[nodiscard]] bool is_type_name(std::string_view name) const;
  [[nodiscard]] bool at_leading_type(std::size_t ahead) const;
  [[nodiscard]] bool at_cast();
  const TypeName* type();
  const TypeName* leading_type();
  const TypeName* keyword_type();
  const TypeName* named_type();
  const TypeName* trailing_type();
  const TypeName* pointers(const TypeName* base);
  const TypeName* dimensions(const TypeName* element);
  void type_parameters();

  // Declarations: parse_declaration.cpp.
  Node declaration();
  bool skip_modifiers();
  Node leading_declaration(bool is_static);
  void make_static(Syntax& variable);
  Node keyword_declaration();
  Node go_declaration();
  Node alias();
  Node record();
  Node enumeration();
  Node members(std::string_view name);
  Node as_fields(Node content);
  static std::vector<Variable> variables_of(Node content);
  std::vector<Variable> fields();

  // Functions: parse_routine.cpp.
  [[nodiscard]] bool at_lambda();
  [[nodiscard]] bool at_equation();
  Node lambda();
  void captures(Routine& routine);
  void name_lambda(const Syntax& binding);
  Node equation();
  Node keyword_function();
  Node function(const Token& name, const TypeName* result);
  Routine& new_routine(std::string_view name, Place place);
  std::vector<Variable> arguments(std::string_view close);
  Variable argument();
  void signature_tail(Routine& routine);
  void routine_body(Routine& routine, const Token& header, Body kind);
  Node finish_routine(Routine& routine);

  std::string_view text_;
  const std::vector<Token>& tokens_;
  Dialect dialect_;
  Unit unit_;
  std::size_t at_ = 0;
  std::size_t depth_ = 0;
  /// For each opening bracket, the index of the closing one. Filled when it is first needed.
  std::vector<std::uint32_t> partners_;
  std::map<std::string_view, const TypeName*> aliases_;
  std::set<std::string_view> function_names_;
  /// Inside round or square brackets, where a line's end means nothing.
  bool in_brackets_ = false;
  /// Before the block of an `if` or a loop, where a brace starts no literal.
  bool in_header_ = false;
  /// The function and the class that are being parsed.
  Routine* routine_ = nullptr;
  std::string_view owner_;
};

}  // namespace tfun::lang::reader
