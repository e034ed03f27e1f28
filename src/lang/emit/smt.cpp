#include "lang/emit/smt.h"

#include <fmt/core.h>

#include <stdexcept>

#include "core/rebuild.h"
#include "lang/emit/lower.h"
#include "lang/emit/names.h"

namespace tfun::lang::emitting {
namespace {

std::string_view smt_format(Op op) {
  switch (op) {
    case Op::add: return "(bvadd {0} {1})";
    case Op::sub: return "(bvsub {0} {1})";
    case Op::mul: return "(bvmul {0} {1})";
    case Op::bit_and: return "(bvand {0} {1})";
    case Op::bit_or: return "(bvor {0} {1})";
    case Op::bit_xor: return "(bvxor {0} {1})";
    case Op::select: return "(ite (= {0} (_ bv1 {n})) {1} {2})";
    case Op::shl: return "(bvshl {0} (_ bv{k} {n}))";
    case Op::shr: return "(bvlshr {0} (_ bv{k} {n}))";
    case Op::rotl: return "((_ rotate_left {k}) {0})";
    case Op::shl_by: return "(bvshl {0} {1})";
    case Op::shr_by: return "(bvlshr {0} {1})";
    case Op::div: return "(bvudiv {0} {1})";
    case Op::rem: return "(bvurem {0} {1})";
    case Op::equal: return "(ite (= {0} {1}) (_ bv1 {n}) (_ bv0 {n}))";
    case Op::less: return "(ite (bvult {0} {1}) (_ bv1 {n}) (_ bv0 {n}))";
    default: throw std::logic_error(fmt::format("'{}' was not lowered", info(op).name));
  }
}

std::string resized(const std::string& term, Width from, Width to) {
  if (from == to) return term;
  if (from < to) return fmt::format("((_ zero_extend {}) {})", to - from, term);
  return fmt::format("((_ extract {} 0) {})", to - 1, term);
}

class SmtWriter {
 public:
  SmtWriter(const Program& program, std::string_view name)
      : program_(program),
        bits_(program.carrier()),
        names_(Target::smt),
        name_(names_.claim(name)) {}

  std::string run() {
    std::vector<std::string> functions{name_};
    if (program_.outputs.size() > 1) {
      functions.clear();
      while (functions.size() < program_.outputs.size())
        functions.push_back(names_.numbered(name_ + "_"));
    }
    for (const std::string& input : program_.inputs) declare(input, program_.width, inputs_);
    for (std::size_t i = 0; i < program_.parameters.size(); ++i) {
      declare(program_.parameters[i].name, program_.parameter_bits(i), parameters_);
    }
    const Program lowered = lower(program_, {Target::smt, bits_});
    tables_.resize(lowered.tables.size());
    std::string text;
    for (std::size_t i = 0; i < functions.size(); ++i) {
      // Rebuilding drops the nodes that only the other outputs need.
      Program one = lowered;
      one.outputs = {lowered.outputs[i]};
      Builder b = Builder::like(one);
      one = rebuild(one, b, [&](NodeId id, auto renamed) { return b.copy(one, id, renamed); });
      text += fmt::format("(define-fun {} ({}) (_ BitVec {})\n{})\n", functions[i], arguments_,
                          result_bits(), body(one));
    }
    return table_text_ + text;
  }

 private:
  [[nodiscard]] Width result_bits() const {
    return program_.result_bits != 0 ? program_.result_bits : program_.width;
  }

  void declare(const std::string& wanted, Width size, std::vector<std::string>& terms) {
    const std::string name = names_.claim(wanted);
    arguments_ += fmt::format("{}({} (_ BitVec {}))", arguments_.empty() ? "" : " ", name, size);
    terms.push_back(resized(name, size, bits_));
  }

  [[nodiscard]] std::string number(const Integer& value) const {
    const Integer word = low_bits(value, bits_);
    if (bits_ % 4 != 0) return fmt::format("(_ bv{} {})", word.get_str(), bits_);
    return fmt::format("#x{:0>{}}", word.get_str(16), bits_ / 4);
  }

  /// A binary search among the 2^size entries from `first` on.
  [[nodiscard]] std::string entries(const Lookup& table, Width first, Width size) const {
    if (size == 0) return number(table.at(first));
    const Width middle = first + (Width{1} << (size - 1));
    return fmt::format("(ite (bvult i {}) {}{}{})", number(middle), entries(table, first, size - 1),
                       size > 1 ? "\n  " : " ", entries(table, middle, size - 1));
  }

  const std::string& table_name(const Program& program, std::size_t index) {
    if (tables_[index].empty()) {
      const Lookup& table = *program.tables[index];
      tables_[index] = names_.claim(name_ + "_table");
      table_text_ += fmt::format("(define-fun {0} ((i (_ BitVec {1}))) (_ BitVec {1})\n  {2})\n",
                                 tables_[index], bits_, entries(table, 0, table.index_bits()));
    }
    return tables_[index];
  }

  std::string term(const Program& program, NodeId id, const std::vector<std::string>& terms) {
    const Node& node = program.nodes[id];
    switch (node.op) {
      case Op::input: return inputs_[node.index];
      case Op::parameter: return parameters_[node.index];
      case Op::constant: return number(residue(*program.constant(id), bits_));
      case Op::lookup:
        return fmt::format("({} {})", table_name(program, node.index), terms[node.a]);
      default:
        return fmt::format(fmt::runtime(smt_format(node.op)), terms[node.a], terms[node.b],
                           terms[node.c], fmt::arg("k", node.index), fmt::arg("n", bits_));
    }
  }

  std::string body(const Program& program) {
    constexpr std::size_t longest_term = 70;
    const std::vector<unsigned> uses = count_uses(program);
    std::vector<std::string> terms(uses.size());
    std::string text;
    std::size_t lets = 0;
    for (NodeId id = 0; id < terms.size(); ++id) {
      terms[id] = term(program, id, terms);
      const bool is_inner = info(program.nodes[id].op).arity > 0 && id != program.outputs.front();
      if (!is_inner || (uses[id] == 1 && terms[id].size() <= longest_term)) continue;
      const std::string name = names_.numbered("t");
      text += fmt::format("  (let (({} {}))\n", name, terms[id]);
      terms[id] = name;
      ++lets;
    }
    const std::string result = resized(terms[program.outputs.front()], bits_, result_bits());
    return text + "  " + result + std::string(lets, ')');
  }

  const Program& program_;
  Width bits_;
  Names names_;
  std::string name_;
  std::string arguments_;
  std::vector<std::string> inputs_;
  std::vector<std::string> parameters_;
  std::vector<std::string> tables_;
  std::string table_text_;
};

}  // namespace

std::string write_smt(const Program& program, std::string_view name) {
  return SmtWriter(program, name).run();
}

}  // namespace tfun::lang::emitting
