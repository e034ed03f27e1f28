// Members, items and pointers. A constant array with a variable index becomes a table.

#include <algorithm>

#include "lang/reader/interpreter.h"

namespace tfun::lang::reader {
namespace {

/// A variable index into items that are not all constants becomes a tree of selections.
constexpr std::size_t max_selected_items = 256;

}  // namespace

/// As `evaluate`, where an unknown of no declared type is not a number.
Value Interpreter::object(Node node) {
  check_stack(node->place);
  const bool is_instance =
      node->form == Form::name && !has_static_types() && !find(node->text) &&
      (is_among(node->text, "this self") || unit_.classes.contains(node->text));
  if (is_instance) return instance_;
  if (!is_place(node) || node->form == Form::index) return evaluate(node);
  const CellId cell = locate(node);
  const Value content = memory_[cell].value;
  math_.at(node->place);
  return content.is(Kind::unknown) && !materialize(content.id, true).is_node() ? peek(cell)
                                                                               : load(cell);
}

bool Interpreter::is_place(Node node) {
  return (node->form == Form::name && node->qualifier.empty()) || node->form == Form::member ||
         node->form == Form::index || node->form == Form::dereference;
}

CellId Interpreter::member(const Value& object, std::string_view name) {
  if (object.is(Kind::pointer)) return member(load(object.id), name);
  if (object.is(Kind::unreadable)) math_.require_number(object);
  if (!object.is(Kind::aggregate)) math_.fail("this has no member '{}'", name);
  Aggregate& parts = aggregates_[object.id];
  if (const auto found = parts.members.find(name); found != parts.members.end())
    return found->second;
  if (!parts.is_open) {
    const std::size_t position =
        name.size() == 1
            ? std::string_view(in(Language::glsl) ? "xyzw" : "0123456789").find(name[0])
            : std::string_view::npos;
    if (position >= parts.items.size()) math_.fail("this has no member '{}'", name);
    return parts.items[position];
  }
  const bool is_position = name[0] >= '0' && name[0] <= '9';
  const CellId cell =
      open_part(parts, name, (is_position ? "state" : "") + std::string(name), nullptr);
  memory_[cell].name = name;
  return cell;
}

CellId Interpreter::open_part(Aggregate& whole, std::string_view key, std::string name,
                              const TypeName* type) {
  const auto [found, is_new] = whole.members.try_emplace(std::string(key));
  const int argument = whole.unknown >= 0 ? unknowns_[whole.unknown].argument : -1;
  if (is_new) found->second = new_unknown({std::move(name), math_.place(), type, argument});
  return found->second;
}

CellId Interpreter::item(const Value& object, const Integer& index) {
  if (object.is(Kind::pointer) && index == 0) return object.id;
  if (object.is(Kind::unreadable)) math_.require_number(object);
  if (!object.is(Kind::aggregate)) math_.fail("this is not an array");
  Aggregate& parts = aggregates_[object.id];
  if (parts.is_open && parts.unknown >= 0 && index >= 0) {
    return open_part(parts, index.get_str(), unknowns_[parts.unknown].name + index.get_str(),
                     parts.element);
  }
  const Integer position =
      index < 0 && in(Language::python) ? Integer(index + parts.items.size()) : index;
  if (position < 0 || position >= parts.items.size()) {
    math_.fail("the index {} is outside the array of {} items", index.get_str(),
               parts.items.size());
  }
  return parts.items[position.get_ui()];
}

Value Interpreter::address(Node node) {
  const CellId cell = is_place(node) ? locate(node) : new_cell({}, nullptr, evaluate(node));
  const Value content = memory_[cell].value;
  const bool is_compound = content.is(Kind::unknown) ? unknowns_[content.id].type.kind == Kind::none
                                                     : content.is(Kind::aggregate);
  if (!is_compound) return {{Kind::pointer}, cell};
  Value value = peek(cell);
  value.borrowed = true;
  return value;
}

Value Interpreter::as_pointer(const Value& value, const TypeName& target) {
  if (!value.is(Kind::pointer) && !value.is(Kind::aggregate))
    math_.fail("a number cannot be read as a pointer");
  const TypeName* element = value.is(Kind::aggregate) ? aggregates_[value.id].element : nullptr;
  const Type held = value.is(Kind::pointer) ? memory_[value.id].type
                    : element != nullptr    ? type_of(element)
                                            : Type{};
  const Type wanted = type_of(&target);
  if (held.kind != Kind::none && wanted.kind != Kind::none && held != wanted) {
    math_.fail("a pointer cannot be read as a pointer to another type");
  }
  if (value.is(Kind::pointer) && held.kind == Kind::none && wanted.kind == Kind::fixed)
    memory_[value.id].type = wanted;
  return {value.type, value.id, false, value.is(Kind::aggregate)};
}

CellId Interpreter::pointee(Node node) {
  if (is_place(node) && node->form != Form::index) {
    // `*state` of an undeclared name is the variable itself.
    const CellId cell = locate(node);
    const std::int32_t index = memory_[cell].unknown;
    if (index >= 0 && unknowns_[index].declared == nullptr) return cell;
  }
  Value pointer = evaluate(node);
  if (pointer.is(Kind::pointer)) return pointer.id;
  // Iterating over a slice of Rust's yields the items, not references to them.
  if (in(Language::rust) && !pointer.is(Kind::aggregate)) return new_cell({}, nullptr, pointer);
  if (!pointer.is(Kind::aggregate)) math_.fail("this is not a pointer");
  Aggregate& parts = aggregates_[pointer.id];
  if (in(Language::c) && parts.element != nullptr && !parts.by_value) {
    return parts.is_open ? open_part(parts, "0", unknowns_[parts.unknown].name, parts.element)
                         : item(pointer, 0);
  }
  pointer.borrowed = false;
  return memory_.add({.value = pointer});
}

Value Interpreter::member_value(Node node) {
  if (node->a->text == "this" && has_static_types()) return load(locate(node));
  if (node->a->form == Form::name && has_static_types() && unit_.classes.contains(node->a->text)) {
    const Setting outside(scope_, globals_);
    return load(variable(node, false));
  }
  const Value whole = object(node->a);
  math_.at(node->place);
  // The inside of Rust's Wrapping, and of Python's ctypes.
  if (whole.is_node() && node->text == "0") return whole;
  if (whole.is_node() && node->text == "value") return {{Kind::integer}, math_.exact(whole)};
  if (whole.is(Kind::aggregate) && node->text == "length")
    return math_.count(cells_of(whole).size());
  if (!in(Language::glsl) || node->text.size() == 1 ||
      node->text.find_first_not_of("xyzw") != std::string_view::npos) {
    return load(member(whole, node->text));
  }
  Values parts;
  for (std::size_t i = 0; i < node->text.size(); ++i)
    parts.push_back(load(member(whole, node->text.substr(i, 1))));
  return list_of(parts);
}

Value Interpreter::index_value(Node node) {
  const Value array = object(node->a);
  const Value index = math_.settle(evaluate_count(node->b));
  math_.at(node->place);
  if (const std::optional<Integer> known = math_.constant(index)) return load(item(array, *known));
  if (array.is(Kind::aggregate) && aggregates_[array.id].is_open) {
    math_.fail("the text does not give the items of this array");
  }
  return look_up(array, math_.exact(index), false);
}

/// Unless the index `wraps`, it must be known to stay inside the array.
Value Interpreter::look_up(const Value& array, NodeId index, bool wraps) {
  math_.word_bits("a table");
  Values values = items_of(array);
  Builder& builder = math_.builder();
  const Interval* reach = math_.facts().interval(index);
  if (values.empty()) math_.fail("this array is empty");
  if (setup_.ring.width == all_widths) {
    const tfun::Node& node = builder.program().nodes[index];
    const NodeId inner =
        node.op == Op::bit_and && reach != nullptr && reach->bits() == 64 ? node.a : index;
    if (builder.program().nodes[inner].op == Op::input)
      math_.findings().index_width = bit_length(values.size() - 1);
  } else if (!wraps && (reach == nullptr || reach->low < 0 || reach->high >= values.size())) {
    math_.fail("the index may be outside the array of {} items: mask it", values.size());
  }
  Aggregate& parts = aggregates_[array.id];
  if (parts.tabulated != values) parts.table = table_of(values);
  parts.tabulated = values;
  if (parts.table) return {values.front().type, builder.lookup(parts.table, index)};

  if (values.size() > max_selected_items)
    math_.fail("an array this long needs constant items, of at most 64 bits");
  for (Width bit = 0; values.size() > 1; ++bit) {
    const NodeId is_set = builder.truncate(builder.shr(index, bit, bit + 1), 1);
    Values halved;
    for (std::size_t i = 0; i < values.size(); i += 2) {
      halved.push_back(i + 1 < values.size() ? merge(is_set, values[i + 1], values[i]) : values[i]);
    }
    values = std::move(halved);
  }
  return values.front();
}

/// Null unless the values are constants of one type that fit a table's entries.
std::shared_ptr<const Lookup> Interpreter::table_of(const Values& values) {
  std::vector<std::uint64_t> entries;
  Width bits = 1;
  for (const Value& value : values) {
    if (!math_.is_constant(value) || value.type != values.front().type) return nullptr;
    Integer entry = math_.constant(value).value_or(0);
    if (value.is(Kind::fixed)) entry = low_bits(entry, value.type.bits);
    if (entry < 0 || !entry.fits_ulong_p()) return nullptr;
    entries.push_back(entry.get_ui());
    bits = std::max(bits, bit_length(entry));
  }
  return std::make_shared<const ArrayLookup>(std::move(entries), bits);
}

}  // namespace tfun::lang::reader
