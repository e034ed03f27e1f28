// Operators, by precedence climbing. A chain of one level is a loop, so it may be of any length.

#include "lang/read.h"
#include "lang/reader/parser.h"

namespace tfun::lang::reader {
namespace {

constexpr int comparison_level = 4;
constexpr int product_level = 14;

}  // namespace

int Parser::precedence(Operator op) const {
  const bool go = in(Language::go);
  if (is_comparison(op)) {
    if (go || in(Language::rust) || in(Language::python) || dialect_.math) return comparison_level;
    return op == Operator::equal || op == Operator::unequal ? 9 : 10;
  }
  if (is_shift(op)) return go ? product_level : 11;
  switch (op) {
    case Operator::either: return 1;
    case Operator::both: return 2;
    case Operator::modulo: return 5;
    case Operator::bit_or: return go ? 12 : 6;
    case Operator::bit_xor: return go ? 12 : 7;
    case Operator::bit_and: return go ? product_level : 8;
    case Operator::add:
    case Operator::subtract: return 12;
    case Operator::none: return 0;
    default: return product_level;
  }
}

bool Parser::line_ends() const {
  const Token& token = peek();
  if (!token.starts_line || in_brackets_ || types_come_first() || in(Language::rust)) return false;
  if (in(Language::python) || in(Language::go)) return true;
  if (in(Language::javascript)) return token.is("++") || token.is("--");
  // In bare text a line goes on if it starts with what can only join two operands.
  const bool is_tight = !peek(1).follows_space;
  if (token.is("-") && is_tight) {
    refuse(token.place,
           "this '-' may go on with the line above or start a new one: put a ';' "
           "before it, or a space after it");
  }
  if (token.is("*") && is_tight) return true;
  return token.op == Operator::none && !token.is("?") && !token.is(":") && !token.is(".");
}

Parser::Node Parser::expression_list() {
  const Node first = expression();
  if (!peek().is(",")) return first;
  const bool is_sequence =
      types_come_first() || in(Language::javascript) || first->form == Form::assign;
  Syntax* list = make(is_sequence ? Form::sequence : Form::list, first->place);
  list->flag = true;
  list->list = {first};
  while (accept(",") && !peek().closes())
    list->list.push_back(is_sequence ? expression() : conditional());
  return list;
}

Parser::Node Parser::expression() {
  const Node target = conditional();
  const bool is_walrus = peek().is(":=") && !in(Language::go);
  if (!peek().assigns && !is_walrus) return target;
  const Token& sign = take();
  if (sign.op == Operator::power && dialect_.math) refuse(sign.place, "'^=' is unclear in --math");
  const auto nested = deeper();
  const bool takes_tuple = (in(Language::python) || in(Language::go)) && !in_brackets_;
  Syntax* assignment =
      make(Form::assign, sign.place, target, takes_tuple ? expression_list() : expression());
  assignment->op = sign.op;
  name_lambda(*assignment);
  return assignment;
}

Parser::Node Parser::conditional() {
  if (at_lambda()) return lambda();
  const Node first = range();
  if (peek().is("?") && !line_ends()) {
    const auto nested = deeper();
    const Place place = take().place;
    const Node if_true = types_come_first() ? expression_list() : expression();
    expect(":");
    Syntax* choice = make(Form::choice, place, first, if_true, expression());
    choice->flag = true;
    return choice;
  }
  if (peek().is("if") && (in(Language::python) || in(Language::bare)) && !in_header_ &&
      !line_ends()) {
    const auto nested = deeper();
    const Place place = take().place;
    const Node test = range();
    expect("else");
    return make(Form::choice, place, test, first, conditional());
  }
  return first;
}

Parser::Node Parser::range() {
  const Node first = binary(1);
  if (!peek().is("..") && !peek().is("..=") && !peek().is("...")) return first;
  const Token& dots = take();
  Syntax* result = make(Form::range, dots.place, first, binary(1));
  result->flag = !dots.is("..") || dialect_.math;
  return result;
}

Parser::Node Parser::binary(int lowest) {
  Node left = nullptr;
  if (peek().is("not")) {
    const auto nested = deeper();
    Syntax* negation = make(Form::unary, take().place);
    negation->op = Operator::logical_not;
    negation->a = binary(comparison_level);
    left = negation;
  } else {
    left = unary();
  }
  while (!line_ends()) {
    const Token& token = peek();
    if (token.is("as") && (in(Language::rust) || in(Language::javascript))) {
      Syntax* cast = make(Form::cast, take().place, left);
      cast->type = type();
      left = cast;
      continue;
    }
    const bool is_congruence = token.is("(") && peek(1).op == Operator::modulo;
    const bool is_factor =
        dialect_.math && !is_congruence &&
        (token.is("(") || token.is("Σ") ||
         (token.kind == Token::Kind::number && tokens_[at_ - 1].kind != token.kind) ||
         (token.is_name() && !is_among(token.text, "for in if else")));
    const Operator op = is_congruence ? Operator::modulo
                        : is_factor   ? Operator::multiply
                                      : token.op;
    const int level = token.assigns ? 0 : precedence(op);
    if (level < lowest) break;
    if (is_comparison(op) && in(Language::python)) {
      left = comparison_chain(left, level);
      continue;
    }
    if (is_factor && left->op == Operator::divide && !left->bracketed) {
      refuse(token.place, "a/bc may mean (a/b)c or a/(bc): add brackets");
    }
    at_ += is_congruence ? 2 : is_factor ? 0 : 1;
    if (op == Operator::modulo && skip_word_size(is_congruence)) break;
    Syntax* operation = make_binary(op, token.place, left, binary(level + 1));
    operation->text = token.text;
    left = operation;
    if (is_congruence) expect(")");
    remark_on(*left);
  }
  return left;
}

/// A paper's final `mod 2^n` only says that words have n bits, if n occurs nowhere else.
bool Parser::skip_word_size(bool in_brackets) {
  const std::size_t length = in_brackets ? 4 : 3;
  const auto is_size = [&](const Token& token) { return token.is(peek(2).text); };
  if (!peek().is("2") || peek(1).op != Operator::power || !peek(2).is_name() ||
      !peek(length).is_end() || !dialect_.math || (in_brackets && !peek(3).is(")")) ||
      std::count_if(tokens_.begin(), tokens_.end(), is_size) > 1) {
    return false;
  }
  hint(fmt::format("{} was taken for the width, which -w gives", peek(2).text));
  at_ += length;
  return true;
}

/// Python's a < b < c is a < b and b < c.
Parser::Node Parser::comparison_chain(Node left, int level) {
  Node result = nullptr;
  while (is_comparison(peek().op) && !line_ends()) {
    const Token& token = take();
    const Node right = binary(level + 1);
    const Node test = make_binary(token.op, token.place, left, right);
    result = result == nullptr ? test : make_binary(Operator::both, token.place, result, test);
    left = right;
  }
  return result;
}

void Parser::remark_on(const Syntax& operation) {
  if (!in(Language::bare) || dialect_.math) return;
  const Syntax& right = *operation.b;
  if (is_bitwise(operation.op) && is_comparison(right.op) && !right.bracketed &&
      !is_comparison(operation.a->op)) {
    hint("a comparison binds tighter than &, | and ^, as in C: a & b == c is a & (b == c)");
  }
  if (operation.op != Operator::bit_xor) return;
  Node first = &right;
  while (first->form == Form::binary && !first->bracketed) first = first->a;
  const bool is_tight = operation.place > 0 && text_[operation.place - 1] != ' ';
  if (first->form != Form::number || !first->literal->is_decimal) return;
  const Integer& exponent = first->literal->value;
  if (is_tight ? exponent > 1 && exponent <= 128 : exponent == 2) {
    hint(fmt::format("^ is XOR here; for a power write **{}, or give --math", exponent.get_str()));
  }
}

Parser::Node Parser::unary() {
  const Token& token = peek();
  if (token.kind != Token::Kind::symbol) return power();
  if (token.is("(")) {
    if (!at_cast()) return power();
    const auto nested = deeper();
    Syntax* cast = make(Form::cast, take().place);
    cast->type = type();
    expect(")");
    cast->a = unary();
    return cast;
  }
  if (!is_among(token.text, "- + ~ ! * & ++ --") && !(token.is("^") && in(Language::go)))
    return power();
  if (token.is("*") && (dialect_.math || in(Language::python))) unexpected("a value");
  const auto nested = deeper();
  take();
  if (token.is("&")) accept("mut");
  const Node operand = unary();
  if (token.is("*")) return make(Form::dereference, token.place, operand);
  if (token.is("&")) return make(Form::address, token.place, operand);
  if (token.is("++") || token.is("--")) {
    Syntax* step = make(Form::assign, token.place, operand, make_number("1", token.place));
    step->op = token.is("++") ? Operator::add : Operator::subtract;
    return step;
  }
  Syntax* result = make(Form::unary, token.place, operand);
  result->op = token.is("-")                          ? Operator::negate
               : token.is("+")                        ? Operator::add
               : token.is("!") && !in(Language::rust) ? Operator::logical_not
                                                      : Operator::complement;
  return result;
}

Parser::Node Parser::power() {
  const Node base = postfix(primary());
  const Token& token = peek();
  if ((token.op != Operator::power && token.op != Operator::up_arrow) || token.assigns) return base;
  if (!in(Language::bare) && !in(Language::python) && !in(Language::javascript)) {
    refuse(token.place, "this language has no operator **");
  }
  const auto nested = deeper();
  take();
  // The k(x + 1) of 2^k(x + 1) is no call.
  const bool is_lone =
      dialect_.math && peek().is_name() && peek(1).is("(") && peek().text.size() == 1;
  return make_binary(token.op, token.place, base, is_lone ? make_name(take()) : unary());
}

Parser::Node Parser::postfix(Node operand) {
  for (std::size_t length = 0; !line_ends(); ++length) {
    if (length > 4 * max_nesting) refuse_nesting(peek().place);
    const Token& token = peek();
    const bool is_callable =
        !dialect_.math ||
        (operand->form == Form::name && !operand->bracketed && is_function_name(operand->text));
    if (token.is("(") && is_callable && peek(1).op != Operator::modulo) {
      take();
      Syntax* call = make(Form::call, operand->place, operand);
      call->list = items(")");
      if (routine_ != nullptr) routine_->callees.push_back(operand->text);
      operand = call;
    } else if (accept("[")) {
      check_stack(token.place);
      const Setting inside(in_brackets_, true);
      operand = make(Form::index, token.place, operand, expression());
      expect("]");
    } else if (accept(".") || (!dialect_.math && !in(Language::rust) && accept("->"))) {
      if (peek().kind != Token::Kind::number && !peek().is_name()) unexpected("a member's name");
      Syntax* member = make(Form::member, peek().place, operand);
      member->text = take().text;
      if (accept("::")) skip_angles();
      operand = member;
    } else if (accept("++") || accept("--")) {
      Syntax* step = make(Form::assign, token.place, operand, make_number("1", token.place));
      step->op = token.is("++") ? Operator::add : Operator::subtract;
      step->flag = true;
      operand = step;
    } else {
      break;
    }
  }
  return operand;
}

}  // namespace tfun::lang::reader
