// Functions and lambdas. A body that cannot be parsed is passed over, and its error kept for when
// it is called: people paste whole files, with a `main` full of things that tfun does not read.

#include "lang/reader/parser.h"

namespace tfun::lang::reader {

bool Parser::at_lambda() {
  const Token& token = peek();
  const auto after_arguments = [&] {
    return token.is_name() ? 1 : token.is("(") ? past_brackets(0) : 0;
  };
  switch (dialect_.syntax) {
    case Language::python: return token.is("lambda");
    case Language::go: return token.is("func");
    case Language::rust: return token.is("|") || token.is("||") || token.is("move");
    case Language::c: return token.is("[") && is_among(peek(past_brackets(0)).text, "( {");
    case Language::java: return peek(after_arguments()).is("->");
    case Language::javascript: {
      const std::size_t end = after_arguments();
      const bool has_result = token.is("(") && peek(end).is(":") && peek(end + 2).is("=>") &&
                              is_among(peek(end + 1).text, "number bigint");
      return token.is("function") || peek(end).is("=>") || has_result;
    }
    default: {
      const std::size_t end = after_arguments();
      if (end == 0 || !peek(end).is("->")) return false;
      const bool is_member =
          end == 1 && !peek(1).follows_space && peek(2).is_name() && !token.is("x");
      return !is_member || dialect_.math;
    }
  }
}

/// f(x) = …
bool Parser::at_equation() {
  return in(Language::bare) && peek().is_name() && peek(1).is("(") && peek(2).is_name() &&
         !is_among(peek().text, "let const var") && is_among(peek(past_brackets(1)).text, "= :=");
}

Parser::Node Parser::equation() {
  const Token& name = take();
  Routine& routine = new_routine(name.text, name.place);
  take();
  routine.arguments = arguments(")");
  take();
  function_names_.insert(name.text);
  routine_body(routine, name, Body::expression);
  end_statement();
  return finish_routine(routine);
}

Parser::Node Parser::lambda() {
  const auto nested = deeper();
  const Token& first = peek();
  const bool starts_text = at_ == 0;
  Routine& routine = new_routine({}, first.place);
  if (in(Language::python)) {
    take();
    routine.arguments = arguments(":");
  } else if (in(Language::rust)) {
    routine.copies_captures = accept("move");
    if (take().is("|")) routine.arguments = arguments("|");
  } else {
    if (first.is("[")) captures(routine);
    if (accept("function") && peek().is_name()) take();
    accept("func");
    if (accept("(")) {
      routine.arguments = arguments(")");
    } else if (peek().is_name()) {
      routine.arguments = {argument()};
    }
  }
  routine.is_arrow = (in(Language::bare) || in(Language::java)) && accept("->");
  if (!routine.is_arrow && !in(Language::python)) signature_tail(routine);
  accept("=>");
  const bool takes_rest = starts_text && in(Language::bare);
  routine_body(routine, first,
               peek().is("{") ? Body::block
               : takes_rest   ? Body::rest
                              : Body::expression);
  Syntax* node = make(Form::lambda, first.place);
  node->routine = &routine;
  return node;
}

void Parser::captures(Routine& routine) {
  const std::size_t end = at_ + past_brackets(0);
  bool refers = false;
  for (take(); at_ + 1 < end; take()) {
    const bool is_copied = (peek().is("=") || peek().is_name()) && !tokens_[at_ - 1].is("&");
    if (peek().is_name() && peek(1).is("="))
      refuse(peek().place, "a capture with a value cannot be read");
    routine.copies_captures = routine.copies_captures || (is_copied && !peek().is("this"));
    refers = refers || peek().is("&");
  }
  if (refers && routine.copies_captures) {
    refuse(routine.place, "captures both by value and by reference cannot be read");
  }
  expect("]");
}

/// A lambda that is given a name at the top is one of the text's functions.
void Parser::name_lambda(const Syntax& binding) {
  if (routine_ != nullptr || binding.b == nullptr || binding.b->form != Form::lambda) return;
  auto* routine = const_cast<Routine*>(binding.b->routine);
  routine->name = binding.a->text;
  function_names_.insert(routine->name);
  unit_.functions.push_back(routine);
}

Parser::Node Parser::keyword_function() {
  const Token& keyword = take();
  std::vector<Variable> receiver;
  if (accept("(")) receiver = arguments(")");
  const Token& name = expect_name();
  Routine& routine = new_routine(name.text, name.place);
  if (peek().is("<") || peek().is("[")) type_parameters();
  expect("(");
  routine.arguments = arguments(")");
  routine.arguments.insert(routine.arguments.begin(), receiver.begin(), receiver.end());
  routine.has_receiver =
      !receiver.empty() ||
      (!routine.arguments.empty() && is_among(routine.arguments.front().name, "self cls"));
  signature_tail(routine);
  if (accept(";")) return make(Form::nothing, keyword.place);
  routine_body(routine, keyword, Body::block);
  return finish_routine(routine);
}

Parser::Node Parser::function(const Token& name, const TypeName* result) {
  Routine& routine = new_routine(name.text, name.place);
  routine.result = result;
  if (name.is("operator")) {
    do take();
    while (!peek().is("(") && !peek().is_end());
  }
  expect("(");
  routine.arguments = arguments(")");
  signature_tail(routine);
  if (peek().is(";") || peek().is("=")) {
    skip_statement();
    return make(Form::nothing, name.place);
  }
  routine_body(routine, name, Body::block);
  return finish_routine(routine);
}

Routine& Parser::new_routine(std::string_view name, Place place) {
  return unit_.routines.emplace_back(Routine{.name = name, .place = place, .owner = owner_});
}

std::vector<Variable> Parser::arguments(std::string_view close) {
  const Setting inside(in_brackets_, true);
  std::vector<Variable> result;
  if (peek().is("void") && peek(1).is(")")) take();
  while (!accept(close)) {
    Variable next = argument();
    if (close != "|" && close != ":" && !types_come_first() && accept(":")) next.type = type();
    if (close == "|" && accept(":")) next.type = type();
    if (accept("=")) next.initial = conditional();
    result.push_back(next);
    if (!peek().is(close) && !accept(",")) unexpected(fmt::format("',' or '{}'", close));
  }
  // Go's `a, b uint64`.
  for (std::size_t i = result.size(); in(Language::go) && i-- > 1;) {
    if (result[i - 1].type == nullptr) result[i - 1].type = result[i].type;
  }
  return result;
}

Variable Parser::argument() {
  Variable result{.name = "_", .place = peek().place};
  const bool is_untyped = in(Language::java) && is_among(peek(1).text, ", ) ->");
  if (types_come_first() && !is_untyped) {
    const bool is_output = in(Language::glsl) && (accept("inout") || accept("out"));
    if (!accept("register") && peek(1).is_name()) accept("in");
    const TypeName* base = dimensions(leading_type());
    if (accept("**") || accept("..."))
      base = keep({.form = TypeName::Form::pointer, .inner = base});
    base = pointers(base);
    if (peek().is_name()) result.name = take().text;
    result.type = dimensions(base);
    if (is_output) result.type = keep({.form = TypeName::Form::reference, .inner = result.type});
    return result;
  }
  const bool borrows = accept("&");
  if (peek(1).is_name()) accept("mut");
  result.name = expect_name().text;
  if (in(Language::go) && !peek().is(",") && !peek().is(")")) result.type = type();
  if (in(Language::rust) && result.name == "self") {
    result.type = keep({.form = TypeName::Form::record, .name = owner_});
    if (borrows) result.type = keep({.form = TypeName::Form::pointer, .inner = result.type});
  }
  return result;
}

/// What stands between the arguments and the body.
void Parser::signature_tail(Routine& routine) {
  while (is_among(peek().text, "const noexcept override mutable constexpr")) take();
  if (in(Language::go)) {
    const bool has_names = peek().is("(") && peek(1).is_name() && !is_type_name(peek(1).text);
    if (has_names) {
      take();
      routine.results = arguments(")");
    } else if (accept("(")) {
      do routine.results.push_back({"_", peek().place, type()});
      while (accept(","));
      expect(")");
    } else if (!peek().is("{") && !peek().is("func")) {
      routine.result = type();
    }
  } else if (accept("->") || (in(Language::javascript) && accept(":"))) {
    routine.result = accept("impl") ? nullptr : type();
  }
  const bool has_more =
      is_among(peek().text, "where throws func Fn FnMut") || (peek().is(":") && in(Language::c));
  while (has_more && !peek().is("{") && !peek().is_end()) {
    take();
    if (in(Language::c) && peek().opens() && tokens_[at_ - 1].is_name()) skip_brackets();
  }
}

void Parser::routine_body(Routine& routine, const Token& header, Body kind) {
  const Setting inside(routine_, &routine);
  const Setting outside(in_header_, false);
  if (kind != Body::block) {
    routine.body = kind == Body::rest ? statements(Form::block)
                                      : make(Form::leave, peek().place, expression());
    return;
  }
  const std::size_t start = at_;
  if (!peek().is("{") && !in(Language::python)) unexpected("'{'");
  try {
    routine.body = body(header);
  } catch (const Refusal& refusal) {
    routine.failure = refusal;
    at_ = start;
    skip_brackets();
    if (in(Language::python)) skip_indented(header);
    if (peek().is_end() && !in(Language::python) && !tokens_[at_ - 1].is("}")) throw;
  }
}

Parser::Node Parser::finish_routine(Routine& routine) {
  if (routine_ == nullptr) {
    unit_.functions.push_back(&routine);
    return make(Form::nothing, routine.place);
  }
  Syntax* value = make(Form::lambda, routine.place);
  value->routine = &routine;
  return make(Form::declare, routine.place,
              make_name({.text = routine.name, .place = routine.place}), value);
}

}  // namespace tfun::lang::reader
