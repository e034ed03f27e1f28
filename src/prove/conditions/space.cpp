#include "prove/conditions/space.h"

namespace tfun::prove::conditions {

Space::Space(const Program& program) : parameters_(program.parameters) {
  for (std::size_t k = 0; k < parameters_.size(); ++k)
    parameters_[k].bits = program.parameter_bits(k);
}

int Space::variable(std::size_t slot, Width level) const {
  const std::size_t number = std::size_t{level} * stride() + slot;
  if (number >= first_spare) throw OutOfBudget("there are too many bits of parameters");
  return static_cast<int>(number);
}

BddWord Space::word(std::size_t slot, Width size) const {
  const Width end =
      slot < parameters_.size() && bits(slot) != all_widths ? std::min(size, bits(slot)) : size;
  BddWord result(size);
  for (Width level = 0; level < end; ++level) result[level] = Bdd::variable(variable(slot, level));
  return result;
}

std::vector<BddWord> Space::parameter_words(Width size) const {
  std::vector<BddWord> words;
  words.reserve(parameters_.size());
  for (std::size_t slot = 0; slot < parameters_.size(); ++slot) words.push_back(word(slot, size));
  return words;
}

Bdd Space::variables(std::size_t slot, Width size) const { return equals(slot, -1, size); }

Bdd Space::equals(std::size_t slot, const Integer& value, Width size) const {
  Bdd all = Bdd::constant(true);
  for (Width level = size; level-- > 0;) {
    const Bdd bit = Bdd::variable(variable(slot, level));
    all = all & (bit_at(value, level) ? bit : ~bit);
  }
  return all;
}

Assignment Space::member(Bdd set) const {
  Assignment values;
  for (const Parameter& parameter : parameters_) values[parameter.name] = 0;
  while (!set.is_true()) {
    const bool bit = set.branch(false).is_false();
    const int top = set.top_variable();
    if (bit) values[name(slot_of(top))] |= power_of_two(level_of(top));
    set = set.branch(bit);
  }
  return values;
}

}  // namespace tfun::prove::conditions
