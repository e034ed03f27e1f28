// Which part of a text is the function. If it defines none, or ends in statements that use a free
// name, the statements are. Otherwise it is the function that no other one calls, and the
// statements only prepare its constants and its state.

#include <algorithm>
#include <cctype>

#include "lang/reader/interpreter.h"

namespace tfun::lang::reader {
namespace {

bool is_constructor(const Routine& routine) {
  return is_among(routine.name, "__init__ constructor") || routine.name == routine.owner;
}

bool maps_one_word(const Routine& routine) {
  if (routine.arguments.size() != 1 || routine.has_receiver || routine.body == nullptr)
    return false;
  if (routine.result != nullptr) return routine.result->form == TypeName::Form::integer;
  const Syntax* last = routine.body->list.empty() ? routine.body : routine.body->list.back();
  return last->form == Form::leave && last->a != nullptr;
}

/// What comes along with a generator in a pasted file: its seeding, jumps, wrappers and tests.
bool is_accessory(const Routine& routine) {
  std::string name(routine.name);
  for (char& c : name) c = static_cast<char>(std::tolower(static_cast<unsigned char>(c)));
  const auto has = [&](std::initializer_list<std::string_view> parts) {
    return std::any_of(parts.begin(), parts.end(),
                       [&](std::string_view part) { return name.find(part) != std::string::npos; });
  };
  return is_constructor(routine) || is_among(name, "main default min max fmt __iter__") ||
         has({"jump", "bench", "float", "double", "bounded", "range", "discard", "fill",
              "shuffle"}) ||
         (has({"seed", "srand", "init", "test", "new"}) && !maps_one_word(routine)) ||
         (routine.result != nullptr && routine.result->form == TypeName::Form::real);
}

}  // namespace

void Interpreter::run() {
  Value result = with_target(Form::leave, [&] { return run_top(); });
  if (!is_script_ && !result.is(Kind::function)) {
    const Routine& routine = main_function();
    run_constructor(routine.owner);
    result = closure(routine, globals_);
  }
  if (result.is(Kind::function)) {
    for (const Node variable : unit_.statics) {
      const Setting alone(scope_, std::make_shared<Scope>(Scope{globals_, true}));
      run_preparation(variable);
      statics_[variable] = scope_->names[variable->a->text];
    }
  }
  // A function may return the generator, as a closure.
  for (int depth = 0; result.is(Kind::function) && depth < 4; ++depth) result = enter(result);
  if (result.is(Kind::aggregate) && !aggregates_[result.id].is_open) {
    results_ = items_of(result);
  } else if (!result.is(Kind::none)) {
    results_ = {result.is(Kind::pointer) ? load(result.id) : result};
  }
}

Value Interpreter::run_top() {
  const std::vector<Node>& list = unit_.top->list;
  is_script_ = unit_.functions.empty();
  Value last;
  for (const Node statement : list) {
    const std::size_t read_before = numbers_read_;
    if (statement != list.back()) require_effect(statement);
    last = unit_.functions.empty() ? evaluate(statement) : run_preparation(statement);
    const bool is_last_part =
        !unit_.functions.empty() && statement->place > unit_.functions.back()->place;
    is_script_ = is_script_ || (is_last_part && numbers_read_ != read_before);
    if (!alive_) return {};
    // A branch or a block that ends in an assignment is a statement, not the result.
    if (ends_in_assignment(statement)) last = {};
  }
  return is_script_ || last.is(Kind::function) ? last : Value();
}

std::optional<CellId> Interpreter::last_assigned() {
  for (Memory::Mark mark = memory_.mark(); mark-- > 0;) {
    const CellId id = memory_.written_at(mark);
    if (find(memory_[id].name) == id && !math_.is_constant(memory_[id].value)) return id;
  }
  return std::nullopt;
}

bool Interpreter::ends_in_assignment(Node statement) {
  while (statement->form == Form::sequence || statement->form == Form::block ||
         statement->form == Form::choice) {
    if (statement->form == Form::choice) {
      statement = statement->b;
    } else if (statement->list.empty()) {
      return true;
    } else {
      statement = statement->list.back();
    }
  }
  return statement->form == Form::assign;
}

/// A definition that cannot be read is an error only if the function uses it.
Value Interpreter::run_preparation(Node statement) {
  check_stack(statement->place);
  if (statement->form == Form::sequence) {
    for (const Node part : statement->list) run_preparation(part);
    return {};
  }
  const bool defines = statement->form == Form::declare ||
                       (statement->form == Form::assign && statement->op == Operator::none);
  if (!defines || !is_place(statement->a)) return evaluate(statement);
  const std::size_t targets = targets_.size();
  try {
    return evaluate(statement);
  } catch (const Refusal& refusal) {
    targets_.resize(targets);
    alive_ = true;
    const Value failed = math_.unreadable(refusal);
    if (statement->form == Form::declare)
      scope_->names[statement->a->text] = memory_.add({.value = failed});
    if (statement->form == Form::assign) memory_.write(locate(statement->a, true), failed);
    return failed;
  }
}

const Routine& Interpreter::main_function() {
  std::vector<const Routine*> candidates;
  const auto& all = unit_.functions;
  std::copy_if(all.begin(), all.end(), std::back_inserter(candidates),
               [](const Routine* routine) { return !is_accessory(*routine); });
  if (candidates.empty()) {
    std::copy_if(all.begin(), all.end(), std::back_inserter(candidates),
                 [](const Routine* routine) {
                   return routine->name != "main" && !is_constructor(*routine);
                 });
  }
  if (candidates.empty())
    refuse(all.front()->place, "the text has no function but '{}'", all.front()->name);
  std::set<std::string_view> called;
  for (const Routine* routine : candidates) {
    for (const std::string_view callee : routine->callees) {
      if (callee != routine->name) called.insert(callee);
    }
  }
  const auto rank = [&](const Routine* routine) {
    const bool takes_several = routine->arguments.size() > (routine->has_receiver ? 2 : 1);
    return (called.contains(routine->name) ? 2 : 0) + (takes_several ? 1 : 0);
  };
  const Routine& chosen =
      **std::min_element(candidates.begin(), candidates.end(),
                         [&](const Routine* a, const Routine* b) { return rank(a) < rank(b); });
  for (const Routine* other : candidates) {
    if (other == &chosen || called.contains(other->name)) continue;
    math_.findings().hints.push_back(
        fmt::format("the function '{0}' was read; for '{1}', end the text with the call {1}(x)",
                    chosen.name, other->name));
    break;
  }
  return chosen;
}

/// Only for the fields that it sets to constants. The others stay unknowns.
void Interpreter::run_constructor(std::string_view owner) {
  const auto builds = [&](const Routine* routine) {
    return routine->owner == owner && is_constructor(*routine);
  };
  const auto& all = unit_.functions;
  if (owner.empty() || std::count_if(all.begin(), all.end(), builds) != 1) return;
  const Routine& constructor = **std::find_if(all.begin(), all.end(), builds);
  if (constructor.body == nullptr) return;
  const Setting inside(scope_, std::make_shared<Scope>(Scope{globals_, true}));
  const Value missing = math_.unreadable({"an argument of the constructor", constructor.place});
  for (const Variable& argument : constructor.arguments) {
    const Value value = argument.name == "self"       ? instance_
                        : argument.initial != nullptr ? evaluate(argument.initial)
                                                      : missing;
    scope_->names[argument.name] = memory_.add({.value = value, .name = argument.name});
  }
  const Memory::Mark start = memory_.mark();
  const std::size_t targets = targets_.size();
  for (const Node statement : constructor.body->list) {
    try {
      with_target(Form::leave, [&] { return run_preparation(statement); });
    } catch (const Refusal&) {
      // What follows may rest on what failed.
      targets_.resize(targets);
      alive_ = true;
      break;
    }
  }
  Memory::Changes changes = take_changes(start, true);
  const auto is_known = [&](const Value& value) {
    if (!value.is(Kind::aggregate) || aggregates_[value.id].is_open)
      return math_.is_constant(value);
    const std::vector<CellId>& items = aggregates_[value.id].items;
    return std::all_of(items.begin(), items.end(), [&](CellId id) {
      return !changes.contains(id) && math_.is_constant(memory_[id].value);
    });
  };
  for (const auto& [cell, value] : changes) {
    const std::int32_t index = memory_[cell].unknown;
    const bool is_given = index >= 0 && setup_.let.contains(unknowns_[index].name);
    if (is_known(value) && !is_given) memory_.write(cell, value);
  }
}

/// Calls a function with unknowns for its arguments.
Value Interpreter::enter(Value function) {
  const Closure target = closures_[function.id];
  entry_ = target.routine;
  math_.at(entry_->place);
  for (Unknown& unknown : unknowns_) {
    unknown.argument = -1;
    unknown.is_direct = unknown.is_assigned = false;
  }
  changed_state_.clear();
  first_local_ = memory_.size();
  release_state();
  const Setting inside(scope_, std::make_shared<Scope>(Scope{target.scope, true}));
  int position = 0;
  for (const Variable& argument : entry_->arguments) {
    const std::string name(argument.name);
    const bool is_open =
        position == 0 || setup_.let.contains(name) ||
        std::find(setup_.inputs.begin(), setup_.inputs.end(), name) != setup_.inputs.end();
    CellId cell = 0;
    if (in(Language::python) && is_among(name, "self cls")) {
      cell = memory_.add({.value = instance_});
    } else if (argument.initial != nullptr && !is_open) {
      cell = new_cell(argument.name, argument.type, evaluate(argument.initial));
    } else {
      const bool refers =
          argument.type != nullptr && argument.type->form == TypeName::Form::reference;
      cell = new_unknown({name, argument.place, refers ? argument.type->inner : argument.type,
                          position++, !refers});
      memory_[cell].name = argument.name;
      // An argument is an input or a parameter even if nothing uses it.
      const Unknown& made = unknowns_.back();
      if (made.declared != nullptr ? made.type.kind != Kind::none : entry_->is_arrow) peek(cell);
    }
    scope_->names[argument.name] = cell;
  }
  return run_body(*entry_);
}

/// Forgets the first values of the variables that an earlier run saw the function change.
void Interpreter::release_state() {
  for (const CellId id : setup_.state) {
    if (id >= first_local_) break;
    Cell& cell = memory_[id];
    if (cell.unknown < 0) {
      cell.unknown = static_cast<std::int32_t>(unknowns_.size());
      const std::string name =
          std::string(cell.name) + (cell.item >= 0 ? std::to_string(cell.item) : "");
      unknowns_.push_back({.name = name,
                           .place = entry_->place,
                           .cell = id,
                           .type = cell.type.kind != Kind::none ? cell.type : type_of(nullptr),
                           .is_declared = true});
    }
    cell.value = {{Kind::unknown}, static_cast<std::uint32_t>(cell.unknown)};
  }
}

}  // namespace tfun::lang::reader
