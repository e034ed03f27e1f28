#include "use/search/narrow.h"

namespace tfun::searching {
namespace {

/// A node may become some hundreds of steps, and their numbers must fit in 16 bits.
constexpr std::size_t most_narrow_nodes = 200;

}  // namespace

NarrowDomain::Value NarrowDomain::ordered(Op op, Value a, Value b, std::uint64_t folded) {
  if (a.uniform && b.uniform) return word(folded);
  if (a.uniform) a = in_lanes(a);
  const auto number = static_cast<std::uint16_t>(tape_.size() + 1);
  tape_.push_back({op, b.uniform, a.number, b.number, number});
  return {false, number};
}

// A shift by a parameter is a shift by a constant.
std::optional<NarrowDomain::Value> NarrowDomain::native(const Node& node, Value a, Value b,
                                                        Value c) {
  if (!b.uniform) return std::nullopt;
  Semantics<NarrowDomain> semantics(*this);
  const auto count = static_cast<Width>(b.number & mask64(node.bits));
  const auto apply = [&](Op op, Width amount) {
    return semantics.apply(program_, {.op = op, .index = amount, .bits = node.bits}, a, b, c);
  };
  switch (node.op) {
    case Op::shl_by: return semantics.low(apply(Op::shl, count), node.bits);
    case Op::shr_by: return apply(Op::shr, count);
    case Op::rotl_by: return apply(Op::rotl, count % node.bits);
    default: return std::nullopt;
  }
}

bool NarrowFamily::takes(const Program& family) {
  return family.carrier() <= NarrowDomain::bits() && family.tables.empty() &&
         family.nodes.size() <= most_narrow_nodes;
}

NarrowFamily::NarrowFamily(const Program& family)
    : domain_(family), interpreter_(family, domain_) {}

void NarrowFamily::choose(std::span<const std::uint64_t> values) {
  parameters_.clear();
  for (const std::uint64_t value : values) parameters_.push_back(NarrowDomain::word(value));
  domain_.tape().clear();
  interpreter_.run({&NarrowDomain::input, 1}, parameters_);
  // Steps after the output's are of no use.
  domain_.tape().resize(domain_.in_lanes(interpreter_.output()).number);
  assign_places();
}

// Going backwards, a value takes a place at its last use and gives it up where it is made.
void NarrowFamily::assign_places() {
  std::vector<NarrowStep>& tape = domain_.tape();
  places_.assign(tape.size() + 1, 0);
  places_[NarrowDomain::input.number] = narrow_input_place;
  free_places_.clear();
  std::uint16_t used = narrow_input_place + 1;
  const auto place = [&](std::uint16_t step) {
    if (places_[step] == 0) {
      if (free_places_.empty()) free_places_.push_back(used++);
      places_[step] = free_places_.back();
      free_places_.pop_back();
    }
    return places_[step];
  };
  for (auto step = tape.rbegin(); step != tape.rend(); ++step) {
    const bool in_accumulator = step->a + 1 == step->result;
    step->result = places_[step->result];
    if (step->result != 0) free_places_.push_back(step->result);
    step->a = in_accumulator ? 0 : place(step->a);
    if (!step->immediate) step->b = place(step->b);
  }
  if (strips_.size() < used) strips_.resize(used);
}

}  // namespace tfun::searching
