#include "prove/steps/shifts.h"

#include <algorithm>
#include <cstdlib>
#include <vector>

namespace tfun::prove::steps {
namespace {

/// Past these sizes a matrix is the better form.
constexpr std::size_t most_read_terms = 64;
constexpr std::size_t most_read_nodes = 1024;

Integer moved(const Integer& value, int distance) {
  return distance >= 0 ? Integer(value << distance) : Integer(value >> -distance);
}

}  // namespace

Shifts Shifts::keeping(const Integer& filter) {
  Shifts result;
  result.add(0, filter);
  return result;
}

Shifts Shifts::gathering(const Integer& filter, Width first) {
  Shifts result;
  for (Integer rest = filter; rest != 0;) {
    const Width start = trailing_zeros(rest);
    const auto length = static_cast<Width>(mpz_scan0(rest.get_mpz_t(), start)) - start;
    result.add(static_cast<int>(first) - static_cast<int>(start), mask(length) << first);
    rest ^= mask(length) << start;
    first += length;
  }
  return result;
}

Shifts Shifts::of(const BitMatrix& matrix) {
  Shifts result;
  for (Width row = matrix.rows(); row-- > 0;) {
    for (Width column = 0; column < matrix.columns(); ++column) {
      if (!matrix.at(row, column)) continue;
      mpz_setbit(result.terms_[static_cast<int>(row) - static_cast<int>(column)].get_mpz_t(), row);
    }
  }
  return result;
}

std::optional<Shifts> Shifts::of_operator(const Program& program, const Node& node, Width carrier) {
  const auto amount = static_cast<int>(node.index);
  Shifts move;
  switch (node.op) {
    case Op::bit_and:
      if (program.constant(node.b) == nullptr) return std::nullopt;
      move.add(0, residue(*program.constant(node.b), carrier));
      break;
    case Op::shl:
      if (node.index < carrier) move.add(amount, mask(carrier - node.index) << node.index);
      break;
    case Op::shr: move.add(-amount, mask(node.bits) >> node.index); break;
    case Op::rotl:
      move.add(amount, mask(node.bits) ^ mask(node.index));
      move.add(amount - static_cast<int>(node.bits), mask(node.index));
      break;
    default: return std::nullopt;
  }
  return move;
}

std::optional<Shifts> Shifts::of(const Program& program) {
  if (program.nodes.size() > most_read_nodes) return std::nullopt;
  const std::vector<bool> varying = program.varying();
  const Width carrier = program.carrier();
  std::vector<Shifts> parts(program.nodes.size());
  for (NodeId id = 0; id < parts.size(); ++id) {
    if (!varying[id]) continue;
    const Node& node = program.nodes[id];
    if (node.op == Op::input) {
      parts[id] = keeping(mask(program.width));
    } else if (node.op == Op::bit_xor) {
      parts[id] = parts[node.a];
      for (const auto& [distance, filter] : parts[node.b].terms_) parts[id].add(distance, filter);
    } else if (const std::optional<Shifts> move = of_operator(program, node, carrier)) {
      parts[id] = move->after(parts[node.a]);
    } else {
      return std::nullopt;
    }
    if (parts[id].terms_.size() > most_read_terms) return std::nullopt;
  }
  return keeping(mask(program.width)).after(parts[program.outputs.front()]);
}

void Shifts::add(int distance, const Integer& filter) {
  if (filter != 0 && (terms_[distance] ^= filter) == 0) terms_.erase(distance);
}

Integer Shifts::operator()(const Integer& x) const {
  Integer result;
  for (const auto& [distance, filter] : terms_) result ^= moved(x, distance) & filter;
  return result;
}

Shifts Shifts::after(const Shifts& first) const {
  Shifts result;
  for (const auto& [distance, filter] : terms_) {
    for (const auto& [earlier, earlier_filter] : first.terms_) {
      result.add(distance + earlier, moved(earlier_filter, distance) & filter);
    }
  }
  return result;
}

Shifts Shifts::transposed() const {
  Shifts result;
  for (const auto& [distance, filter] : terms_) result.add(-distance, moved(filter, -distance));
  return result;
}

NodeId Shifts::build(Builder& b, NodeId x, Width bits) const {
  const auto size = static_cast<int>(bits);
  const auto starts_rotation = [&](int distance) {
    return distance > 0 && terms_.contains(distance) && terms_.contains(distance - size) &&
           bit_length(terms_.at(distance)) <= bits;
  };
  std::vector<int> distances;
  Integer covered;
  bool overlap = false;
  for (const auto& [distance, filter] : terms_) {
    if (!starts_rotation(distance + size)) distances.push_back(distance);
    overlap = overlap || (covered & filter) != 0;
    covered |= filter;
  }
  std::stable_sort(distances.begin(), distances.end(),
                   [](int left, int right) { return std::abs(left) < std::abs(right); });
  std::optional<NodeId> sum;
  for (const int distance : distances) {
    // Each filter is widened by bits that are 0 anyway, so that simplify can drop a needless one.
    Integer filter = terms_.at(distance);
    NodeId term = x;
    if (starts_rotation(distance)) {
      term = b.rotl(x, distance, bits);
      filter |= terms_.at(distance - size);
    } else if (distance < 0) {
      term = b.shr(x, -distance, bits);
    } else {
      term = b.shl(x, distance);
      if (filter == (mask(bit_length(filter)) ^ mask(distance))) filter |= mask(distance);
    }
    term = b.bit_and(term, b.constant(filter));
    sum = sum ? b.binary(overlap ? Op::bit_xor : Op::bit_or, *sum, term) : term;
  }
  return sum ? *sum : b.number(0);
}

}  // namespace tfun::prove::steps
