// An operator that reads as many bits as the word has is written as in C. Any other is written as
// a call that carries its size, such as shr64(a, 3), which bare text computes from exact operands.

#include "lang/print.h"

#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <set>
#include <utility>

#include "core/builder.h"
#include "lang/reader/facts.h"
#include "lang/reader/intrinsics.h"

namespace tfun::lang {
namespace {

/// A deeper expression is cut into named parts, which also keeps the copying of texts linear.
constexpr int max_printed_depth = 48;
constexpr Width max_printed_table_bits = 20;

std::string print_integer(const Integer& value) {
  return abs(value) < 1024 || (abs(value) < 1'000'000'000 && value % 1000 == 0) ? value.get_str()
                                                                                : to_hex(value);
}

std::string joined_by_commas(const std::vector<std::string>& parts) {
  std::string text;
  for (const std::string& part : parts) text += (text.empty() ? "" : ", ") + part;
  return text;
}

class BarePrinter {
 public:
  explicit BarePrinter(const Program& program)
      : program_(program),
        modular_(program.prime != 0 || program.modulus != 0),
        terms_(program.nodes.size()),
        uses_(program.nodes.size()),
        taken_(program.inputs.begin(), program.inputs.end()) {
    for (const Parameter& parameter : program.parameters) taken_.insert(parameter.name);
    for (const Node& node : program.nodes) {
      for (const NodeId operand : Operands(node)) ++uses_[operand];
    }
    for (const NodeId output : program.outputs) ++uses_[output];
  }

  std::string run() {
    const std::vector<bool> ends_step = step_ends();
    for (NodeId id = 0; id < terms_.size(); ++id) {
      if (ends_step[id]) {
        assign_input(id);
        continue;
      }
      terms_[id] = term(id);
      const bool shared = uses_[id] > 1 && (terms_[id].depth > 0 || terms_[id].text.size() > 80);
      if (shared || terms_[id].depth > max_printed_depth)
        terms_[id] = {define("t", terms_[id].text)};
    }
    if (ends_step[program_.outputs.front()] && program_.modulus == 0) {
      statements_.resize(statements_.size() - 2);
      const bool names_input = program_.inputs.front() == "x" || program_.parameters.empty();
      return names_input ? statements_ : with_inputs(statements_ + "; " + result());
    }
    const auto is_input = [](const Node& node) { return node.op == Op::input; };
    const bool shows_x = std::any_of(program_.nodes.begin(), program_.nodes.end(), is_input) &&
                         program_.inputs.front() == "x";
    const bool plain = program_.inputs.size() == 1 && program_.outputs.size() == 1 &&
                       (shows_x || program_.parameters.empty());
    const std::string value = result();
    return plain ? statements_ + value : with_inputs(statements_ + value);
  }

 private:
  struct Term {
    std::string text;
    /// The outermost operator, if the text needs brackets as an operand.
    std::string_view symbol{};
    int depth = 0;
  };

  /// Where one value carries all of the input, and the text reads better for a statement there.
  [[nodiscard]] std::vector<bool> step_ends() const {
    std::vector<bool> ends(terms_.size());
    if (program_.inputs.size() != 1 || program_.outputs.size() != 1) return ends;
    const std::vector<bool> varying = program_.varying();
    std::size_t open_uses = 0;
    std::size_t since_cut = 0;
    bool is_chain = false;
    for (NodeId id = 0; id < ends.size(); ++id) {
      if (!varying[id]) continue;
      for (const NodeId operand : Operands(program_.nodes[id])) open_uses -= varying[operand];
      if (program_.nodes[id].op != Op::input) ++since_cut;
      if (open_uses == 0 && since_cut > 0) {
        ends[id] = uses_[id] > 1 || since_cut > 1 || id == program_.outputs.front();
        is_chain = is_chain || uses_[id] > 1;
        since_cut = 0;
      }
      open_uses += uses_[id];
    }
    return is_chain ? ends : std::vector<bool>(ends.size());
  }

  void assign_input(NodeId id) {
    const std::string& name = program_.inputs.front();
    const Node& node = program_.nodes[id];
    const std::string_view symbol = ring_symbol(node.op);
    if (!symbol.empty() && terms_[node.a].text == name) {
      statements_ += fmt::format("{} {}= {}; ", name, symbol, take(node.b).text);
    } else {
      statements_ += fmt::format("{} = {}; ", name, term(id).text);
    }
    terms_[id] = {name};
  }

  std::string result() {
    std::vector<std::string> parts;
    for (const NodeId output : program_.outputs) {
      parts.push_back(program_.modulus == 0
                          ? take(output).text
                          : fmt::format("{} % {}", operand(output), program_.modulus.get_str()));
    }
    return parts.size() == 1 ? parts.front() : "(" + joined_by_commas(parts) + ")";
  }

  [[nodiscard]] std::string with_inputs(const std::string& body) const {
    const std::string names = joined_by_commas(program_.inputs);
    return (program_.inputs.size() == 1 ? names : "(" + names + ")") + " -> " +
           (statements_.empty() ? body : "{ " + body + " }");
  }

  std::string define(std::string_view prefix, const std::string& text) {
    std::string name;
    do {
      name = fmt::format("{}{}", prefix, ++defined_);
    } while (taken_.contains(name));
    statements_ += fmt::format("{} = {}; ", name, text);
    return name;
  }

  Term take(NodeId id) {
    depth_ = std::max(depth_, terms_[id].depth);
    return --uses_[id] == 0 ? std::move(terms_[id]) : terms_[id];
  }

  /// Brackets are left out only along a chain of one operator.
  std::string operand(NodeId id, std::string_view chain = {}) {
    Term part = take(id);
    return part.symbol.empty() || part.symbol == chain ? std::move(part.text)
                                                       : "(" + part.text + ")";
  }

  static std::string_view ring_symbol(Op op) {
    switch (op) {
      case Op::add: return "+";
      case Op::sub: return "-";
      case Op::mul: return "*";
      case Op::bit_and: return "&";
      case Op::bit_or: return "|";
      case Op::bit_xor: return "^";
      default: return {};
    }
  }

  /// The C operator that means the same in bare text, if there is one.
  [[nodiscard]] std::string_view symbol_of(const Node& node) const {
    if (info(node.op).is_sized && node.bits != program_.width) return {};
    const Rational* second = info(node.op).arity == 2 ? program_.constant(node.b) : nullptr;
    const bool is_divisor = second != nullptr && second->get_den() == 1 && *second > 0 &&
                            bit_length(second->get_num()) <= node.bits;
    switch (node.op) {
      case Op::shl: return "<<";
      case Op::shr: return ">>";
      case Op::shl_by: return second == nullptr ? "<<" : "";
      case Op::shr_by: return second == nullptr ? ">>" : "";
      case Op::div: return is_divisor ? "/" : "";
      case Op::rem: return is_divisor ? "%" : "";
      case Op::equal: return "==";
      case Op::less: return "<";
      case Op::ratio: return modular_ ? "/" : "";
      case Op::power: return modular_ ? "**" : "";
      default: return ring_symbol(node.op);
    }
  }

  Term term(NodeId id) {
    const Node& node = program_.nodes[id];
    if (info(node.op).arity == 0) return leaf(node);
    depth_ = 0;
    Term result = operation(node);
    result.depth = depth_ + 1;
    return result;
  }

  [[nodiscard]] Term leaf(const Node& node) const {
    if (node.op == Op::input) return {program_.inputs[node.index]};
    if (node.op == Op::parameter) {
      const Parameter& parameter = program_.parameters[node.index];
      if (parameter.bits == 0 || parameter.bits >= program_.width) return {parameter.name};
      return {fmt::format("{} & {}", parameter.name, print_integer(mask(parameter.bits))), "&"};
    }
    const Rational& value = program_.constants[node.index];
    if (modular_) return {value.get_str(), value.get_den() == 1 ? "" : "/"};
    const std::string numerator = print_integer(value.get_num());
    if (value.get_den() == 1) return {numerator};
    return {fmt::format("ratio({}, {})", numerator, print_integer(value.get_den()))};
  }

  [[nodiscard]] bool is_number(NodeId id, int value) const {
    return program_.constant(id) != nullptr && *program_.constant(id) == value;
  }

  Term operation(const Node& node) {
    if (node.op == Op::sub && is_number(node.a, 0) && program_.constant(node.b) == nullptr) {
      const std::string text = operand(node.b);
      return {text.starts_with('-') ? "-(" + text + ")" : "-" + text};
    }
    if (node.op == Op::bit_xor && is_number(node.b, -1)) return {"~" + operand(node.a)};
    if (node.op == Op::select) return selection(node);
    if (node.op == Op::lookup) return entry(node);
    const std::string_view symbol = symbol_of(node);
    const bool chains = !ring_symbol(node.op).empty();
    std::string text = symbol.empty() ? take(node.a).text : operand(node.a, chains ? symbol : "");
    std::string second;
    if (info(node.op).arity == 2) {
      second = symbol.empty() ? take(node.b).text : operand(node.b);
    } else if (node.op == Op::shl || node.op == Op::shr || node.op == Op::sar ||
               node.op == Op::rotl) {
      second = std::to_string(node.index);
    }
    if (!symbol.empty()) return {fmt::format("{} {} {}", text, symbol, second), symbol};
    const bool says_size = info(node.op).is_sized &&
                           (node.bits != program_.width ||
                            (info(node.op).arity == 2 && program_.constant(node.b) != nullptr));
    return {fmt::format("{}{}({}{}{})", reader::intrinsic_name(node.op),
                        says_size ? std::to_string(node.bits) : "", text,
                        second.empty() ? "" : ", ", second)};
  }

  Term selection(const Node& node) {
    std::string condition = operand(node.a);
    if (!facts_.fits(node.a, 1)) {
      condition = "(" + condition + " & 1)";
    }
    const std::string if_odd = operand(node.b);
    return {fmt::format("{} ? {} : {}", condition, if_odd, operand(node.c)), "?"};
  }

  Term entry(const Node& node) {
    table_names_.resize(program_.tables.size());
    std::string& name = table_names_[node.index];
    if (name.empty() && node.bits <= max_printed_table_bits) {
      std::vector<std::string> entries;
      for (Width i = 0; i >> node.bits == 0; ++i) {
        entries.push_back(print_integer(program_.tables[node.index]->at(i)));
      }
      name = define("T", "[" + joined_by_commas(entries) + "]");
    }
    return {fmt::format("lookup({}, {})", name.empty() ? "table" : name, take(node.a).text)};
  }

  const Program& program_;
  reader::Facts facts_{program_};
  bool modular_;
  std::vector<Term> terms_;
  /// How many users of each node are still to be printed.
  std::vector<std::size_t> uses_;
  std::set<std::string> taken_;
  std::vector<std::string> table_names_;
  std::string statements_;
  std::size_t defined_ = 0;
  /// Of the deepest operand of the node being printed.
  int depth_ = 0;
};

}  // namespace

std::string print(const Program& program) { return BarePrinter(program).run(); }

std::string print_between(const Program& program, NodeId from, NodeId to) {
  // Only the nodes that `to` needs are visited, so that printing every step stays linear.
  std::set<NodeId> needed{to};
  for (auto next = needed.rbegin(); next != needed.rend(); ++next) {
    if (*next == from) continue;
    for (const NodeId operand : Operands(program.nodes[*next])) needed.insert(operand);
  }
  Builder builder = Builder::like(program);
  std::map<NodeId, NodeId> renamed;
  for (const NodeId id : needed) {
    Node node = program.nodes[id];
    if (id == from) {
      builder.header().inputs.resize(1);
      renamed[id] = builder.input(program.inputs.front());
    } else if (info(node.op).arity == 0) {
      renamed[id] = builder.copy(program, id, {});
    } else {
      const int arity = info(node.op).arity;
      node.a = renamed[node.a];
      if (arity > 1) node.b = renamed[node.b];
      if (arity > 2) node.c = renamed[node.c];
      renamed[id] = builder.add_node(node);
    }
  }
  return print(builder.finish(renamed[to]));
}

std::string print_node(const Program& program, NodeId id) {
  return print_between(program, static_cast<NodeId>(program.nodes.size()), id);
}

}  // namespace tfun::lang
