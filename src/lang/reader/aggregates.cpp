// Arrays, tuples and structures exist only while the text is read: each part is a cell.

#include <algorithm>

#include "lang/reader/interpreter.h"

namespace tfun::lang::reader {
namespace {

using Shape = TypeName::Form;

}  // namespace

Value Interpreter::add(Aggregate aggregate) {
  math_.charge(1 + aggregate.items.size() / 4);
  aggregates_.push_back(std::move(aggregate));
  return {{Kind::aggregate}, static_cast<std::uint32_t>(aggregates_.size() - 1)};
}

Value Interpreter::list_of(const Values& values) {
  Aggregate result{.by_value = in(Language::rust) || in(Language::glsl)};
  for (const Value& value : values) result.items.push_back(new_cell({}, nullptr, value));
  return add(std::move(result));
}

Value Interpreter::tuple_of(const Values& values) {
  const Value result = list_of(values);
  aggregates_[result.id].is_tuple = true;
  return result;
}

std::vector<CellId> Interpreter::cells_of(const Value& value) {
  if (value.is(Kind::unreadable)) math_.require_number(value);
  if (!value.is(Kind::aggregate) || aggregates_[value.id].is_open) {
    math_.fail("a range, or an array of known length, is needed here");
  }
  math_.charge(aggregates_[value.id].items.size() / 4);
  return aggregates_[value.id].items;
}

Interpreter::Values Interpreter::items_of(const Value& value) {
  Values values;
  for (const CellId cell : cells_of(value)) values.push_back(load(cell));
  return values;
}

Interpreter::Values Interpreter::unpacked(const Value& value, std::size_t count) {
  const bool is_open = value.is(Kind::aggregate) && aggregates_[value.id].is_open;
  Values parts = is_open ? Values() : items_of(value);
  for (std::size_t i = 0; is_open && i < count; ++i) parts.push_back(load(item(value, i)));
  if (parts.size() != count) math_.fail("there are {} values for {} names", parts.size(), count);
  return parts;
}

void Interpreter::name_items(const Value& value, std::string_view name) {
  if (!value.is(Kind::aggregate) || name.empty()) return;
  const std::vector<CellId>& items = aggregates_[value.id].items;
  for (std::size_t i = 0; i < items.size() && memory_[items[i]].name.empty(); ++i) {
    memory_[items[i]].name = name;
    memory_[items[i]].item = static_cast<std::int32_t>(i);
  }
}

Value Interpreter::list(Node node) {
  Values values;
  if (node->form == Form::repeat) {
    const Value value = evaluate(node->a);
    values.assign(length(node->b), value);
  }
  for (const Node part : node->list) {
    if (part->form == Form::assign) refuse(part->place, "an assignment in a list cannot be read");
    values.push_back(evaluate(part));
  }
  return cast(node->flag ? tuple_of(values) : list_of(values), node->type);
}

std::size_t Interpreter::length(Node node) {
  const Integer count = constant(node, "the length of an array");
  if (count < 0) math_.fail("the length of an array cannot be negative");
  if (count > max_operations) refuse_operations(node->place);
  math_.charge(count.get_ui() / 2);
  return count.get_ui();
}

Value Interpreter::range(const Value& first, const Value& end, const Integer& step,
                         bool inclusive) {
  const std::optional<Integer> low = math_.constant(first);
  const std::optional<Integer> high = math_.constant(end);
  if (!low || !high)
    math_.fail("the number of rounds of this loop depends on the input or on a free parameter");
  if (step == 0) math_.fail("the step of a range cannot be 0");
  const Integer count = (*high - *low + step - (inclusive ? 0 : sgn(step))) / step;
  math_.charge(count > max_operations ? 4 * max_operations : count > 0 ? count.get_ui() / 2 : 0);
  const Type type = first.is(Kind::fixed) ? first.type
                    : end.is(Kind::fixed) ? end.type
                                          : math_.count(0).type;
  Values values;
  for (Integer i = *low; values.size() < count; i += step)
    values.push_back({type, math_.builder().constant(i)});
  return list_of(values);
}

/// A variable of this type before anything is stored in it.
Value Interpreter::blank(const TypeName* type, bool zeroed) {
  check_stack(nowhere);
  if (type == nullptr) return {};
  const auto record =
      type->form == Shape::record ? unit_.records.find(type->name) : unit_.records.end();
  Aggregate result{.by_value = type->by_value || type->form == Shape::record};
  if (record != unit_.records.end()) {
    for (const Variable& field : record->second) {
      result.items.push_back(new_cell(field.name, field.type, blank(field.type, zeroed)));
      result.members.emplace(field.name, result.items.back());
    }
  } else if (type->form == Shape::array && type->length != nullptr) {
    result.element = type->inner;
    result.items.resize(length(type->length));
    for (CellId& cell : result.items) cell = new_cell({}, type->inner, blank(type->inner, zeroed));
  } else if (type->form == Shape::record) {
    return math_.unreadable(
        {fmt::format("the type '{}' is not known: add its definition", type->name), math_.place()});
  } else {
    const bool is_number = type->form == Shape::integer || type->form == Shape::boolean;
    return zeroed && is_number ? Value{type_of(type), math_.builder().number(0)} : Value();
  }
  return add(std::move(result));
}

/// `value` as an array or a structure of this type.
Value Interpreter::shaped(const Value& value, const TypeName& type) {
  check_stack(nowhere);
  const bool is_known = type.form == Shape::array || unit_.records.contains(type.name);
  if (!value.is(Kind::aggregate)) {
    if (value.is(Kind::function)) return value;
    if (is_known) math_.fail("an array or a structure is needed here");
    math_.fail("the type '{}' is not known: add its definition", type.name);
  }
  const Aggregate& given = aggregates_[value.id];
  if (!is_known || given.is_open || given.element != nullptr || !given.members.empty())
    return value;
  const Values values = items_of(value);
  Value result;
  if (type.form == Shape::array && type.length == nullptr) {
    Aggregate array{.by_value = type.by_value, .element = type.inner};
    for (const Value& part : values) array.items.push_back(new_cell({}, type.inner, part));
    return add(std::move(array));
  }
  result = blank(&type, true);
  const std::vector<CellId> cells = cells_of(result);
  if (values.size() > cells.size())
    math_.fail("there are {} values for {} places", values.size(), cells.size());
  const std::vector<Variable>* fields =
      type.form == Shape::array ? nullptr : &unit_.records.at(type.name);
  for (std::size_t i = 0; i < values.size(); ++i) {
    const Value part = cast(values[i], fields != nullptr ? (*fields)[i].type : type.inner);
    memory_[cells[i]].value = part;
  }
  return result;
}

Value Interpreter::copied(const Value& value) {
  if (!value.is(Kind::aggregate) || value.borrowed || !aggregates_[value.id].by_value) return value;
  return duplicate(value);
}

Value Interpreter::duplicate(const Value& value) {
  check_stack(nowhere);
  const Aggregate& original = aggregates_[value.id];
  if (original.is_open) math_.fail("a structure cannot be copied unless the text defines its type");
  Aggregate copy = original;
  std::map<CellId, CellId> renamed;
  for (CellId& id : copy.items) {
    Cell cell = memory_[id];
    const Value part = cell.value.is(Kind::none) ? cell.value : load(id);
    const bool is_inner =
        part.is(Kind::aggregate) && !part.borrowed && has_static_types() && !in(Language::java);
    cell.value = is_inner ? duplicate(part) : part;
    cell.unknown = -1;
    const CellId old = std::exchange(id, memory_.add(cell));
    if (!copy.members.empty()) renamed[old] = id;
  }
  for (auto& field : copy.members) field.second = renamed[field.second];
  return add(std::move(copy));
}

void Interpreter::overwrite(const Value& target, const Value& source) {
  const std::vector<CellId> cells = cells_of(target);
  const Values parts = unpacked(source, cells.size());
  for (std::size_t i = 0; i < cells.size(); ++i) {
    if (parts[i].is(Kind::aggregate) && !parts[i].borrowed) {
      overwrite(peek(cells[i]), parts[i]);
    } else {
      store(cells[i], parts[i]);
    }
  }
}

Value Interpreter::unknown_aggregate(std::size_t index, const TypeName* type) {
  const Unknown whole = unknowns_[index];
  const auto part = [&](std::string name, const TypeName* declared) {
    const CellId cell = new_unknown({std::move(name), whole.place, declared, whole.argument});
    memory_[cell].name = memory_[whole.cell].name;
    return cell;
  };
  const bool points = type != nullptr && type->form == Shape::pointer;
  const TypeName* target = points ? type->inner : type;
  const bool is_compound =
      target != nullptr && (target->form == Shape::array || target->form == Shape::record);
  if (points && !is_compound && !in(Language::c))
    return {{Kind::pointer}, part(whole.name, target)};
  Aggregate result{.by_value = is_compound && (target->by_value || (target->form == Shape::record &&
                                                                    !in(Language::java)))};
  const std::string stem = whole.name == "self" ? "state" : whole.name;
  if (is_compound && target->length != nullptr) {
    result.element = target->inner;
    result.items.resize(length(target->length));
    for (std::size_t i = 0; i < result.items.size(); ++i)
      result.items[i] = part(stem + std::to_string(i), target->inner);
  } else if (is_compound && unit_.records.contains(target->name)) {
    const std::vector<Variable>& fields = unit_.records.at(target->name);
    for (const Variable& field : fields) {
      const bool is_position = field.name[0] >= '0' && field.name[0] <= '9';
      const std::string name(field.name);
      result.items.push_back(part(!is_position         ? name
                                  : fields.size() == 1 ? stem
                                                       : stem + name,
                                  field.type));
      result.members.emplace(name, result.items.back());
    }
  } else {
    result.is_open = true;
    result.element = !is_compound ? target : target->inner;
    result.unknown = static_cast<std::int32_t>(index);
  }
  Value value = add(std::move(result));
  value.borrowed = points;
  return value;
}

}  // namespace tfun::lang::reader
