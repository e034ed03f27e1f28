#include "lang/reader/interpreter.h"

#include <algorithm>

namespace tfun::lang::reader {

Interpreter::Interpreter(const Unit& unit, const Dialect& dialect, const Setup& setup)
    : unit_(unit),
      dialect_(dialect),
      setup_(setup),
      math_(dialect, setup.ring),
      globals_(std::make_shared<Scope>(Scope{.is_function = true})),
      scope_(globals_) {
  for (const std::string& input : setup.inputs) math_.builder().input(input);
  for (const Routine* routine : unit.functions) functions_.emplace(routine->name, routine);
  reached_ = math_.truth_value(true).id;
  instance_ = add({.is_open = true});
}

Value Interpreter::evaluate(Node node) {
  check_stack(node->place);
  math_.at(node->place);
  switch (node->form) {
    case Form::nothing: return {};
    case Form::number: {
      const auto known = literals_.find(node->literal);
      if (known != literals_.end()) return known->second;
      return literals_.emplace(node->literal, math_.literal(*node->literal)).first->second;
    }
    case Form::unreadable:
      return math_.unreadable({fmt::format("{} cannot be read", node->text), node->place});
    case Form::name: return name(node);
    case Form::unary: {
      const Value operand = evaluate(node->a);
      math_.at(node->place);
      return math_.unary(node->op, operand);
    }
    case Form::binary: return binary_chain(node);
    case Form::assign: return assign(node);
    case Form::choice: return choice(node);
    case Form::call: return call(node);
    case Form::member: return member_value(node);
    case Form::index: return index_value(node);
    case Form::cast: return explicit_cast(node);
    case Form::size_of: return size_of(node);
    case Form::dereference: return load(pointee(node->a));
    case Form::address: return address(node->a);
    case Form::list:
    case Form::repeat: return list(node);
    case Form::range: {
      const Value first = evaluate_count(node->a);
      const Value end = node->b != nullptr
                            ? evaluate_count(node->b)
                            : math_.count(math_.word_bits("a sum over all bits") - 1);
      return range(first, end, 1, node->flag);
    }
    case Form::lambda: return lambda(node);
    case Form::block:
    case Form::sequence: return statements(node);
    case Form::declare: declare(node); return {};
    case Form::outer: {
      const CellId cell = variable(node, false);
      scope_->names[node->text] = cell;
      return {};
    }
    case Form::loop: loop(node); return {};
    case Form::each: return each(node);
    case Form::breakable:
      return with_target(Form::stop, [&] { return evaluate(node->a), Value(); });
    default: return jump(node);
  }
}

Value Interpreter::evaluate_count(Node node) {
  const auto exactly = math_.counting(true);
  return evaluate(node);
}

Integer Interpreter::constant(Node node, std::string_view what) {
  const Value value = evaluate_count(node);
  math_.at(node->place);
  const std::optional<Integer> known = math_.constant(value);
  if (!known)
    math_.fail("{} must be a constant: it depends on the input or on a free parameter", what);
  return *known;
}

Value Interpreter::name(Node node) {
  if (const std::optional<CellId> cell = node->type == nullptr ? find(node->text) : std::nullopt)
    return load(*cell);
  if (functions_.count(node->text) == 1)
    return closure(*functions_.find(node->text)->second, globals_);
  if (const std::optional<Value> known = named_constant(node)) return *known;
  if (unit_.classes.contains(node->text))
    return math_.unreadable({"a number is needed here, not a class", node->place});
  if (!node->qualifier.empty() && node->qualifier != "Self" &&
      !unit_.classes.contains(node->qualifier)) {
    math_.fail("'{}' of '{}' is not known", node->text, node->qualifier);
  }
  // In --math, c_i is item i of an array c.
  const std::size_t mark = dialect_.math ? node->text.find('_') : std::string_view::npos;
  const std::optional<CellId> array =
      mark != std::string_view::npos ? find(node->text.substr(0, mark)) : std::nullopt;
  if (array && memory_[*array].value.is(Kind::aggregate)) {
    const std::optional<CellId> index = find(node->text.substr(mark + 1));
    const std::optional<Integer> known = index ? math_.constant(load(*index)) : std::nullopt;
    if (!known) math_.fail("for this item write {}[…]", node->text.substr(0, mark));
    return load(item(load(*array), *known));
  }
  return load(variable(node, false));
}

/// Walks down the left operands in a loop, since a + b + c + … may be of any length.
Value Interpreter::binary_chain(Node node) {
  std::vector<Node> chain;
  std::optional<Value> value;
  const Memory::Mark start = memory_.mark();
  const std::size_t first_read = reads_.size();
  for (; node->form == Form::binary && !(value = rotation(node)); node = node->a)
    chain.push_back(node);
  if (!value) value = evaluate(node);
  for (auto next = chain.rbegin(); next != chain.rend(); ++next) {
    if ((*next)->op == Operator::both || (*next)->op == Operator::either) {
      value = logical(*next, *value);
      continue;
    }
    const Accesses left{start, memory_.mark(), first_read, reads_.size()};
    const bool counts = is_shift((*next)->op) || (*next)->op == Operator::power;
    const Value right = counts ? evaluate_count((*next)->b) : evaluate((*next)->b);
    math_.at((*next)->place);
    if (memory_.mark() != start && in(Language::c)) require_sequenced(left);
    if (value->is(Kind::boolean) != right.is(Kind::boolean) && is_among((*next)->text, "=== !==")) {
      math_.fail("a truth value is never strictly equal to a number");
    }
    value = combine((*next)->op, *value, right);
  }
  return *value;
}

/// GLSL's vectors are combined part by part.
Value Interpreter::combine(Operator op, const Value& a, const Value& b) {
  if (!in(Language::glsl) || is_comparison(op) ||
      (!a.is(Kind::aggregate) && !b.is(Kind::aggregate)))
    return math_.binary(op, a, b);
  Values parts = items_of(a.is(Kind::aggregate) ? a : b);
  const Values others = a.is(Kind::aggregate) && b.is(Kind::aggregate)
                            ? unpacked(b, parts.size())
                            : Values(parts.size(), a.is(Kind::aggregate) ? b : a);
  for (std::size_t i = 0; i < parts.size(); ++i) {
    parts[i] = a.is(Kind::aggregate) ? math_.binary(op, parts[i], others[i])
                                     : math_.binary(op, others[i], parts[i]);
  }
  return list_of(parts);
}

/// x << r | x >> (32 - r), for an r at which one of the shifts alone would be refused.
std::optional<Value> Interpreter::rotation(Node node) {
  if (node->op != Operator::bit_or || !has_static_types()) return std::nullopt;
  Node left = node->a;
  Node right = node->b;
  if (left->op == Operator::shift_right) std::swap(left, right);
  const auto is_simple = [](Node part) {
    const auto is_leaf = [](Node leaf) {
      return leaf->form == Form::name || leaf->form == Form::number;
    };
    return is_leaf(part) || (part->form == Form::binary && is_leaf(part->a) && is_leaf(part->b));
  };
  const auto is_shift_of = [&](Node part, Operator op) {
    return part->form == Form::binary && part->op == op && is_simple(part->a) && is_simple(part->b);
  };
  if (!is_shift_of(left, Operator::shift_left) || !is_shift_of(right, Operator::shift_right))
    return std::nullopt;
  const Value word = evaluate(left->a);
  if (word != evaluate(right->a)) return std::nullopt;
  const Value left_count = evaluate(left->b);
  return math_.as_rotation(word, left_count, evaluate(right->b));
}

Value Interpreter::logical(Node node, const Value& left) {
  const bool yields_operand = in(Language::python) || in(Language::javascript);
  const bool is_both = node->op == Operator::both;
  math_.at(node->place);
  const NodeId test = math_.truth(left);
  const auto second = [&] {
    const Value right = evaluate(node->b);
    return yields_operand ? right : Value{{Kind::boolean}, math_.truth(right)};
  };
  const auto first = [&] { return yields_operand ? left : math_.truth_value(!is_both); };
  return is_both ? branch(test, second, first) : branch(test, first, second);
}

/// C does not say which operand is evaluated first, so neither may change what the other uses.
void Interpreter::require_sequenced(const Accesses& left) {
  math_.charge((memory_.mark() - left.first_write + reads_.size() - left.first_read) / 16);
  const auto clash = [&](Memory::Mark first, Memory::Mark end, std::size_t first_read,
                         std::size_t end_read) {
    std::set<CellId> written;
    for (; first < end; ++first) written.insert(memory_.written_at(first));
    for (; first_read < end_read; ++first_read) {
      if (!written.contains(reads_[first_read])) continue;
      math_.fail("one operand changes '{}' and the other uses it, in an order that C leaves open",
                 memory_[reads_[first_read]].name);
    }
  };
  clash(left.first_write, left.end_write, left.end_read, reads_.size());
  clash(left.end_write, memory_.mark(), left.first_read, left.end_read);
}

Value Interpreter::assign(Node node) {
  if (node->op == Operator::none) {
    // Java and JavaScript find the target before they evaluate the value.
    const bool target_first =
        node->a->form == Form::index && (in(Language::java) || in(Language::javascript));
    const std::optional<CellId> cell =
        target_first ? std::optional(locate(node->a, true)) : std::nullopt;
    const Value value = evaluate(node->b);
    math_.at(node->place);
    if (node->a->form == Form::list) return assign_to(node->a, value), value;
    const CellId target = cell ? *cell : locate(node->a, true);
    store(target, value);
    return memory_[target].value;
  }
  const auto operand = [&] {
    return is_shift(node->op) || node->op == Operator::power ? evaluate_count(node->b)
                                                             : evaluate(node->b);
  };
  const bool value_first = in(Language::c) || in(Language::rust) || in(Language::go);
  std::optional<Value> right = value_first ? std::optional(operand()) : std::nullopt;
  const CellId target = locate(node->a, in(Language::python));
  const Value old = load(target);
  if (!right) right = operand();
  math_.at(node->place);
  store(target, combine(node->op, old, *right));
  return node->flag ? old : memory_[target].value;
}

void Interpreter::assign_to(Node target, const Value& value) {
  check_stack(target->place);
  if (target->form != Form::list) return store(locate(target, true), value);
  const Values parts = unpacked(value, target->list.size());
  for (std::size_t i = 0; i < parts.size(); ++i) assign_to(target->list[i], parts[i]);
}

Value Interpreter::explicit_cast(Node node) {
  const Value operand = evaluate(node->a);
  math_.at(node->place);
  const bool depends_on_type = operand.is(Kind::postponed) ||
                               (operand.is(Kind::untyped) && !math_.facts().is_natural(operand.id));
  if (!depends_on_type || !in(Language::rust)) return cast(operand, node->type);
  // Rust infers a variable's type from any later use, but does not carry a cast's type inwards.
  if (node->a->form == Form::name)
    math_.fail("the type of '{}' is not plain to see: declare it", node->a->text);
  return cast(math_.settle(operand), node->type);
}

Value Interpreter::cast(const Value& value, const TypeName* type) {
  if (type == nullptr || value.is(Kind::unreadable)) return value;
  switch (type->form) {
    case TypeName::Form::inferred: return value;
    case TypeName::Form::integer:
    case TypeName::Form::boolean: return math_.convert(value, type_of(type));
    case TypeName::Form::real: return math_.floating_point();
    case TypeName::Form::reference: return cast(value, type->inner);
    case TypeName::Form::pointer: return as_pointer(value, *type->inner);
    default: return shaped(value, *type);
  }
}

Value Interpreter::size_of(Node node) {
  Value operand = node->type != nullptr ? Value{type_of(node->type)} : evaluate(node->a);
  std::size_t items = 1;
  if (operand.is(Kind::aggregate) && !operand.borrowed && !aggregates_[operand.id].items.empty()) {
    items = aggregates_[operand.id].items.size();
    operand = peek(aggregates_[operand.id].items.front());
  }
  if (!operand.is(Kind::fixed)) refuse(node->place, "only the size of integers can be read");
  return {fixed(64, false), math_.builder().constant(Integer(items * operand.type.bits / 8))};
}

}  // namespace tfun::lang::reader
