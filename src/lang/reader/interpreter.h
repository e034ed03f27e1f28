// Runs a parsed text on symbols. Loops are unrolled and calls inlined because they are simply
// carried out; what depends on an input or a parameter is left behind as nodes of the program.
#pragma once

#include <deque>
#include <set>
#include <unordered_map>

#include "lang/reader/arithmetic.h"
#include "lang/reader/memory.h"
#include "lang/reader/setting.h"

namespace tfun::lang::reader {

/// What one run takes for granted. A first run finds out what the second should assume.
struct Setup {
  Ring ring{};
  /// In a typed language, the size of the variables that are not declared.
  Width word_size = 0;
  /// The unknowns that are inputs; the others are parameters.
  std::vector<std::string> inputs{};
  /// Variables that have a first value, but that the function changes: they are unknowns too.
  std::set<CellId> state{};
  Assignment let{};
  /// Whether `w` is the width where the text does not define it.
  bool knows_w = false;
};

class Interpreter {
 public:
  Interpreter(const Unit& unit, const Dialect& dialect, const Setup& setup);

  /// Runs the statements at the top or, if they only prepare for one, the text's main function.
  void run();

  Arithmetic& arithmetic() { return math_; }
  /// The function that was called; null if the statements are the function.
  [[nodiscard]] const Routine* entry() const { return entry_; }
  /// What was returned, or the final expression: one value, several, or none.
  [[nodiscard]] const std::vector<Value>& results() const { return results_; }
  /// The variable at the top that was last given a value which is not a constant.
  [[nodiscard]] std::optional<CellId> last_assigned();
  [[nodiscard]] const std::deque<Unknown>& unknowns() const { return unknowns_; }
  /// The variables with a first value that the function changed.
  [[nodiscard]] const std::set<CellId>& changed_state() const { return changed_state_; }
  /// The names of --let that the text has.
  [[nodiscard]] const std::set<std::string>& bound() const { return bound_; }
  /// As reading the variable, but it does not count as a use.
  Value peek(CellId cell);

 private:
  using Node = const Syntax*;
  using Values = std::vector<Value>;

  struct Scope {
    std::shared_ptr<Scope> parent{};
    bool is_function = false;
    std::unordered_map<std::string_view, CellId> names{};
  };
  struct Closure {
    const Routine* routine;
    std::shared_ptr<Scope> scope;
  };
  /// One way through a branch, a loop or a function.
  struct Path {
    /// 1 for the inputs that take it.
    NodeId condition = 0;
    Memory::Changes changes{};
    Value value{};
  };
  /// The stretch of the journal and of `reads_` that an operand filled.
  struct Accesses {
    Memory::Mark first_write;
    Memory::Mark end_write;
    std::size_t first_read;
    std::size_t end_read;
  };
  /// Where a return, a break or a continue leads.
  struct Target {
    Form form = Form::leave;
    Memory::Mark mark = 0;
    std::size_t branch_depth = 0;

    /// The jumps to it that only some inputs make.
    std::vector<Path> jumps{};
    /// The value of a jump that all the remaining inputs make.
    std::optional<Value> arrival{};
  };

  [[nodiscard]] bool in(Language language) const { return dialect_.syntax == language; }
  [[nodiscard]] bool has_static_types() const {
    return !math_.means(Language::bare) && !in(Language::python) && !in(Language::javascript);
  }

  // The top of the text, and the choice of its main function: entry.cpp.
  Value run_top();
  static bool ends_in_assignment(Node statement);
  Value run_preparation(Node statement);
  const Routine& main_function();
  void run_constructor(std::string_view owner);
  Value enter(Value function);
  void release_state();

  // Expressions: interpreter.cpp.
  Value evaluate(Node node);
  /// As `evaluate`, with bare text's constants as exact integers.
  Value evaluate_count(Node node);
  Integer constant(Node node, std::string_view what);
  Value name(Node node);
  Value binary_chain(Node node);
  Value combine(Operator op, const Value& a, const Value& b);
  std::optional<Value> rotation(Node node);
  Value logical(Node node, const Value& left);
  void require_sequenced(const Accesses& left);
  Value assign(Node node);
  void assign_to(Node target, const Value& value);
  Value explicit_cast(Node node);
  Value cast(const Value& value, const TypeName* type);
  Value size_of(Node node);

  // Branches, loops and jumps: control.cpp.
  Value statements(Node node);
  void require_effect(Node statement) const;
  Value choice(Node node);
  Type type_without_running(Node node);
  Value branch(NodeId condition, const std::function<Value()>& if_true,
               const std::function<Value()>& if_false);
  Path merge(const Path& first, const Path& otherwise);
  Value merge(NodeId condition, const Value& first, const Value& otherwise);
  Value commit(const Path& path);
  Value with_target(Form form, const std::function<Value()>& body);
  [[nodiscard]] std::size_t count_jumps() const;
  Value jump(Node node);
  void foresee(Node loop);
  void loop(Node node);
  Value each(Node node);
  Memory::Changes take_changes(Memory::Mark mark, bool undo);

  // Variables and unknowns: variables.cpp.
  [[nodiscard]] std::optional<CellId> find(std::string_view name) const;
  Scope& function_scope();
  CellId variable(Node node, bool to_write);
  CellId locate(Node node, bool to_write = false);
  Value load(CellId cell);

  void store(CellId cell, const Value& value);
  void declare(Node node);
  void bind(Node pattern, const TypeName* type, const Value& value, Binding binding);
  CellId new_cell(std::string_view name, const TypeName* type, const Value& value);
  [[nodiscard]] Type type_of(const TypeName* type) const;
  CellId new_unknown(Unknown unknown);
  Value materialize(std::size_t index, bool as_object);
  Value unknown_number(Unknown& unknown);

  // Arrays and structures: aggregates.cpp.
  Value add(Aggregate aggregate);
  Value list_of(const Values& values);
  Value tuple_of(const Values& values);
  std::vector<CellId> cells_of(const Value& value);
  Values items_of(const Value& value);
  Values unpacked(const Value& value, std::size_t count);
  void name_items(const Value& value, std::string_view name);
  Value list(Node node);
  Value range(const Value& first, const Value& end, const Integer& step, bool inclusive);
  Value blank(const TypeName* type, bool zeroed);
  Value shaped(const Value& value, const TypeName& type);
  Value copied(const Value& value);
  Value duplicate(const Value& value);
  void overwrite(const Value& target, const Value& source);
  Value unknown_aggregate(std::size_t index, const TypeName* type);
  std::size_t length(Node node);

  // Members, items and pointers: access.cpp.
  static bool is_place(Node node);
  Value object(Node node);
  CellId open_part(Aggregate& whole, std::string_view key, std::string name, const TypeName* type);
  CellId member(const Value& object, std::string_view name);
  CellId item(const Value& object, const Integer& index);
  Value address(Node node);
  Value as_pointer(const Value& value, const TypeName& target);
  CellId pointee(Node node);
  Value member_value(Node node);
  Value index_value(Node node);
  Value look_up(const Value& array, NodeId index, bool wraps);
  std::shared_ptr<const Lookup> table_of(const Values& values);

  // Calls: calls.cpp and library.cpp.
  Value closure(const Routine& routine, std::shared_ptr<Scope> scope);
  Value lambda(Node node);
  Value call(Node node);
  [[nodiscard]] const Routine* overload(std::string_view name, const Values& arguments) const;
  Value receiver(Node node);
  Values arguments(Node node, const Routine* routine);
  Value invoke(const Closure& function, const Values& arguments);
  Value run_body(const Routine& routine);
  Value named_results();
  std::optional<Value> named_constant(Node node);
  Value library_call(Node callee, const Values& given);
  std::optional<Value> sequence_call(std::string_view name, const Values& arguments);
  std::optional<Value> conversion_call(Node callee, const Value& value);
  std::optional<Value> unary_call(std::string_view name, const Value& a);
  std::optional<Value> binary_call(std::string_view name, const Value& a, const Value& b);

  const Unit& unit_;
  Dialect dialect_;
  Setup setup_;
  Arithmetic math_;
  Memory memory_;
  std::deque<Unknown> unknowns_;
  std::set<std::string> unknown_names_;
  std::deque<Aggregate> aggregates_;
  std::vector<Closure> closures_;
  std::multimap<std::string_view, const Routine*> functions_;
  std::map<Node, CellId> statics_;
  std::unordered_map<const Literal*, Value> literals_;
  std::shared_ptr<Scope> globals_;
  std::shared_ptr<Scope> scope_;
  /// The one object of a class of Python or JavaScript.
  Value instance_;

  std::vector<Target> targets_;
  /// False from a jump until its target.
  bool alive_ = true;
  /// 1 for the inputs that get here from the start of the current function.
  NodeId reached_ = 0;
  std::size_t branch_depth_ = 0;
  std::size_t call_depth_ = 0;
  const Routine* routine_ = nullptr;
  /// An expression is being run for its type alone.
  bool is_speculating_ = false;
  /// The cells that were read, in a language that leaves the order of operands open.
  std::vector<CellId> reads_;

  bool is_script_ = false;
  const Routine* entry_ = nullptr;
  /// The cells below this one were there before the main function was called.
  CellId first_local_ = 0;
  std::size_t numbers_read_ = 0;
  Values results_;

  std::set<CellId> changed_state_;
  std::set<std::string> bound_;
};

}  // namespace tfun::lang::reader
