#include "lang/reader/trial.h"

#include <algorithm>

namespace tfun::lang::reader {
namespace {

using Chosen = std::vector<const Unknown*>;

std::string names_of(const Chosen& unknowns, std::string_view between) {
  std::string text;
  for (const Unknown* unknown : unknowns)
    text += (text.empty() ? "" : std::string(between)) + unknown->name;
  return text;
}

/// The unknowns that are numbers and are not fixed by --let.
class Candidates {
 public:
  explicit Candidates(const Interpreter& run) : run_(run) {}

  template <class Test>
  [[nodiscard]] Chosen where(Test&& holds) const {
    Chosen result;
    for (const Unknown& unknown : run_.unknowns()) {
      const bool is_number =
          unknown.value.is_node() ||
          (unknown.is_direct && unknown.declared == nullptr && unknown.value.is(Kind::none));
      if (is_number && (unknown.is_read || unknown.is_direct) &&
          !run_.bound().contains(unknown.name) && holds(unknown)) {
        result.push_back(&unknown);
      }
    }
    return result;
  }
  [[nodiscard]] Chosen all() const {
    return where([](const Unknown&) { return true; });
  }
  [[nodiscard]] Chosen state() const {
    return sorted(
        where([](const Unknown& unknown) { return unknown.is_assigned && !unknown.is_direct; }));
  }

  /// By name, unless the text declares them in some order.
  static Chosen sorted(Chosen unknowns) {
    if (std::any_of(unknowns.begin(), unknowns.end(),
                    [](const Unknown* unknown) { return unknown->is_declared; }))
      return unknowns;
    std::stable_sort(unknowns.begin(), unknowns.end(), [](const Unknown* a, const Unknown* b) {
      return std::pair(a->name.size(), a->name) < std::pair(b->name.size(), b->name);
    });
    return unknowns;
  }

 private:
  const Interpreter& run_;
};

Chosen named_inputs(const Candidates& candidates, std::string_view names) {
  Chosen result;
  for (std::size_t at = 0; at <= names.size();) {
    const std::size_t end = std::min(names.find(',', at), names.size());
    std::string name(names.substr(at, end - at));
    std::erase(name, ' ');
    const Chosen found =
        candidates.where([&](const Unknown& unknown) { return unknown.name == name; });
    if (found.empty()) {
      const std::string free = names_of(candidates.all(), ", ");
      refuse(nowhere, "--var: the text has no free name '{}'{}{}", name,
             free.empty() ? "" : "; it has ", free);
    }
    if (std::find(result.begin(), result.end(), found.front()) != result.end())
      refuse(nowhere, "--var: '{}' is named twice", name);
    result.push_back(found.front());
    at = end + 1;
  }
  return result;
}

/// Empty if no rule names them.
Chosen function_inputs(const Interpreter& run, const Candidates& candidates) {
  Chosen direct = candidates.where([](const Unknown& unknown) { return unknown.is_direct; });
  const std::size_t outputs = run.results().size();
  if (run.entry()->is_arrow) return direct;
  if (outputs > 1 && direct.size() >= outputs) return direct.resize(outputs), direct;
  Chosen result = candidates.where(
      [](const Unknown& unknown) { return unknown.is_direct && unknown.name == "x"; });
  if (result.empty()) result = candidates.state();
  if (result.empty() && !direct.empty() &&
      (direct.front()->argument == 0 || run.entry()->has_receiver))
    return {direct.front()};
  if (result.empty())
    result = candidates.where([](const Unknown& unknown) { return unknown.argument == 0; });
  if (result.empty() && !direct.empty()) return {direct.front()};
  return result;
}

Chosen choose_inputs(Interpreter& run, std::string_view variable) {
  const Candidates candidates(run);
  if (!variable.empty()) return named_inputs(candidates, variable);
  Chosen result = run.entry() != nullptr ? function_inputs(run, candidates) : Chosen();
  if (!result.empty()) return result;
  Chosen all = candidates.all();
  Chosen state = candidates.state();
  if (run.results().size() > 1 && all.size() == run.results().size())
    return Candidates::sorted(all);
  result = candidates.where([](const Unknown& unknown) { return unknown.name == "x"; });
  if (!result.empty() && state.size() > 1) {
    run.arithmetic().findings().hints.push_back(
        fmt::format("the input is x alone; for a function of several words give --var {}",
                    names_of(state, ",")));
  }
  if (!result.empty() || all.size() <= 1) return result.empty() ? all : result;
  if (!state.empty()) return state;
  result = candidates.where([](const Unknown& unknown) { return unknown.name.starts_with("x_"); });
  if (result.size() == 1) return result;
  refuse(nowhere, "which of {} is the input? Call it x, or give --var", names_of(all, ", "));
}

std::vector<Value> choose_outputs(Interpreter& run, const Chosen& inputs) {
  std::vector<Value> last;
  for (const Unknown* input : inputs) last.push_back(run.peek(input->cell));
  const bool is_updated = std::any_of(inputs.begin(), inputs.end(),
                                      [](const Unknown* input) { return input->is_assigned; });
  const std::vector<Value>& results = run.results();
  if (results.empty()) {
    const std::optional<CellId> latest =
        run.entry() == nullptr ? run.last_assigned() : std::nullopt;
    const auto is_latest = [&](const Unknown* input) { return input->cell == latest; };
    if (is_updated && latest && std::none_of(inputs.begin(), inputs.end(), is_latest)) {
      run.arithmetic().findings().hints.push_back(
          fmt::format("the last value of {} was read; for another result, end the text with it",
                      names_of(inputs, ", ")));
    }
    if (is_updated) return last;
    if (run.entry() != nullptr)
      refuse(run.entry()->place, "this function returns nothing, and changes no state");
    if (!latest) refuse(nowhere, "the text has no result");
    return {run.peek(*latest)};
  }
  const bool keeps_state = is_updated && run.entry() != nullptr && !inputs.front()->is_direct;
  if (!keeps_state) return results;
  Arithmetic& math = run.arithmetic();
  const std::string names = names_of(inputs, ", ");
  const auto is_real = [&](const Value& value) {
    return value.is(Kind::quotient) || math.is_floating_point(value);
  };
  if (std::any_of(results.begin(), results.end(), is_real)) {
    math.findings().hints.push_back(
        fmt::format("the returned value is not an integer, so the update of {} was read", names));
    return last;
  }
  const auto same = [&](const Value& a, const Value& b) {
    return a.is_node() && b.is_node() && (a.id == b.id || math.exact(a) == math.exact(b)) &&
           a.type.bits >= b.type.bits;
  };
  if (!std::equal(results.begin(), results.end(), last.begin(), last.end(), same)) {
    math.findings().hints.push_back(
        fmt::format("the returned value was read, as a function of {0}; for the update of {0}, "
                    "delete the return",
                    names));
  }
  return results;
}

Width common_size(const Chosen& inputs) {
  Width size = 0;
  for (const Unknown* input : inputs) {
    const bool has_size = input->type.kind == Kind::fixed && input->is_declared &&
                          (input->declared == nullptr || input->declared->bits != 0);
    const Width bits = has_size ? input->type.bits : 0;
    if (bits != 0 && size != 0 && bits != size) {
      refuse(input->place, "the inputs {} differ in size: name some of them with --var",
             names_of(inputs, ", "));
    }
    size = std::max(size, bits);
  }
  return size;
}

/// Without the parameters that only the reader's own work has touched.
Program without_idle_parameters(Program program, const Interpreter& run, bool keeps_read) {
  std::vector<bool> is_used(program.parameters.size());
  for (const Node& node : program.nodes) {
    if (node.op == Op::parameter) is_used[node.index] = true;
  }
  std::set<std::string_view> read;
  for (const Unknown& unknown : run.unknowns()) {
    if (unknown.is_read && keeps_read) read.insert(unknown.name);
  }
  Assignment idle;
  for (std::size_t i = 0; i < is_used.size(); ++i) {
    if (!is_used[i] && !read.contains(program.parameters[i].name))
      idle[program.parameters[i].name] = 0;
  }
  return idle.empty() ? std::move(program) : bind_parameters(program, idle);
}

Trial conclude(Interpreter& run, const Chosen& inputs) {
  Arithmetic& math = run.arithmetic();
  const Width width = math.ring().width;
  Trial trial;
  trial.input_size = common_size(inputs);
  std::vector<NodeId> outputs;
  for (Value value : choose_outputs(run, inputs)) {
    math.at(run.entry() != nullptr ? run.entry()->place : nowhere);
    value = math.settle(value);
    math.require_2_adic(value);
    const Width size = value.is(Kind::fixed) ? value.type.bits : 0;
    const bool is_narrow = size != 0 && size < width;
    outputs.push_back(is_narrow ? math.exact({fixed(size, false), value.id}) : value.id);
    trial.output_size = outputs.size() == 1                   ? size
                        : size == 0 || trial.output_size == 0 ? 0
                                                              : std::max(size, trial.output_size);
    const auto remainder = math.findings().remainders.find(value.id);
    trial.final_modulus = outputs.size() == 1 && remainder != math.findings().remainders.end()
                              ? remainder->second
                              : 0;
  }
  if (outputs.empty()) refuse(nowhere, "the text has no result");
  if (trial.output_size < width) math.builder().header().result_bits = trial.output_size;
  trial.program =
      without_idle_parameters(math.builder().finish(outputs), run, math.means(Language::bare));
  trial.findings = std::move(math.findings());
  return trial;
}

}  // namespace

Trial run_trial(const Unit& unit, const Dialect& dialect, Setup& setup, std::string_view variable) {
  constexpr int max_runs = 12;
  for (int runs = 1;; ++runs) {
    if (runs > max_runs)
      refuse(nowhere, "it is not clear which variables are the state: give --var");
    Interpreter run(unit, dialect, setup);
    run.run();
    const std::size_t known_state = setup.state.size();
    setup.state.insert(run.changed_state().begin(), run.changed_state().end());
    if (setup.state.size() != known_state) continue;
    if (run.arithmetic().findings().uses_w && Candidates(run).all().empty()) {
      setup.knows_w = false;
      continue;
    }
    const Chosen inputs = choose_inputs(run, variable);
    std::vector<std::string> names;
    for (const Unknown* input : inputs) names.push_back(input->name);
    if (names.empty()) {
      if (run.results().empty() || run.entry() != nullptr) {
        for (const Value& result : run.results()) {
          if (result.is(Kind::unreadable)) run.arithmetic().require_number(result);
        }
        refuse(nowhere, "the function has no input: every name in it is given a value");
      }
      names = {"x"};
    }
    if (names != setup.inputs) {
      setup.inputs = names;
      continue;
    }
    for (const auto& given : setup.let) {
      if (!run.bound().contains(given.first))
        refuse(nowhere, "--let: the function has no free name '{}'", given.first);
    }
    return conclude(run, inputs);
  }
}

}  // namespace tfun::lang::reader
