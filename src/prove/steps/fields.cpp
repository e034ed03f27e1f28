// Shifts, masks and the OR of disjoint bits only move bits about. So they are not built where they
// stand: each value is kept as a record of where its bits come from, and is built from those
// sources when some other operator needs it.
#include "prove/steps/fields.h"

#include <map>

#include "core/facts.h"
#include "core/simplify.h"
#include "prove/steps/shifts.h"

namespace tfun::prove::steps {
namespace {

/// For each source, where its bits go. No two go to one place, and all other bits are 0.
using Fields = std::map<NodeId, Shifts>;

Fields moved_fields(const Fields& fields, const Shifts& move) {
  Fields result;
  for (const auto& [source, places] : fields) {
    if (Shifts next = move.after(places); !next.terms().empty()) result[source] = std::move(next);
  }
  return result;
}

Fields joined_fields(Fields fields, const Fields& more) {
  for (const auto& [source, places] : more) {
    for (const auto& [distance, filter] : places.terms()) fields[source].add(distance, filter);
  }
  return fields;
}

Integer occupied_bits(const Fields& fields) {
  Integer bits;
  for (const auto& field : fields) {
    for (const auto& term : field.second.terms()) bits |= term.second;
  }
  return bits;
}

class Unpacker {
 public:
  explicit Unpacker(const Program& program)
      : from_(program),
        carrier_(program.carrier()),
        b_(Builder::like(program)),
        facts_(facts_of(program)),
        fields_(program.nodes.size()),
        renamed_(program.nodes.size()) {}

  Program run() {
    for (NodeId id = 0; id < fields_.size(); ++id) fields_[id] = fields_of(id);
    std::vector<NodeId> outputs;
    outputs.reserve(from_.outputs.size());
    for (const NodeId output : from_.outputs) outputs.push_back(build(fields_[output]));
    return simplify(b_.finish(outputs));
  }

 private:
  NodeId build(const Fields& fields) {
    NodeId word = b_.number(0);
    for (const auto& [source, places] : fields) {
      word = b_.bit_or(word, places.build(b_, source, carrier_));
    }
    return word;
  }

  Fields fields_of(NodeId id) {
    const Node& node = from_.nodes[id];
    if (const std::optional<Shifts> move = Shifts::of_operator(from_, node, carrier_)) {
      return moved_fields(fields_[node.a], *move);
    }
    if (node.op == Op::bit_or || node.op == Op::bit_xor) {
      if (std::optional<Fields> fields = bitwise(node.op, fields_[node.a], fields_[node.b])) {
        return *std::move(fields);
      }
    }
    for (const NodeId operand : Operands(node)) renamed_[operand] = build(fields_[operand]);
    const NodeId copy = b_.copy(from_, id, renamed_);
    return {{copy, Shifts::keeping(mask(std::min(facts_[id].length, carrier_)))}};
  }

  /// Only the run of bits in which the operands overlap needs the operator.
  std::optional<Fields> bitwise(Op op, const Fields& a, const Fields& b) {
    const Integer overlap = occupied_bits(a) & occupied_bits(b);
    if (overlap == 0) return joined_fields(a, b);
    const Shifts down = Shifts::gathering(overlap);
    if (down.terms().size() > 1) return std::nullopt;
    const NodeId left = build(moved_fields(a, down));
    const NodeId both = b_.binary(op, left, build(moved_fields(b, down)));
    const Shifts rest = Shifts::keeping(mask(carrier_) ^ overlap);
    return joined_fields(joined_fields({{both, down.transposed()}}, moved_fields(a, rest)),
                         moved_fields(b, rest));
  }

  const Program& from_;
  Width carrier_;
  Builder b_;
  std::vector<Facts> facts_;
  std::vector<Fields> fields_;
  std::vector<NodeId> renamed_;
};

}  // namespace

Program without_packing(const Program& program) {
  Program unpacked = Unpacker(program).run();
  const bool is_better =
      unpacked.nodes.size() < program.nodes.size() || unpacked.carrier() < program.carrier();
  return is_better ? unpacked : program;
}

}  // namespace tfun::prove::steps
