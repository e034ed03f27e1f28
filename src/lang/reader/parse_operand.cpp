// What operators work on: names, numbers, brackets, arrays and sums.

#include "lang/reader/parser.h"

namespace tfun::lang::reader {

Parser::Node Parser::primary() {
  const Token& token = peek();
  if (token.is_name()) return named();
  if (token.kind == Token::Kind::number) return make_number(take().text, token.place);
  if (token.kind == Token::Kind::string) {
    Syntax* string = make(Form::unreadable, take().place);
    string->text = "a string";
    string->qualifier = token.text.substr(1, token.text.size() - 2);
    return string;
  }
  if (token.is("(") || (token.is("{") && dialect_.math)) return bracketed();
  if (token.is("Σ")) return big_sum();
  if (token.is("[") && in(Language::go)) {
    const TypeName* declared = type();
    expect("{");
    return array("}", declared);
  }
  if (token.is("{") && in(Language::rust)) return block();
  if (accept("[")) return array("]", nullptr);
  if (accept("{")) return array("}", nullptr);
  unexpected("a value");
}

Parser::Node Parser::named() {
  const Token& token = peek();
  if (dialect_.math) return math_name(take());
  if (token.is("if") && (in(Language::rust) || in(Language::bare))) return if_statement();
  if (token.is("match") && in(Language::rust)) return match_expression();
  if (token.is("unsafe") && peek(1).is("{")) return take(), block();
  if (token.is("sum") && peek(1).is("(") && peek(3).is("=")) return indexed_sum(take().place);
  if (is_among(token.text, "else for while return")) unexpected("a value");
  if (is_among(token.text, "static_cast sizeof") || (token.is("new") && peek(1).is_name())) {
    return typed_operand();
  }
  const bool converts = peek(1).is("(") || (peek(1).is("{") && in(Language::c));
  if (converts && !in(Language::bare) && !in(Language::python) && is_type_name(token.text)) {
    return typed_operand();
  }
  Syntax* name = make_name(take());
  const auto is_module = [&] {
    return is_among(name->text,
                    "Math math Integer Long Short Byte BigInt Number bits np numpy "
                    "ctypes console System fmt int") &&
           peek().is(".");
  };
  while (peek().is("::") || is_module() || (name->text == "numeric_limits" && peek().is("<"))) {
    if (peek().is("<") || peek(1).is("<")) {
      accept("::");
      expect("<");
      name->type = type();
      expect(">");
      continue;
    }
    take();
    name->qualifier = name->text;
    if (!in(Language::python) && is_type_name(name->text)) {
      const auto alias = aliases_.find(name->text);
      name->type = alias != aliases_.end()
                       ? alias->second
                       : keep(builtin_type(name->text, dialect_.syntax).value_or(TypeName{}));
    }
    name->text = expect_name().text;
  }
  if (name->qualifier == "std" && !peek().is("::") && is_type_name(name->text)) {
    --at_;
    return typed_operand();
  }
  if (in(Language::rust) && peek().is("!") && peek(1).opens()) {
    take();
    skip_brackets();
    return make_call(name->text, name->place, {});
  }
  if (in(Language::python) && peek().kind == Token::Kind::string && !peek().follows_space)
    return primary();
  return name;
}

/// An operand that starts with a type, or with a keyword that takes one.
Parser::Node Parser::typed_operand() {
  check_stack(peek().place);
  Syntax* node = make(Form::cast, peek().place);
  if (accept("sizeof")) {
    node->form = Form::size_of;
    if (!peek().is("(") || !at_leading_type(1)) return node->a = unary(), node;
    take();
    node->type = type();
    expect(")");
    return node;
  }
  if (accept("new")) {
    if (in(Language::javascript)) return primary();
    node->type = type();
    if (accept("{")) return array("}", node->type);
    if (node->type->length == nullptr)
      return skip_brackets(), make_unreadable("an object", node->place);
    node->a = make(Form::list, node->place);
    return node;
  }
  if (accept("static_cast")) {
    expect("<");
    node->type = type();
    expect(">");
  } else {
    node->type = in(Language::c) && peek().is("unsigned") ? keyword_type() : named_type();
  }
  const std::string_view close = take().is("{") ? "}" : ")";
  const std::vector<Node> operands = items(close);
  if (operands.size() != 1) return make_unreadable("a value of several parts", node->place);
  node->a = operands.front();
  return node;
}

Parser::Node Parser::bracketed() {
  check_stack(peek().place);
  const Setting inside(in_brackets_, true);
  const Setting header(in_header_, false);
  const Token& open = take();
  Node inner = expression_list();
  if (peek().is("for")) inner = comprehension(inner);
  if (peek().is_end()) refuse(open.place, "this '{}' is never closed", open.text);
  expect(open.is("(") ? ")" : "}");
  // Every node is the parser's own until the unit is handed over.
  const_cast<Syntax*>(inner)->bracketed = true;
  return inner;
}

Parser::Node Parser::array(std::string_view close, const TypeName* type) {
  Syntax* list = make(Form::list, peek().place);
  list->type = type;
  list->list = items(close);
  if (list->list.size() != 1) return list;
  const Node only = list->list.front();
  return !only->bracketed && (only->form == Form::each || only->form == Form::repeat) ? only : list;
}

std::vector<Parser::Node> Parser::items(std::string_view close) {
  check_stack(peek().place);
  const Setting inside(in_brackets_, true);
  const Setting header(in_header_, false);
  std::vector<Node> result;
  while (!accept(close)) {
    Node item = expression();
    if (peek().is("for")) item = comprehension(item);
    if (in(Language::rust) && accept(";"))
      item = make(Form::repeat, item->place, item, expression());
    result.push_back(item);
    if (!peek().is(close) && !accept(",")) unexpected(fmt::format("',' or '{}'", close));
  }
  return result;
}

Parser::Node Parser::comprehension(Node body) {
  Syntax* each = make(Form::each, take().place, nullptr, nullptr, body);
  each->flag = true;
  each->a = patterns();
  expect("in");
  each->b = range();
  return each;
}

/// Σ_{i=0}^{n} term, or Σ_{i≥2} term, which runs to the top bit.
Parser::Node Parser::big_sum() {
  const auto nested = deeper();
  const Place place = take().place;
  if (peek().is("(")) return indexed_sum(place);
  expect("_");
  expect("{");
  Syntax* each = make(Form::each, place, make_name(expect_name()));
  const bool is_open = accept(">=");
  if (!is_open) expect("=");
  Syntax* bounds = make(Form::range, place, binary(1));
  expect("}");
  if (!is_open) {
    expect("^");
    bounds->b = primary();
  }
  each->flag = bounds->flag = true;
  each->b = bounds;
  each->c = binary(precedence(Operator::multiply));
  return make_call("sum", place, {each});
}

/// sum(i = a..b, term), with b included.
Parser::Node Parser::indexed_sum(Place place) {
  check_stack(peek().place);
  const Setting inside(in_brackets_, true);
  expect("(");
  Syntax* each = make(Form::each, place, make_name(expect_name()));
  expect("=");
  Syntax* bounds = make(Form::range, place, binary(1));
  if (!accept("..=") && !accept("...")) expect("..");
  bounds->b = binary(1);
  expect(",");
  each->flag = bounds->flag = true;
  each->b = bounds;
  each->c = expression();
  expect(")");
  return make_call("sum", place, {each});
}

Parser::Node Parser::math_name(const Token& token) {
  if (token.is("sum") && peek().is("(") && peek(2).is("=")) return indexed_sum(token.place);
  if (token.is("frac") && peek().is("{")) {
    const Node numerator = bracketed();
    if (!peek().is("{")) unexpected("'{'");
    Syntax* fraction = make_binary(Operator::divide, token.place, numerator, bracketed());
    fraction->bracketed = true;
    return fraction;
  }
  const std::size_t underscore = token.text.find('_');
  const std::string_view stem = token.text.substr(0, underscore);
  if (stem != "δ" && stem != "delta") return make_name(token);
  if (underscore == std::string_view::npos)
    return make_name({.text = "delta", .place = token.place});
  std::string_view index = token.text.substr(underscore + 1);
  if (index.starts_with('{')) index = index.substr(1, index.size() - 2);
  if (index.empty() || !peek().is("(")) unexpected("δ_i(x)");
  const Node bit = index[0] >= '0' && index[0] <= '9'
                       ? make_number(index, token.place)
                       : make_name({.text = index, .place = token.place});
  if (index.find_first_of("+-*/ ") != std::string_view::npos) {
    refuse(token.place, "for a bit whose number is a formula write delta(i, x)");
  }
  return make_call("delta", token.place, {bit, bracketed()});
}

/// In --math any other name before a bracket is a factor.
bool Parser::is_function_name(std::string_view name) const {
  return function_names_.contains(name) || name.size() > 2 || is_among(name, "f g h F G H");
}

}  // namespace tfun::lang::reader
