// Variables, aliases, structures and classes. A class is flattened: its methods become functions,
// and its fields the variables that they share.

#include "lang/reader/parser.h"

namespace tfun::lang::reader {

/// Null if no declaration starts here.
Parser::Node Parser::declaration() {
  if (at_equation()) return equation();
  if (in(Language::bare) && !is_among(peek().text, "let const var")) return nullptr;
  const std::size_t start = at_;
  const bool is_static = skip_modifiers();
  const Token& token = peek();
  const bool is_member = in(Language::c) && !owner_.empty() && routine_ == nullptr;
  if ((is_member && is_among(token.text, "~ friend")) || (token.is("mod") && peek(1).is("tests"))) {
    while (!peek().is("{") && !peek().is(";") && !peek().is_end()) take();
    skip_brackets();
    return make(Form::nothing, token.place);
  }
  if (token.is("{") && at_ > start) return members({});
  if (!token.is_name()) return at_ = start, nullptr;
  const bool has_object =
      peek(1).is_name() || peek(1).is("{") || peek(1).kind == Token::Kind::string;
  if (is_among(token.text, "namespace mod") && has_object && !peek(2).is(";")) {
    while (!peek().is("{") && !peek().is_end()) take();
    return members({});
  }
  const bool imports = is_among(token.text, "import package use from mod precision") &&
                       (has_object || token.is("import"));
  if (imports || (token.is("using") && !peek(2).is("="))) {
    skip_statement();
    return make(Form::nothing, token.place);
  }
  if (is_among(token.text, "typedef using type") && has_object) return alias();
  if (is_among(token.text, "struct class impl enum") && (has_object || peek(1).is("<"))) {
    const bool is_defined_here =
        !in(Language::c) || peek(1).is("{") || is_among(peek(2).text, "{ :");
    if (is_defined_here) return record();
  }
  if (is_among(token.text, "def fn func function") && peek(1).is_name()) return keyword_function();
  if (token.is("func") && in(Language::go) && peek(past_brackets(1) + 1).is("("))
    return keyword_function();
  if (types_come_first()) {
    if (const Node found = leading_declaration(is_static)) return found;
  } else if (is_among(token.text, "let const var static") && !in(Language::python) &&
             (has_object || peek(1).opens())) {
    return in(Language::go) ? go_declaration() : keyword_declaration();
  } else if (in(Language::javascript) && !owner_.empty() && routine_ == nullptr &&
             peek(1).is("(")) {
    return function(take(), nullptr);
  }
  if (!in(Language::javascript)) at_ = start;
  return nullptr;
}

/// Whether one of them was `static`, on something that can change.
bool Parser::skip_modifiers() {
  bool is_static = false;
  bool is_constant = false;
  for (;;) {
    const Token& token = peek();
    if (token.is("#") || (token.is("[") && peek(1).is("[") && in(Language::c))) {
      if (accept("#")) accept("!");
      skip_brackets();
    } else if (accept("@")) {
      do take();
      while (accept("."));
      if (!peek().starts_line) skip_brackets();
    } else if (token.is("template") && peek(1).is("<")) {
      take();
      type_parameters();
    } else if (is_among(token.text, "__attribute__ __declspec alignas pub") &&
               !in(Language::python)) {
      take();
      skip_brackets();
    } else if (is_among(token.text, "public private protected") && peek(1).is(":")) {
      at_ += 2;
    } else if (token.is("extern") && peek(1).kind == Token::Kind::string) {
      at_ += 2;
    } else {
      const bool is_modifier =
          is_among(token.text,
                   "inline __inline __inline__ __forceinline FORCE_INLINE __device__ "
                   "__host__ extern register thread_local _Thread_local __thread explicit "
                   "virtual public private protected final synchronized constexpr consteval "
                   "export default unsafe uniform readonly volatile") ||
          (token.is("static") && !in(Language::rust)) ||
          (token.is("const") && (types_come_first() || is_among(peek(1).text, "fn unsafe")));
      if (!is_modifier || !peek(1).is_name() || in(Language::python))
        return is_static && !is_constant;
      is_static = is_static || token.is("static");
      is_constant = is_constant || token.text.starts_with("const");
      take();
    }
  }
}

Parser::Node Parser::leading_declaration(bool is_static) {
  if (!owner_.empty() && routine_ == nullptr && peek().is(owner_) && peek(1).is("(")) {
    return function(take(), nullptr);
  }
  if (is_among(peek().text, "return else new goto do throw case assert sizeof")) return nullptr;
  // A macro of unknown meaning may stand before a function's type.
  if (routine_ == nullptr && !at_leading_type(0) && peek(1).is_name() && peek(2).is_name()) take();
  std::size_t end = 1;
  while (peek(end).is("::")) end += 2;
  const bool is_array = peek(end).is("[") && peek(end + 1).is("]");
  const bool is_template = peek(end).is("<") && is_among(peek(end - 1).text, "array pair tuple");
  const bool points =
      is_among(peek(end).text, "* &") && peek(end + 1).is_name() && peek(end + 2).is("=");
  const bool is_known = at_leading_type(0) && !peek(end).is("(") && !peek(end).is(".");
  if (!is_known && !is_array && !is_template && !points && !peek(end).is_name()) return nullptr;

  const TypeName* base = dimensions(leading_type());
  Syntax* result = make(Form::sequence, peek().place);
  do {
    const TypeName* declared = pointers(base);
    while (peek(1).is("::")) at_ += 2;
    const Token& name = expect_name();
    const bool is_function = name.is("operator") || (peek().is("(") && routine_ == nullptr &&
                                                     peek(1).kind != Token::Kind::number);
    if (is_function) return function(name, declared);
    Syntax* variable = make(Form::declare, name.place, make_name(name));
    variable->type = dimensions(declared);
    if (accept("=") || peek().is("{") || peek().is("(")) variable->b = expression();
    name_lambda(*variable);
    if (is_static) make_static(*variable);
    result->list.push_back(variable);
  } while (accept(","));
  end_statement();
  return result;
}

void Parser::make_static(Syntax& variable) {
  if (routine_ == nullptr) return;
  variable.binding = Binding::lasting;
  unit_.statics.push_back(&variable);
}

Parser::Node Parser::keyword_declaration() {
  const Token& keyword = take();
  Syntax* result = make(Form::sequence, keyword.place);
  do {
    Syntax* variable = make(Form::declare, peek().place, pattern());
    if (accept(":")) variable->type = type();
    if (accept("=")) variable->b = expression();
    name_lambda(*variable);
    if (keyword.is("static")) make_static(*variable);
    if (keyword.is("var")) variable->binding = Binding::hoisted;
    result->list.push_back(variable);
  } while (accept(","));
  end_statement();
  return result;
}

Parser::Node Parser::go_declaration() {
  const Token& keyword = take();
  const bool is_group = accept("(");
  Syntax* result = make(Form::sequence, keyword.place);
  while (!is_group || !accept(")")) {
    Syntax* variable = make(Form::declare, peek().place, patterns());
    if (!peek().is("=")) variable->type = type();
    if (accept("=")) variable->b = expression_list();
    if (keyword.is("const")) variable->binding = Binding::constant;
    name_lambda(*variable);
    result->list.push_back(variable);
    end_statement();
    if (!is_group) break;
  }
  return result;
}

Parser::Node Parser::alias() {
  const Token& keyword = take();
  if (keyword.is("typedef")) {
    const bool defines = peek().is("struct") && (peek(1).is("{") || peek(2).is("{"));
    if (defines) {
      const std::string_view tag = peek(1).is("{") ? std::string_view() : peek(1).text;
      at_ += tag.empty() ? 1 : 2;
      const std::vector<Variable> parts = fields();
      unit_.records[tag] = unit_.records[expect_name().text] = parts;
    } else {
      const TypeName* base = pointers(leading_type());
      const std::string_view name = expect_name().text;
      aliases_[name] = dimensions(base);
    }
  } else {
    const std::string_view name = expect_name().text;
    accept("=");
    if (accept("struct")) {
      unit_.records[name] = fields();
    } else {
      aliases_[name] = type();
    }
  }
  end_statement();
  return make(Form::nothing, keyword.place);
}

Parser::Node Parser::record() {
  const Token& keyword = take();
  if (keyword.is("enum")) return enumeration();
  if (peek().is("<")) type_parameters();
  std::string_view name = peek().is("{") ? "struct" : expect_name().text;
  if (keyword.is("struct") && in(Language::rust)) {
    if (peek().is("<")) type_parameters();
    unit_.records[name] = peek().opens() ? fields() : std::vector<Variable>();
    return make(Form::nothing, keyword.place);
  }
  unit_.classes.insert(name);
  if (in(Language::python)) {
    skip_brackets();
    const Setting inside(owner_, name);
    return as_fields(body(keyword));
  }
  while (!peek().is("{") && !peek().is_end()) {
    if (take().is("for")) name = peek().text;
  }
  const std::size_t functions = unit_.functions.size();
  const Node content = members(name);
  if (in(Language::javascript)) return as_fields(content);
  if (in(Language::rust) || unit_.functions.size() > functions) return content;
  unit_.records[name] = variables_of(content);
  return make(Form::nothing, keyword.place);
}

Parser::Node Parser::enumeration() {
  Syntax* result = make(Form::sequence, peek().place);
  while (!peek().is("{") && !peek().is_end()) take();
  expect("{");
  for (const Node item : items("}")) {
    if (item->form != Form::assign) refuse(item->place, "give each name of the enum a value");
    result->list.push_back(make(Form::declare, item->place, item->a, item->b));
  }
  return result;
}

Parser::Node Parser::members(std::string_view name) {
  check_stack(peek().place);
  const Setting inside(owner_, name.empty() ? owner_ : name);
  expect("{");
  const Node content = statements(Form::sequence);
  expect("}");
  return content;
}

/// In a class of Python or JavaScript, `a = 5` stands for `this.a = 5`.
Parser::Node Parser::as_fields(Node content) {
  Syntax* result = make(Form::sequence, content->place);
  for (const Node item : content->list) {
    if (item->form != Form::assign || item->a->form != Form::name) continue;
    Syntax* field =
        make(Form::member, item->place, make_name({.text = "this", .place = item->place}));
    field->text = item->a->text;
    result->list.push_back(make(Form::assign, item->place, field, item->b));
  }
  return result;
}

std::vector<Variable> Parser::variables_of(Node content) {
  std::vector<Variable> result;
  for (const Node line : content->list) {
    for (const Node item : line->list) {
      if (item->form == Form::declare) result.push_back({item->a->text, item->place, item->type});
    }
  }
  return result;
}

std::vector<Variable> Parser::fields() {
  if (types_come_first()) return variables_of(members({}));
  const bool by_position = take().is("(");
  std::vector<Variable> result;
  for (std::size_t typed = 0; !accept(by_position ? ")" : "}"); accept(",") || accept(";")) {
    skip_modifiers();
    const Place place = peek().place;
    if (by_position && result.size() >= 10) unexpected("')'");
    result.push_back(
        {by_position ? std::string_view("0123456789").substr(result.size(), 1) : expect_name().text,
         place});
    if (!by_position && peek().is(",")) continue;
    accept(":");
    const TypeName* declared = type();
    while (typed < result.size()) result[typed++].type = declared;
  }
  return result;
}

}  // namespace tfun::lang::reader
