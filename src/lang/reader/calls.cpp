// Calls of the text's own functions, which are inlined.

#include <algorithm>

#include "lang/read.h"
#include "lang/reader/interpreter.h"
#include "lang/reader/intrinsics.h"

namespace tfun::lang::reader {
namespace {

/// Calls that cannot change the function's value. Their arguments are not looked at.
bool is_noise(const Syntax& callee) {
  return is_among(callee.qualifier, "console fmt") ||
         (callee.a != nullptr && callee.a->qualifier == "System") ||
         is_among(callee.text,
                  "print printf println puts assert assert_eq assert_ne debug_assert main");
}

}  // namespace

Value Interpreter::closure(const Routine& routine, std::shared_ptr<Scope> scope) {
  math_.charge();
  closures_.push_back({&routine, std::move(scope)});
  return {{Kind::function}, static_cast<std::uint32_t>(closures_.size() - 1)};
}

/// With static types a closure sees the variables that its names meant when it was made, although
/// a later declaration may hide them.
Value Interpreter::lambda(Node node) {
  if (!has_static_types() && !in(Language::rust)) return closure(*node->routine, scope_);
  const auto captured = std::make_shared<Scope>(Scope{globals_});
  for (const Scope* scope = scope_.get(); scope != nullptr; scope = scope->parent.get()) {
    math_.charge(scope->names.size());
    const bool copies = node->routine->copies_captures && scope != globals_.get();
    for (const auto& [name, id] : std::map(scope->names.begin(), scope->names.end())) {
      if (!captured->names.try_emplace(name, id).second || !copies) continue;
      Cell cell = memory_[id];
      cell.value = copied(cell.value.is(Kind::none) ? cell.value : load(id));
      cell.unknown = -1;
      captured->names[name] = memory_.add(cell);
    }
  }
  return closure(*node->routine, captured);
}

Value Interpreter::call(Node node) {
  const Node callee = node->a;
  const bool is_method = callee->form == Form::member;
  if (is_noise(*callee)) return {};
  const bool is_named = is_method || (callee->form == Form::name &&
                                      (!callee->qualifier.empty() || !find(callee->text)));
  if (!is_named) {
    const Value function = evaluate(callee);
    math_.at(node->place);
    if (function.is(Kind::unreadable)) math_.require_number(function);
    if (function.is_node() && dialect_.math && node->list.size() == 1) {
      return math_.binary(Operator::multiply, function, evaluate(node->list.front()));
    }
    if (!function.is(Kind::function)) math_.fail("this is not a function; for a product write *");
    const Closure target = closures_[function.id];
    return invoke(target, arguments(node, target.routine));
  }
  const bool is_foreign = callee->type != nullptr ||
                          (!callee->qualifier.empty() && !in(Language::rust) &&
                           is_among(callee->qualifier, "std Math math Integer Long bits np numpy"));
  const auto [first, end] = functions_.equal_range(is_foreign ? "" : callee->text);
  // A method of Rust's integers is not the free function of the same name.
  const bool is_own =
      first != end && (!is_method || first->second->has_receiver || !first->second->owner.empty());
  const Routine* sample = is_own ? first->second : nullptr;
  Values values;
  if (is_method && !is_own) values.push_back(receiver(callee->a));
  if (is_method && is_own) {
    const bool is_self = callee->a->form == Form::name && (is_among(callee->a->text, "this self") ||
                                                           unit_.classes.contains(callee->a->text));
    if (!sample->has_receiver && !is_self) math_.fail("a method can be called on 'this' only");
    const bool borrows = sample->has_receiver && sample->arguments.front().type != nullptr &&
                         sample->arguments.front().type->form == TypeName::Form::pointer;
    if (sample->has_receiver) values.push_back(object(callee->a));
    if (borrows && !values.back().is(Kind::pointer)) values.back() = address(callee->a);
  }
  for (const Value& value : arguments(node, sample)) values.push_back(value);
  math_.at(callee->place);
  return is_own ? invoke({overload(callee->text, values), globals_}, values)
                : library_call(callee, values);
}

/// What a built-in method is called on.
Value Interpreter::receiver(Node node) {
  const Value value = evaluate(node);
  return value.is(Kind::pointer) ? load(value.id) : value;
}

const Routine* Interpreter::overload(std::string_view name, const Values& arguments) const {
  const auto [first, end] = functions_.equal_range(name);
  if (std::next(first) == end) return first->second;
  std::vector<const Routine*> by_count;
  std::vector<const Routine*> by_type;
  for (auto next = first; next != end; ++next) {
    const std::vector<Variable>& declared = next->second->arguments;
    if (declared.size() != arguments.size()) continue;
    by_count.push_back(next->second);
    const auto matches = [&](const Variable& variable, const Value& value) {
      return type_of(variable.type) == value.type;
    };
    if (std::equal(declared.begin(), declared.end(), arguments.begin(), matches))
      by_type.push_back(next->second);
  }
  if (by_count.size() != 1 && by_type.size() != 1)
    math_.fail("the text defines '{}' more than once", name);
  return by_count.size() == 1 ? by_count.front() : by_type.front();
}

/// `routine` is null for a built-in function.
Interpreter::Values Interpreter::arguments(Node node, const Routine* routine) {
  Values values;
  const std::size_t skipped =
      node->a->form == Form::member && (routine == nullptr || routine->has_receiver) ? 1 : 0;
  const Memory::Mark start = memory_.mark();
  const std::size_t first_read = reads_.size();
  for (const Node argument : node->list) {
    const Accesses earlier{start, memory_.mark(), first_read, reads_.size()};
    const std::size_t position = skipped + values.size();
    if (argument->form == Form::assign && in(Language::python))
      refuse(argument->place, "an argument given by name cannot be read");
    const TypeName* type = routine != nullptr && position < routine->arguments.size()
                               ? routine->arguments[position].type
                               : nullptr;
    if (type != nullptr && type->form == TypeName::Form::reference && is_place(argument)) {
      values.push_back({{Kind::pointer}, locate(argument)});
    } else {
      const bool counts = routine == nullptr && is_count_argument(node->a->text, position);
      values.push_back(counts ? evaluate_count(argument) : evaluate(argument));
    }
    if (memory_.mark() != start && in(Language::c)) require_sequenced(earlier);
  }
  return values;
}

Value Interpreter::invoke(const Closure& function, const Values& arguments) {
  const Routine& routine = *function.routine;
  const Place place = math_.place();
  math_.charge();
  const std::vector<Variable>& declared = routine.arguments;
  if (arguments.size() > declared.size() ||
      (arguments.size() < declared.size() && declared[arguments.size()].initial == nullptr)) {
    math_.fail("'{}' takes {} arguments, not {}", routine.name, declared.size(), arguments.size());
  }
  if (is_speculating_ && routine.result != nullptr && type_of(routine.result).kind == Kind::fixed) {
    return {type_of(routine.result), math_.builder().number(1)};
  }
  const Setting deeper(call_depth_, call_depth_ + 1);
  if (call_depth_ > max_nesting) refuse_nesting(place);
  const Setting inside(scope_, std::make_shared<Scope>(Scope{function.scope, true}));
  for (std::size_t i = 0; i < declared.size(); ++i) {
    if (i >= arguments.size() && declared[i].initial == nullptr)
      math_.fail("'{}' needs more arguments", routine.name);
    const Value value = i < arguments.size() ? arguments[i] : evaluate(declared[i].initial);
    const CellId cell = new_cell(declared[i].name, declared[i].type, value);
    scope_->names[declared[i].name] = cell;
  }
  return run_body(routine);
}

/// In a scope that has the arguments.
Value Interpreter::run_body(const Routine& routine) {
  if (routine.failure) throw Refusal(*routine.failure);
  const Setting current(routine_, &routine);
  const Setting reached(reached_, math_.truth_value(true).id);
  const auto as_words = math_.counting(false);
  for (const Variable& result : routine.results) {
    const CellId cell = new_cell(result.name, result.type, blank(result.type, true));
    if (result.name != "_") scope_->names[result.name] = cell;
  }
  const Value value = with_target(Form::leave, [&] {
    const Value last = evaluate(routine.body);
    return last.is(Kind::none) ? last : cast(last, routine.result);
  });
  if (!alive_) refuse(routine.place, "'{}' never returns", routine.name);
  if (routine.results.empty()) return value;
  if (routine.results.size() == 1) return cast(value, routine.results.front().type);
  Values parts = unpacked(value, routine.results.size());
  for (std::size_t i = 0; i < parts.size(); ++i) parts[i] = cast(parts[i], routine.results[i].type);
  return tuple_of(parts);
}

/// What Go's `return` yields without an operand.
Value Interpreter::named_results() {
  if (routine_ == nullptr || routine_->results.empty() || routine_->results.front().name == "_")
    return {};
  Values parts;
  for (const Variable& result : routine_->results)
    parts.push_back(load(function_scope().names[result.name]));
  return parts.size() == 1 ? parts.front() : tuple_of(parts);
}

}  // namespace tfun::lang::reader
