// Names, the cells behind them, and the unknowns that become inputs and parameters.

#include <algorithm>
#include <cctype>

#include "lang/reader/interpreter.h"

namespace tfun::lang::reader {
namespace {

constexpr std::size_t max_unknowns = 4096;

/// What is read is printed as bare text, which has no x_{n}, no x' and no field called `else`.
std::string plain_name(std::string name) {
  std::replace(name.begin(), name.end(), '\'', '_');
  std::erase_if(name, [](unsigned char c) { return std::isalnum(c) == 0 && c != '_' && c != '$'; });
  const bool is_keyword =
      is_among(name, "if else for while return do break continue switch goto try not and or");
  return name.empty() || is_keyword ? name + "_" : name;
}

}  // namespace

std::optional<CellId> Interpreter::find(std::string_view name) const {
  for (const Scope* scope = scope_.get(); scope != nullptr; scope = scope->parent.get()) {
    if (const auto found = scope->names.find(name); found != scope->names.end())
      return found->second;
  }
  return std::nullopt;
}

Interpreter::Scope& Interpreter::function_scope() {
  Scope* scope = scope_.get();
  while (!scope->is_function) scope = scope->parent.get();
  return *scope;
}

CellId Interpreter::variable(Node node, bool to_write) {
  if (to_write && in(Language::python) && &function_scope() != globals_.get()) {
    const auto [found, is_new] = function_scope().names.try_emplace(node->text);
    if (is_new) found->second = memory_.add({.name = node->text});
    return found->second;
  }
  if (const std::optional<CellId> cell = find(node->text)) return *cell;
  const CellId cell = new_unknown({.name = std::string(node->text), .place = node->place});
  memory_[cell].name = node->text;
  Scope& home = to_write && math_.means(Language::bare) ? function_scope() : *globals_;
  return home.names[node->text] = cell;
}

CellId Interpreter::locate(Node node, bool to_write) {
  check_stack(node->place);
  switch (node->form) {
    case Form::name: return variable(node, to_write);
    case Form::dereference: return pointee(node->a);
    case Form::member: {
      const bool is_own =
          node->a->text == "this" && node->a->form == Form::name && has_static_types();
      if (!is_own) return member(object(node->a), node->text);
      const Setting outside(scope_, globals_);
      return variable(node, false);
    }
    case Form::index: {
      const Value array = object(node->a);
      return item(array, constant(node->b, "the index of an item that is changed"));
    }
    default: refuse(node->place, "this cannot be assigned to");
  }
}

Value Interpreter::peek(CellId cell) {
  const Value value = memory_[cell].value;
  return value.is(Kind::unknown) ? materialize(value.id, false) : value;
}

Value Interpreter::load(CellId cell) {
  const Value value = peek(cell);
  if (value.is(Kind::none)) math_.fail("'{}' is used before it has a value", memory_[cell].name);
  if (const std::int32_t index = memory_[cell].unknown; index >= 0 && value.is_node()) {
    // After a branch the cell may hold the unknown inside a selection.
    Unknown& unknown = unknowns_[index];
    if (!unknown.value.is(Kind::none) && !is_speculating_) {
      unknown.is_read = true;
      ++numbers_read_;
    }
  }
  if (in(Language::c)) reads_.push_back(cell);
  return value;
}

void Interpreter::store(CellId cell, const Value& value) {
  check_stack(nowhere);
  if (value.is(Kind::none) && alive_) math_.require_number(value);
  const bool is_whole =
      value.is(Kind::aggregate) && !value.borrowed && aggregates_[value.id].by_value;
  const Value old = memory_[cell].value.is(Kind::unknown) && !is_whole ? Value() : peek(cell);
  if (is_whole && old.is(Kind::aggregate) && !old.borrowed) return overwrite(old, copied(value));

  Value stored = copied(value);
  if (memory_[cell].infers && memory_[cell].type.kind == Kind::none &&
      (value.is(Kind::fixed) || value.is(Kind::boolean))) {
    memory_[cell].type = value.type;
  }
  const Type type = memory_[cell].type;
  if (type.kind == Kind::unreadable) {
    stored = math_.floating_point();
  } else if (type.kind != Kind::none &&
             (value.is_node() || value.is(Kind::postponed) || value.is(Kind::quotient))) {
    stored = math_.convert(value, type);
  }
  name_items(stored, memory_[cell].name);
  memory_.write(cell, stored);
  if (is_speculating_) return;
  if (const std::int32_t index = memory_[cell].unknown; index >= 0)
    unknowns_[index].is_assigned = true;
  if (cell < first_local_ && !old.is(Kind::none)) changed_state_.insert(cell);
}

void Interpreter::declare(Node node) {
  const std::string_view name = node->a->text;
  if (const auto kept = statics_.find(node); kept != statics_.end()) {
    scope_->names[name] = kept->second;
    return;
  }
  if (node->b != nullptr) {
    const bool refers =
        node->type != nullptr && node->type->form == TypeName::Form::reference && is_place(node->b);
    const Value value = refers ? Value{{Kind::pointer}, locate(node->b)} : evaluate(node->b);
    math_.at(node->place);
    if (alive_) bind(node->a, node->type, value, node->binding);
    return;
  }
  // Outside a function, a variable with no value is state that something else sets.
  const bool is_state = scope_ == globals_ || node->binding == Binding::lasting;
  for (const Node part : node->a->form == Form::list ? node->a->list : std::vector{node->a}) {
    Scope& home = node->binding == Binding::hoisted ? function_scope() : *scope_;
    if (node->binding == Binding::hoisted && home.names.contains(part->text)) continue;
    const CellId cell =
        is_state
            ? new_unknown(
                  {.name = std::string(part->text), .place = part->place, .declared = node->type})
            : new_cell(part->text, node->type, blank(node->type, in(Language::go)));
    memory_[cell].name = part->text;
    home.names[part->text] = cell;
  }
}

void Interpreter::bind(Node pattern, const TypeName* type, const Value& value, Binding binding) {
  check_stack(pattern->place);
  if (pattern->form == Form::list) {
    const Values parts = unpacked(value, pattern->list.size());
    for (std::size_t i = 0; i < parts.size(); ++i) {
      bind(pattern->list[i], in(Language::go) ? type : nullptr, parts[i], binding);
    }
    return;
  }
  if (pattern->form != Form::name) refuse(pattern->place, "a name is needed here");
  const std::string_view name = pattern->text;
  if (name == "_") return;
  Scope& home = binding == Binding::hoisted ? function_scope() : *scope_;
  if (binding == Binding::hoisted && !home.names.contains(name))
    home.names[name] = memory_.add({.name = name});
  if ((binding == Binding::hoisted || binding == Binding::reuses) && home.names.contains(name)) {
    return store(home.names[name], value);
  }
  const bool settles = math_.means(Language::go) && type == nullptr &&
                       binding != Binding::constant &&
                       (value.is(Kind::untyped) || value.is(Kind::postponed));
  const CellId cell = new_cell(name, type, settles ? math_.settle(value) : value);
  // The journal also tells which variable a text that has no result ends with.
  if (scope_ == globals_) memory_.write(cell, Value(memory_[cell].value));
  home.names[name] = cell;
}

CellId Interpreter::new_cell(std::string_view name, const TypeName* type, const Value& value) {
  if (type != nullptr && type->form == TypeName::Form::reference) {
    if (value.is(Kind::pointer)) return value.id;
    type = type->inner;
  }
  const Value stored = value.is(Kind::none) ? value : copied(cast(value, type));
  Cell cell{.value = stored, .infers = has_static_types(), .name = name};
  if (cell.infers && type != nullptr) cell.type = type_of(type);
  if (cell.infers && (stored.is(Kind::fixed) || stored.is(Kind::boolean))) cell.type = stored.type;
  name_items(stored, name);
  return memory_.add(cell);
}

Type Interpreter::type_of(const TypeName* type) const {
  if (type == nullptr || (type->form == TypeName::Form::integer && type->bits == 0)) {
    if (math_.means(Language::bare)) return {Kind::word};
    if (in(Language::javascript) && !dialect_.big_integers) return {Kind::number};
    return has_static_types() ? fixed(setup_.word_size, in(Language::java)) : Type{Kind::integer};
  }
  switch (type->form) {
    case TypeName::Form::integer: return fixed(type->bits, type->is_signed);
    case TypeName::Form::boolean: return {Kind::boolean};
    case TypeName::Form::real: return {Kind::unreadable};
    default: return {};
  }
}

CellId Interpreter::new_unknown(Unknown unknown) {
  if (unknown.declared != nullptr && unknown.declared->form == TypeName::Form::inferred)
    unknown.declared = nullptr;
  const auto index = static_cast<std::int32_t>(unknowns_.size());
  unknown.cell = memory_.add({.value = {{Kind::unknown}, static_cast<std::uint32_t>(index)},
                              .type = has_static_types() ? type_of(unknown.declared) : Type{},
                              .unknown = index});
  unknown.type = type_of(unknown.declared);
  unknown.is_declared = unknown.declared != nullptr;
  return unknowns_.emplace_back(std::move(unknown)).cell;
}

Value Interpreter::materialize(std::size_t index, bool as_object) {
  Unknown& unknown = unknowns_[index];
  if (!unknown.value.is(Kind::none)) return unknown.value;
  if (unknown.type.kind == Kind::unreadable) return math_.floating_point();
  const TypeName* declared = unknown.declared;
  if (unknown.is_direct && !as_object && declared != nullptr &&
      declared->form == TypeName::Form::record && !unit_.records.contains(declared->name)) {
    return blank(declared, false);
  }
  const bool is_number = unknown.declared != nullptr ? unknown.type.kind != Kind::none : !as_object;
  return unknown.value =
             is_number ? unknown_number(unknown) : unknown_aggregate(index, unknown.declared);
}

Value Interpreter::unknown_number(Unknown& unknown) {
  if (unknown_names_.size() >= max_unknowns) {
    throw PastLimit{
        {fmt::format("the text is past the limit of {} free names", max_unknowns), unknown.place}};
  }
  unknown.name = plain_name(unknown.name);
  while (!unknown_names_.insert(unknown.name).second) unknown.name += '_';
  const Type type = unknown.type;
  const Ring& ring = setup_.ring;
  Builder& builder = math_.builder();
  const Width size = type.kind == Kind::boolean ? 1
                     : type.kind == Kind::fixed ? type.bits
                                                : ring.width;
  if (const auto given = setup_.let.find(unknown.name); given != setup_.let.end()) {
    bound_.insert(unknown.name);
    // A value that the free parameter could not have is a constant like any other.
    const bool is_too_large = type.kind != Kind::fixed && type.kind != Kind::boolean &&
                              size != all_widths && given->second > 0 &&
                              bit_length(given->second) > size;
    if (is_too_large || ring.is_modular()) return {type, builder.constant(given->second)};
    return {type,
            builder.constant(size == all_widths ? given->second : low_bits(given->second, size)),
            true};
  }
  const auto& inputs = setup_.inputs;
  if (std::find(inputs.begin(), inputs.end(), unknown.name) == inputs.end()) {
    return {type, builder.parameter(unknown.name, size == ring.width ? 0 : size)};
  }
  const NodeId input = builder.input(unknown.name);
  return {type, type.kind == Kind::boolean ? builder.truncate(input, 1) : input};
}

}  // namespace tfun::lang::reader
