#include "lang/emit/body.h"

#include <fmt/core.h>

#include <algorithm>

namespace tfun::lang::emitting {
namespace {

/// A longer expression is given a name, which also bounds the nesting.
constexpr std::size_t longest_expression = 60;

struct Expression {
  std::string text{};
  bool is_atom = true;
  /// For a comparison: the same as a condition.
  std::string test{};

  [[nodiscard]] std::string bracketed() const { return is_atom ? text : "(" + text + ")"; }
};

bool is_associative(Op op) {
  return op == Op::add || op == Op::mul || op == Op::bit_and || op == Op::bit_or ||
         op == Op::bit_xor;
}

/// The nodes after which no earlier value that depends on the input is read. One that only goes on
/// into a mask is left out, so that the mask joins its statement.
std::vector<bool> carriers_of_everything(const Program& program) {
  std::vector<bool> carries(program.nodes.size());
  if (program.inputs.size() != 1 || program.outputs.size() != 1) return carries;
  const std::vector<bool> varying = program.varying();
  NodeId earliest = program.outputs.front();
  bool is_masked_next = false;
  for (NodeId id = earliest + 1; id-- > 0;) {
    const Node& node = program.nodes[id];
    if (!varying[id] || node.op == Op::input) continue;
    carries[id] = earliest == id && !is_masked_next;
    is_masked_next =
        earliest == id && node.op == Op::bit_and && program.constant(node.b) != nullptr;
    for (const NodeId operand : Operands(node)) {
      if (varying[operand]) earliest = std::min(earliest, operand);
    }
  }
  return carries;
}

class BodyWriter {
 public:
  explicit BodyWriter(Scope& scope)
      : scope_(scope),
        target_(scope.machine.target),
        dialect_(dialect_of(target_)),
        type_(type_name(target_, scope.machine.bits)) {}

  Body run(std::span<const Stage> stages) {
    for (const Stage& stage : stages) {
      program_ = lower(stage.program, scope_.machine);
      if (stage.kind != Stage::Kind::formula) {
        write_loop(stage);
      } else {
        std::vector<bool> carries = carriers_of_everything(program_);
        // x * 5 + 1 is clearer in one line.
        if (stages.size() == 1 && std::count(carries.begin(), carries.end(), true) < 3) {
          carries.assign(carries.size(), false);
        }
        write_nodes(carries);
      }
    }
    for (const NodeId output : program_.outputs) {
      body_.results.push_back(stages.size() == 1 && all_formulas(stages) ? values_[output].text
                                                                         : word());
    }
    return std::move(body_);
  }

 private:
  [[nodiscard]] const std::string& word() const { return scope_.inputs.front(); }

  template <class... Parts>
  std::string spell(std::string_view format, const Parts&... parts) const {
    return fmt::format(fmt::runtime(format), parts..., fmt::arg("T", type_));
  }
  void line(const std::string& text) {
    if (!text.empty()) body_.lines.push_back(indent_ + text);
  }
  void assign(std::string_view sign, const std::string& value) {
    scope_.assigns_input = true;
    line(fmt::format("{} {}= {}{}", word(), sign, value, dialect_.end_of_statement));
  }
  std::string define(std::string name, const std::string& value) {
    line(spell(dialect_.define, name, value));
    return name;
  }

  void write_loop(const Stage& stage) {
    const bool counted = stage.kind == Stage::Kind::iteration;
    line(fmt::format("{} {}", dialect_.comment,
                     counted ? "Each round makes more of the bits right."
                             : "Goes round this step's cycle, which may be very long."));
    const std::string wanted = define(scope_.names.claim("y"), word());
    scope_.read.insert(word());
    line(counted ? spell(dialect_.counted_loop, scope_.names.claim("i"), stage.rounds)
                 : spell(dialect_.endless_loop));
    indent_ = "    ";
    write_nodes(std::vector<bool>(program_.nodes.size()));
    const Expression& value = values_[program_.outputs.front()];
    if (counted) {
      assign("^", fmt::format("{} ^ {}", value.bracketed(), wanted));
    } else {
      const std::string next = define(scope_.names.claim("next"), value.text);
      line(spell(dialect_.leave_if_equal, next, wanted));
      assign("", next);
    }
    indent_.clear();
    line(spell(dialect_.end_of_block));
  }

  void write_nodes(const std::vector<bool>& carries) {
    std::vector<unsigned> uses = count_uses(program_);
    values_.assign(uses.size(), {});
    for (NodeId id = 0; id < uses.size(); ++id) {
      const Node& node = program_.nodes[id];
      Expression value = info(node.op).arity == 0 ? leaf(id) : operation(node);
      const bool is_long = value.text.size() > longest_expression && id + 1 < uses.size();
      if (carries[id]) {
        assign_word(node, value);
        value = {word()};
      } else if (info(node.op).arity > 0 && (uses[id] > 1 || is_long)) {
        value = {define(scope_.names.numbered("t"), value.text)};
      }
      values_[id] = std::move(value);
    }
  }

  void assign_word(const Node& node, const Expression& value) {
    const std::string_view sign = compound_operator(target_, node.op);
    if (!sign.empty() && values_[node.a].text == word()) {
      assign(sign, right_operand(node).text);
    } else if (is_associative(node.op) && !sign.empty() && values_[node.b].text == word()) {
      assign(sign, values_[node.a].text);
    } else {
      assign("", value.text);
    }
  }

  Expression leaf(NodeId id) {
    const Node& node = program_.nodes[id];
    if (node.op == Op::constant) return constant(id, true);
    const std::string& name = node.op == Op::input
                                  ? scope_.inputs[node.index]
                                  : scope_.parameters.at(program_.parameters[node.index].name);
    scope_.read.insert(name);
    return {name};
  }

  [[nodiscard]] Expression constant(NodeId id, bool typed) const {
    const Rational& value = *program_.constant(id);
    const Integer number =
        value.get_den() == 1 ? value.get_num() : residue(value, scope_.machine.bits);
    return {literal(scope_.machine, number, typed)};
  }

  [[nodiscard]] Expression right_operand(const Node& node) const {
    return program_.constant(node.b) != nullptr ? constant(node.b, false) : values_[node.b];
  }

  Expression operation(const Node& node) {
    const Expression& a = values_[node.a];
    if (node.op == Op::lookup) {
      return {
          spell(dialect_.entry, table_name(program_.tables[node.index]), a.bracketed(), a.text)};
    }
    if (node.op == Op::select) {
      const Expression& b = values_[node.b];
      const Expression& c = values_[node.c];
      const std::string test = a.test.empty() ? a.bracketed() + " != 0" : a.test;
      return {spell(dialect_.choice, test, b.bracketed(), c.bracketed(), b.text, c.text), false};
    }
    if (node.op == Op::power && scope_.power_helper.empty() && !dialect_.power_helper.empty()) {
      scope_.power_helper = scope_.names.claim(scope_.function + "_power");
    }
    const Spelling form = spelling(target_, node.op);
    const Expression b = info(node.op).arity == 2 ? right_operand(node) : Expression{};
    const bool continues =
        !form.is_atom && is_associative(node.op) && program_.nodes[node.a].op == node.op;
    const std::string text =
        spell(form.format, continues ? a.text : a.bracketed(), b.bracketed(), a.text, b.text,
              fmt::arg("k", node.index), fmt::arg("n", node.bits),
              fmt::arg("size", scope_.machine.bits), fmt::arg("power", scope_.power_helper));
    if (node.op != Op::equal && node.op != Op::less) return {text, form.is_atom};
    return {spell(dialect_.as_word, text), true, text};
  }

  std::string table_name(const std::shared_ptr<const Lookup>& table) {
    for (const auto& [known, name] : scope_.tables) {
      if (known == table) return name;
    }
    return scope_.tables.emplace_back(table, scope_.names.claim(scope_.function + "_table")).second;
  }

  Scope& scope_;
  Target target_;
  const Dialect& dialect_;
  std::string type_;
  Body body_;
  std::string indent_;
  /// The stage at hand, lowered, and an expression for each of its nodes.
  Program program_;
  std::vector<Expression> values_;
};

}  // namespace

Body write_body(std::span<const Stage> stages, Scope& scope) {
  return BodyWriter(scope).run(stages);
}

}  // namespace tfun::lang::emitting
