#include "prove/witness.h"

#include <stdexcept>

#include "core/evaluator.h"

namespace tfun::prove {
namespace {

bool witness_holds(const Program& program, const Witness& witness) {
  using Kind = Witness::Kind;
  if (witness.kind != Kind::collision && witness.kind != Kind::dependence &&
      witness.kind != Kind::cycle)
    return true;
  Evaluator f(program.at(witness.width), witness.parameters);
  const Integer x = low_bits(witness.x.at(0), witness.width);
  if (witness.kind == Kind::cycle) {
    if (witness.period < 1 || witness.period >= power_of_two(witness.width)) return false;
    if (!is_walkable(program, witness.period)) return true;
    Integer state = x;
    for (std::uint64_t step = low64(witness.period); step > 0; --step) state = f(state);
    return state == x;
  }
  const Integer y = low_bits(witness.y.at(0), witness.width);
  if (witness.kind == Kind::collision) return x != y && f(x) == f(y);
  return low_bits(x ^ y, witness.bits) == 0 && low_bits(f(x) ^ f(y), witness.bits) != 0;
}

}  // namespace

bool is_walkable(const Program& program, const Integer& period) {
  return period <= 4 || period * program.nodes.size() <= 1 << 15;
}

void confirm(const Program& program, const Witness& witness) {
  if (!witness_holds(program, witness))
    throw std::logic_error("a witness failed its re-evaluation");
}

}  // namespace tfun::prove
