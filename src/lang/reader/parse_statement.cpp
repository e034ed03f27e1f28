// Blocks, branches and loops, whether braces or indentation hold them together.

#include "lang/reader/parser.h"

namespace tfun::lang::reader {

/// Up to a closing bracket, or to a line that has less than `indent`.
Parser::Node Parser::statements(Form form, std::size_t indent) {
  const Setting outside(in_brackets_, false);
  const Setting header(in_header_, false);
  Syntax* result = make(form, peek().place);
  while (!peek().is_end() && !peek().closes()) {
    if (accept(";")) continue;
    if (indent > 0 && peek().starts_line && indentation(peek()) < indent) break;
    const Node next = statement();
    if (next->form != Form::nothing) result->list.push_back(next);
    result->flag = !tokens_[at_ - 1].is(";");
  }
  result->flag = in(Language::bare) || (result->flag && in(Language::rust));
  return result;
}

Parser::Node Parser::statement() {
  if (peek().is(";")) return make(Form::nothing, take().place);
  if (peek().is("{") && !dialect_.math) return block();
  // Most statements of a long text are `name = …`, which no keyword starts.
  if (!peek(1).assigns) {
    if (const Node found = declaration()) return found;
    if (const Node found = keyword_statement()) return found;
  }
  const Node result = simple_statement();
  end_statement();
  return result;
}

Parser::Node Parser::keyword_statement() {
  const Token& token = peek();
  if (!token.is_name()) return nullptr;
  if (token.is("if")) return if_statement();
  if (token.is("for")) return for_statement();
  if (token.is("while") || (token.is("loop") && peek(1).is("{"))) return while_statement();
  if (token.is("do")) return do_statement();
  if (token.is("switch")) return switch_statement();
  if (token.is("match") && in(Language::rust)) return match_expression();
  if (is_among(token.text, "goto try asm __asm__ __asm defer fallthrough")) {
    refuse(token.place, "'{}' cannot be read", token.text);
  }
  Syntax* result = nullptr;
  if (accept("return") || (in(Language::python) && accept("yield"))) {
    const bool ends_here = peek().starts_line && !types_come_first() && !in(Language::rust);
    result = make(Form::leave, token.place);
    if (!peek().is(";") && !peek().closes() && !peek().is_end() && !ends_here)
      result->a = expression_list();
    if (token.is("yield") && !peek().is_end() && indentation(peek()) >= indentation(token)) {
      refuse(token.place, "a generator is read up to its yield: put that after the update");
    }
  } else if (accept("break") || accept("continue")) {
    result = make(token.is("break") ? Form::stop : Form::next, token.place);
  } else if (in(Language::python) && (accept("global") || accept("nonlocal"))) {
    result = make(Form::sequence, token.place);
    do {
      Syntax* name = make_name(expect_name());
      name->form = Form::outer;
      result->list.push_back(name);
    } while (accept(","));
  } else if (is_among(token.text, "pass assert static_assert")) {
    skip_statement();
    return make(Form::nothing, token.place);
  } else if (is_among(token.text, "raise throw")) {
    skip_statement();
    return make_call("panic", token.place, {});
  } else {
    return nullptr;
  }
  end_statement();
  return result;
}

Parser::Node Parser::simple_statement() {
  const Node target = in(Language::rust) ? expression() : expression_list();
  if (in(Language::python) && accept(":")) {
    type();
    if (!peek().assigns) return make(Form::nothing, target->place);
  }
  if (peek().is(":=") && in(Language::go)) {
    Syntax* declaration = make(Form::declare, take().place, target);
    declaration->binding = Binding::reuses;
    declaration->b = expression_list();
    name_lambda(*declaration);
    return declaration;
  }
  if (!peek().is("=")) return target;
  const Place place = take().place;
  return make(Form::assign, place, target, expression_list());
}

void Parser::end_statement() {
  if (accept(";") || peek().closes() || peek().is_end() || peek().is("else")) return;
  if (in(Language::rust) && peek().is(",")) return;
  const bool after_block = tokens_[at_ - 1].is("}");
  if (!peek().starts_line && !after_block) unexpected("an operator or ';'");
}

Parser::Node Parser::block() {
  check_stack(peek().place);
  const Token& open = peek();
  expect("{");
  const Node result = statements(Form::block);
  if (peek().is_end()) refuse(open.place, "this '{{' is never closed");
  expect("}");
  return result;
}

Parser::Node Parser::body(const Token& header) {
  if (peek().is("{")) return block();
  const auto nested = deeper();
  if (!accept(":")) {
    if (peek().is_end()) unexpected("a statement");
    return statement();
  }
  if (peek().starts_line) {
    const std::size_t indent = indentation(peek());
    if (peek().is_end() || indent <= indentation(header)) unexpected("an indented block");
    return statements(Form::sequence, indent);
  }
  Syntax* line = make(Form::sequence, peek().place);
  while (!peek().starts_line && !peek().closes()) line->list.push_back(statement());
  return line;
}

Parser::Node Parser::condition() {
  const Setting header(in_header_, true);
  if (!peek().is("(") || in(Language::python) || in(Language::rust) || in(Language::go)) {
    return in(Language::go) ? simple_statement() : expression();
  }
  // In bare text, `if (a) & b { … }` is told from `if (a) b = c;` by what follows the bracket.
  const Token& after = peek(past_brackets(0));
  const bool goes_on = in(Language::bare) && after.op != Operator::none && !after.is("*");
  return goes_on ? expression() : bracketed();
}

Parser::Node Parser::if_statement() {
  const Token& keyword = take();
  accept("constexpr");
  if (peek().is("__name__")) {
    skip_indented(keyword);
    return make(Form::nothing, keyword.place);
  }
  Syntax* choice = make(Form::choice, keyword.place, condition());
  Syntax* result = choice;
  if (in(Language::go) && accept(";")) {
    result = make(Form::block, keyword.place);
    result->list = {std::exchange(choice->a, condition()), choice};
  }
  const bool by_indentation = peek().is(":");
  choice->b = body(keyword);
  if (by_indentation && (peek().is_end() || indentation(peek()) != indentation(keyword)))
    return result;
  if (peek().is("elif")) {
    const auto nested = deeper();
    choice->c = if_statement();
  } else if (peek().is("else")) {
    choice->c = body(take());
  }
  return result;
}

Parser::Node Parser::while_statement() {
  const Token& keyword = take();
  Syntax* loop = make(Form::loop, keyword.place, keyword.is("loop") ? nullptr : condition());
  loop->b = body(keyword);
  return loop;
}

Parser::Node Parser::do_statement() {
  const Token& keyword = take();
  Syntax* loop = make(Form::loop, keyword.place, nullptr, body(keyword));
  loop->flag = true;
  expect("while");
  loop->a = condition();
  end_statement();
  return loop;
}

Parser::Node Parser::for_statement() {
  const Token& keyword = take();
  const bool is_bracketed = peek().is("(") && !in(Language::rust) && !in(Language::python);
  const auto ends_header = [&](const Token& token) {
    return token.is_end() || token.is(";") || token.is(")") || token.is("{");
  };
  for (std::size_t i = is_bracketed ? 1 : 0; !ends_header(peek(i));
       i = std::max(i + 1, past_brackets(i))) {
    const bool counts = peek(i).is("=") && in(Language::bare) && !is_bracketed;
    if (peek(i).is("?")) break;
    if (counts || is_among(peek(i).text, "in of range :"))
      return each_statement(keyword, is_bracketed);
  }
  if (is_bracketed) take();
  Syntax* loop = make(Form::loop, keyword.place);
  Syntax* scope = make(Form::block, keyword.place);
  {
    const Setting header(in_header_, !is_bracketed);
    const Node first = peek().is("{")                        ? nullptr
                       : in(Language::go) && !peek().is(";") ? simple_statement()
                                                             : statement();
    if (in(Language::go) && peek().is("{")) {
      loop->a = first;
    } else {
      if (first == nullptr) unexpected("a loop's header");
      if (in(Language::go) && first->form != Form::nothing) expect(";");
      const Setting inside(in_brackets_, true);
      scope->list.push_back(first);
      if (!peek().is(";")) loop->a = expression_list();
      expect(";");
      if (!peek().is(")") && !peek().is("{")) loop->c = simple_statement();
    }
  }
  if (is_bracketed) expect(")");
  loop->b = body(keyword);
  scope->list.push_back(loop);
  return scope;
}

Parser::Node Parser::each_statement(const Token& keyword, bool in_brackets) {
  Syntax* each = make(Form::each, keyword.place);
  if (in_brackets) take();
  if (types_come_first()) each->type = type();
  if (is_among(peek().text, "const let var")) take();
  each->a = peek().is("range") ? make_name({.text = "_", .place = keyword.place}) : patterns();
  {
    const Setting header(in_header_, true);
    const Token& word = take();
    if (word.is("in") && in(Language::javascript)) refuse(word.place, "'for … in' yields strings");
    if (in(Language::go)) accept("range");
    each->b = conditional();
    if (word.is("=") && each->b->form == Form::range) const_cast<Syntax*>(each->b)->flag = true;
    if (in(Language::go)) {
      each->b =
          make_call(each->a->form == Form::list ? "enumerate" : "indices", word.place, {each->b});
    }
  }
  if (in_brackets) expect(")");
  each->c = body(keyword);
  return each;
}

/// A chain of choices. A case that falls into the next one is refused.
Parser::Node Parser::switch_statement() {
  const Place place = take().place;
  const Node subject = make_name({.text = "switch", .place = place});
  Syntax* result = make(Form::block, place);
  result->list = {make(Form::declare, place, subject,
                       peek().is("{") ? make_name({.text = "true", .place = place}) : condition())};
  const Setting outside(in_brackets_, false);
  const auto nested = deeper();
  expect("{");
  std::vector<Syntax*> cases;
  Node otherwise = nullptr;
  const auto at_label = [&] { return peek().is("case") || peek().is("default"); };
  while (!accept("}")) {
    if (!at_label()) unexpected("'case'");
    Node test = nullptr;
    bool is_default = false;
    do {
      const Token& label = take();
      is_default = is_default || label.is("default");
      while (label.is("case")) {
        const Node match = make_binary(Operator::equal, label.place, subject, binary(1));
        test = test == nullptr ? match : make_binary(Operator::either, label.place, test, match);
        if (!accept(",")) break;
      }
      expect(":");
    } while (at_label() && !in(Language::go));
    Syntax* arm = make(Form::block, peek().place);
    while (!at_label() && !peek().closes()) arm->list.push_back(statement());
    Node last = arm;
    while (last->form == Form::block && !last->list.empty()) last = last->list.back();
    if (!in(Language::go) && at_label() && last->form != Form::stop && last->form != Form::leave) {
      refuse(peek().place, "a case that falls through to the next one cannot be read");
    }
    if (is_default) otherwise = arm;
    if (!is_default) cases.push_back(make(Form::choice, place, test, arm));
  }
  for (auto arm = cases.rbegin(); arm != cases.rend(); ++arm)
    (*arm)->c = std::exchange(otherwise, *arm);
  if (otherwise != nullptr) result->list.push_back(make(Form::breakable, place, otherwise));
  return result;
}

/// Rust's `match` on numbers. It covers every value, so the last arm needs no test.
Parser::Node Parser::match_expression() {
  const auto nested = deeper();
  const Place place = take().place;
  const Node subject = make_name({.text = "match", .place = place});
  Syntax* result = make(Form::block, place);
  result->flag = true;
  result->list = {make(Form::declare, place, subject, condition())};
  expect("{");
  std::vector<Syntax*> arms;
  while (!accept("}")) {
    Node test = nullptr;
    do {
      const Token& label = peek();
      if (label.kind != Token::Kind::number && !is_among(label.text, "_ true false")) {
        unexpected("a number or '_'");
      }
      const Node match =
          make_binary(Operator::equal, label.place, subject, accept("_") ? subject : primary());
      test = test == nullptr ? match : make_binary(Operator::either, label.place, test, match);
    } while (accept("|"));
    expect("=>");
    arms.push_back(make(Form::choice, place, test, statement()));
    accept(",");
  }
  if (arms.empty()) refuse(place, "this match has no arm");
  Node rest = arms.back()->b;
  for (auto arm = arms.rbegin() + 1; arm != arms.rend(); ++arm)
    (*arm)->c = std::exchange(rest, *arm);
  result->list.push_back(rest);
  return result;
}

/// A name, or a bracketed list of patterns.
Parser::Node Parser::pattern() {
  accept("&");
  accept("mut");
  if (!peek().is("(") && !peek().is("[")) return make_name(expect_name());
  const auto nested = deeper();
  const std::string_view close = take().is("(") ? ")" : "]";
  const Node inner = patterns();
  expect(close);
  if (close == ")" || inner->form == Form::list) return inner;
  refuse(inner->place, "a pattern of one name cannot be read");
}

Parser::Node Parser::patterns() {
  const Node first = pattern();
  if (!peek().is(",")) return first;
  Syntax* list = make(Form::list, first->place);
  list->list = {first};
  while (accept(",")) list->list.push_back(pattern());
  return list;
}

}  // namespace tfun::lang::reader
