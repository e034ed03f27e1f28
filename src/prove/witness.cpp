#include "prove/witness.h"

#include <stdexcept>

#include "core/builder.h"
#include "core/evaluator.h"

namespace tfun::prove {
namespace {

std::vector<Integer> low_bits_of(std::vector<Integer> words, Width bits) {
  for (Integer& word : words) word = low_bits(word, bits);
  return words;
}

bool witness_holds(const Program& program, const Witness& witness) {
  using Kind = Witness::Kind;
  if (witness.kind != Kind::collision && witness.kind != Kind::dependence &&
      witness.kind != Kind::cycle)
    return true;
  Evaluator f(bind_parameters(program, witness.parameters).at(witness.width));
  const std::vector<Integer> x = low_bits_of(witness.x, witness.width);
  if (witness.kind == Kind::cycle) {
    if (witness.period < 1 || bit_length(witness.period) > x.size() * witness.width) return false;
    if (!is_walkable(program, witness.period)) return true;
    std::vector<Integer> state = x;
    for (std::uint64_t step = low64(witness.period); step > 0; --step) state = f.words(state);
    return state == x;
  }
  const std::vector<Integer> y = low_bits_of(witness.y, witness.width);
  if (witness.kind == Kind::collision) return x != y && f.words(x) == f.words(y);
  return low_bits_of(x, witness.bits) == low_bits_of(y, witness.bits) &&
         low_bits_of(f.words(x), witness.bits) != low_bits_of(f.words(y), witness.bits);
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
