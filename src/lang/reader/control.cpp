// A branch on a constant is taken. A branch on the input is run both ways, and each variable that
// either way changed becomes a selection. A jump that only some inputs make is put aside with the
// state at that moment, and is merged in the same way when the other inputs reach its target.

#include <algorithm>

#include "lang/reader/foresight.h"
#include "lang/reader/interpreter.h"

namespace tfun::lang::reader {
namespace {

/// A loop with no bound of its own is taken to be endless after so many breaks on the input.
constexpr std::size_t max_unbounded_jumps = 256;

bool has_no_effect(const Syntax& statement) {
  if (statement.form != Form::binary)
    return statement.form == Form::name || statement.form == Form::number ||
           statement.form == Form::unary;
  return statement.op != Operator::both && statement.op != Operator::either;
}

}  // namespace

Value Interpreter::statements(Node node) {
  const auto declares = [](Node statement) {
    return statement->form == Form::declare || statement->form == Form::sequence;
  };
  // A function's body shares the scope of its arguments.
  const bool is_body = routine_ != nullptr && node == routine_->body;
  const bool has_scope = node->form == Form::block && !is_body &&
                         std::any_of(node->list.begin(), node->list.end(), declares);
  const Setting inside(scope_, has_scope ? std::make_shared<Scope>(Scope{scope_}) : scope_);
  Value last;
  for (const Node statement : node->list) {
    if (statement != node->list.back()) require_effect(statement);
    last = evaluate(statement);
    if (!alive_) return {};
  }
  const bool ends_in_assignment = !node->list.empty() && node->list.back()->form == Form::assign;
  return node->flag && !(ends_in_assignment && node->form == Form::block) ? last : Value();
}

/// In bare text, a line whose value is dropped is far more likely a slip than meant.
void Interpreter::require_effect(Node statement) const {
  if (statement->form == Form::lambda ||
      (math_.means(Language::bare) && has_no_effect(*statement))) {
    refuse(statement->place,
           "the value of this expression is not used: only the last one is the result");
  }
}

Value Interpreter::choice(Node node) {
  const Value test = evaluate(node->a);
  math_.at(node->a->place);
  const auto arm = [&](Node part) {
    return [this, part] { return part != nullptr ? evaluate(part) : Value(); };
  };
  const NodeId condition = math_.truth(test);
  const Value value = branch(condition, arm(node->b), arm(node->c));
  // The type of c ? a : b is that of both arms, even if c is a constant.
  const bool is_operator = node->flag;
  if (!is_operator || !has_static_types() || !math_.is_constant({{Kind::boolean}, condition}) ||
      !value.is_node()) {
    return value;
  }
  const Node other = *math_.builder().program().constant(condition) == 0 ? node->b : node->c;
  const Type type = type_without_running(other);
  return type.kind == Kind::fixed && type != value.type
             ? math_.convert(value, math_.meeting_type(value, type))
             : value;
}

/// None where that cannot be told, as in the arm that ends a recursion.
Type Interpreter::type_without_running(Node node) {
  if (is_speculating_) return {};
  const Setting speculating(is_speculating_, true);

  const Setting reached(reached_, reached_);
  const Setting depth(branch_depth_, branch_depth_);
  const Memory::Mark mark = memory_.mark();
  const std::size_t targets = targets_.size();
  Type type;
  try {
    type = evaluate(node).type;
  } catch (const Refusal&) {
    targets_.resize(targets);
    alive_ = true;
  }
  memory_.undo_to(mark);
  return type;
}

Memory::Changes Interpreter::take_changes(Memory::Mark mark, bool undo) {
  math_.charge((memory_.mark() - mark) / 4);
  Memory::Changes changes = memory_.changes_since(mark);
  if (undo) memory_.undo_to(mark);
  return changes;
}

Value Interpreter::branch(NodeId condition, const std::function<Value()>& if_true,
                          const std::function<Value()>& if_false) {
  if (const Rational* known = math_.builder().program().constant(condition)) {
    return *known != 0 ? if_true() : if_false();
  }
  const NodeId before = reached_;
  const Memory::Mark mark = memory_.mark();
  bool some_jumped = false;
  std::vector<Path> paths;
  for (const bool is_true : {true, false}) {
    const Setting deeper(branch_depth_, branch_depth_ + 1);
    const NodeId test = is_true ? condition : math_.negation(condition);
    const auto assumption = math_.assuming(test);
    const NodeId start = reached_ = math_.conjunction(before, test);
    const Value value = is_true ? if_true() : if_false();
    Memory::Changes changes = take_changes(mark, true);
    some_jumped = some_jumped || !alive_ || reached_ != start;
    if (alive_) paths.push_back({reached_, std::move(changes), value});
    alive_ = true;
  }
  alive_ = !paths.empty();
  if (!alive_) return {};
  reached_ = paths.front().condition;
  if (paths.size() == 1) return commit(paths.front());
  reached_ = some_jumped ? math_.disjunction(reached_, paths.back().condition) : before;
  paths.front().condition = condition;
  return commit(merge(paths.front(), paths.back()));
}

/// Both start from the state that the memory has now.
Interpreter::Path Interpreter::merge(const Path& first, const Path& otherwise) {
  Path result;
  const auto after = [&](const Path& path, CellId cell) {
    const auto found = path.changes.find(cell);
    return found != path.changes.end() ? found->second : peek(cell);
  };
  for (const Memory::Changes* changes : {&first.changes, &otherwise.changes}) {
    math_.charge(changes->size() / 4);
    for (const auto& change : *changes) {
      const CellId cell = change.first;
      if (result.changes.contains(cell)) continue;
      const Value taken = after(first, cell);
      result.changes[cell] = merge(first.condition, taken, after(otherwise, cell));
    }
  }
  result.value = merge(first.condition, first.value, otherwise.value);
  return result;
}

Value Interpreter::merge(NodeId condition, const Value& first, const Value& otherwise) {
  if (first == otherwise) return first;
  try {
    if (first.is(Kind::none) || otherwise.is(Kind::none))
      math_.fail("this has a value for some inputs only");
    if (!first.is(Kind::aggregate) || !otherwise.is(Kind::aggregate))
      return math_.select(condition, first, otherwise);
    // Only what nothing has changed, and nothing will, may be taken apart and put together again.
    if (!aggregates_[first.id].is_tuple || !aggregates_[otherwise.id].is_tuple) {
      math_.fail("a choice between arrays or structures cannot be read");
    }
    Values parts = items_of(first);
    const Values others = unpacked(otherwise, parts.size());
    check_stack(nowhere);
    for (std::size_t i = 0; i < parts.size(); ++i) parts[i] = merge(condition, parts[i], others[i]);
    return tuple_of(parts);
  } catch (const Refusal& refusal) {
    return math_.unreadable(refusal);
  }
}

Value Interpreter::commit(const Path& path) {
  for (const auto& [cell, value] : path.changes) memory_.write(cell, value);
  return path.value;
}

Value Interpreter::with_target(Form form, const std::function<Value()>& body) {
  const NodeId before = reached_;
  const std::size_t outer_jumps = count_jumps();
  targets_.push_back({form, memory_.mark(), branch_depth_});
  Value value = body();
  Target target = std::move(targets_.back());
  targets_.pop_back();
  if (target.arrival) {
    value = *target.arrival;
    alive_ = true;
  }
  if (target.jumps.empty()) return value;

  Memory::Changes changes = take_changes(target.mark, true);
  if (alive_) target.jumps.push_back({reached_, std::move(changes), value});
  alive_ = true;
  Path merged = target.jumps.back();
  reached_ = merged.condition;
  for (auto path = target.jumps.rbegin() + 1; path != target.jumps.rend(); ++path) {
    merged = merge(*path, merged);
    reached_ = math_.disjunction(reached_, path->condition);
  }
  if (count_jumps() == outer_jumps) reached_ = before;
  return commit(merged);
}

/// Those that are put aside for targets in the current function.
std::size_t Interpreter::count_jumps() const {
  std::size_t count = 0;
  for (auto target = targets_.rbegin(); target != targets_.rend(); ++target) {
    count += target->jumps.size();
    if (target->form == Form::leave) break;
  }
  return count;
}

Value Interpreter::jump(Node node) {
  Value value = node->form != Form::leave ? Value()
                : node->a != nullptr      ? evaluate(node->a)
                                          : named_results();
  if (!value.is(Kind::none) && routine_ != nullptr) value = cast(value, routine_->result);
  if (!alive_) return {};
  math_.at(node->place);
  bool is_certain = true;
  auto target = targets_.rbegin();
  for (; target->form != node->form; ++target) {
    if (target->form == Form::leave) math_.fail("there is no loop to leave here");
    is_certain = is_certain && target->jumps.empty();
  }

  if (is_certain && target->branch_depth == branch_depth_) {
    target->arrival = value;
  } else {
    target->jumps.push_back({reached_, take_changes(target->mark, false), value});
  }
  alive_ = false;
  return {};
}

/// For the usual loop, which counts up by one to a constant.
void Interpreter::foresee(Node loop) {
  const Node test = loop->a;
  const Node step = loop->c;
  if (test == nullptr || step == nullptr || test->op != Operator::less ||
      test->a->form != Form::name)
    return;
  const bool counts_up = step->form == Form::assign && step->op == Operator::add &&
                         step->a->text == test->a->text && step->b->form == Form::number &&
                         step->b->literal->value == 1;
  if (!counts_up || test->b->form != Form::number) return;
  const std::optional<Integer> start = math_.constant(evaluate(test->a));
  if (start && *start >= 0)
    require_room_for(*loop->b, test->b->literal->value - *start, test->a->text);
}

void Interpreter::loop(Node node) {
  foresee(node);
  const Node test = node->a;
  // In bare text the variable that a loop tests is a counter, whatever the width.
  if (math_.means(Language::bare) && test != nullptr && is_comparison(test->op) &&
      test->a->form == Form::name) {
    const std::optional<CellId> cell = find(test->a->text);
    const Value start = cell ? memory_[*cell].value : Value();
    if (cell && math_.is_constant(start)) memory_.write(*cell, {{Kind::integer}, start.id});
  }
  const bool is_unbounded = test == nullptr || test->form != Form::binary;
  with_target(Form::stop, [&] {
    for (bool first = true; alive_; first = false) {
      math_.at(node->place);
      math_.charge();
      NodeId goes_on = math_.truth_value(true).id;
      if (test != nullptr && !(first && node->flag)) {
        const auto exactly = math_.counting(true);
        goes_on = math_.truth(evaluate(test));
      }
      const Rational* known = math_.builder().program().constant(goes_on);
      if (known == nullptr || (is_unbounded && count_jumps() > max_unbounded_jumps)) {
        refuse(node->place,
               "the number of rounds of this loop depends on the input or on a free parameter");
      }
      if (*known == 0) break;
      with_target(Form::next, [&] { return evaluate(node->b), Value(); });
      if (alive_ && node->c != nullptr) evaluate(node->c);
    }
    return Value();
  });
}

Value Interpreter::each(Node node) {
  const Value sequence = evaluate(node->b);
  math_.at(node->b->place);
  const bool is_live = sequence.is(Kind::aggregate) && !aggregates_[sequence.id].by_value;
  const std::vector<CellId> cells =
      cells_of(is_live || sequence.borrowed ? sequence : copied(sequence));
  require_room_for(*node->c, cells.size());
  const bool refers = node->type != nullptr && node->type->form == TypeName::Form::reference;
  // Python's loop variable outlives the loop.
  const bool has_scope = node->flag || !in(Language::python);
  Values collected;
  with_target(Form::stop, [&] {
    for (std::size_t i = 0; i < cells.size() && alive_; ++i) {
      const Setting inside(scope_, has_scope ? std::make_shared<Scope>(Scope{scope_}) : scope_);
      const Value value = refers ? Value{{Kind::pointer}, cells[i]} : load(cells[i]);
      if (has_scope) bind(node->a, node->type, value, Binding::constant);
      if (!has_scope) assign_to(node->a, value);
      if (node->flag) collected.push_back(evaluate(node->c));
      if (!node->flag) with_target(Form::next, [&] { return evaluate(node->c), Value(); });
    }
    return Value();
  });
  return node->flag ? list_of(collected) : Value();
}

}  // namespace tfun::lang::reader
